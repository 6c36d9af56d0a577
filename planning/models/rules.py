from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.messages import ready_name
from planning.models.visibility import EVERY_ROW, Guarded, GuardedQuerySet
from routing.model.rules import Rules

PRICE_SETTINGS = ("base_fee_per_km", "fee_slope", "min_fee_factor", "revenue_per_km", "no_show_fee_factor")
DEFAULTS = Rules()


class RuleSet(Guarded):
    name = models.CharField(_("name"), max_length=100, unique=True)
    settings = models.JSONField(default=dict, blank=True)  # `Rules.to_dict`; a missing key has its default
    is_default = models.BooleanField(_("default"), default=False)
    is_news = models.BooleanField(default=False, editable=False)  # an upgrade added it, and no planner has answered

    objects = GuardedQuerySet["RuleSet"].as_manager()

    class Meta:
        ordering = ["-is_default", "name"]
        constraints = [
            models.UniqueConstraint(fields=["is_default"], condition=Q(is_default=True), name="one_default_rule_set")
        ]

    def __str__(self) -> str:
        return ready_name(self.name)

    def to_engine(self) -> Rules:
        return Rules.from_dict(self.settings)


class PricingRule(Guarded):
    """Holds from its date until the next one's, and then takes the place of a rule set's prices."""

    valid_from = models.DateField(_("holds from"), unique=True)
    base_fee_per_km = models.FloatField(default=DEFAULTS.base_fee_per_km)
    fee_slope = models.FloatField(default=DEFAULTS.fee_slope)
    min_fee_factor = models.FloatField(default=DEFAULTS.min_fee_factor)
    revenue_per_km = models.FloatField(default=DEFAULTS.revenue_per_km)
    no_show_fee_factor = models.FloatField(default=DEFAULTS.no_show_fee_factor, blank=True)

    objects = GuardedQuerySet["PricingRule"].as_manager()

    class Meta:
        ordering = ["-valid_from"]

    @classmethod
    def seen_by_manager(cls) -> Q:
        return EVERY_ROW

    @property
    def settings(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in PRICE_SETTINGS}
