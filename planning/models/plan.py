import datetime as dt
from functools import cached_property, lru_cache
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import Guarded, GuardedQuerySet
from planning.prepared import Prepared
from routing.model.plan import MapStamp
from routing.model.rules import Rules


class PlanStatus(models.TextChoices):
    DRAFT = "draft", _("Draft")
    PUBLISHED = "published", _("Published")
    SUPERSEDED = "superseded", _("Superseded")


class PlanQuerySet(GuardedQuerySet["Plan"]):
    def published(self) -> Self:
        return self.filter(status=PlanStatus.PUBLISHED)


class Plan(Guarded):
    """Only a draft's routes may change. Publishing gives it the day's next version number.

    Plans share the routes that are the same in them, so read a plan's routes through `routes` and `stops`.
    """

    service_day = models.DateField(_("service day"), db_index=True)
    status = models.CharField(max_length=12, choices=PlanStatus, default=PlanStatus.DRAFT)
    version = models.PositiveIntegerField(null=True, blank=True)
    number = models.PositiveIntegerField(default=0)  # among the day's plans, in the order in which they were made
    name = models.CharField(_("name"), max_length=40, blank=True)  # only while it is a draft
    parent = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="children")
    revision = models.PositiveIntegerField(default=0)  # counts edits, so that two editors notice each other
    # A draft has the routes of version `basis`, and its own, less the dropped ones.
    basis = models.PositiveIntegerField(null=True, blank=True)
    dropped_routes: "models.ManyToManyField[Any, Any]" = models.ManyToManyField(
        "Route", related_name="dropped_from", blank=True
    )

    rule_set_name = models.CharField(blank=True)
    settings = models.JSONField()  # `Rules.to_dict`, prices included
    shares = models.JSONField(default=dict)  # by the firm's code
    map_name = models.CharField(blank=True)
    map_version = models.CharField(blank=True)
    map_approximate = models.BooleanField(default=False)

    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey("User", models.SET_NULL, null=True, blank=True, related_name="+")
    published_at = models.DateTimeField(null=True, blank=True)
    published_by = models.ForeignKey("User", models.SET_NULL, null=True, blank=True, related_name="+")

    objects = PlanQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["service_day", "version"], name="one_plan_a_version"),
            models.UniqueConstraint(
                fields=["service_day"], condition=Q(status=PlanStatus.PUBLISHED), name="one_published_plan_a_day"
            ),
        ]

    def __str__(self) -> str:
        if self.version is None:
            draft = gettext("Draft %(number)s") % {"number": self.number}
            return f"{draft} ({self.name})" if self.name else draft
        return gettext("Version %(number)s") % {"number": self.version}

    def save(self, **options: Any) -> None:
        if self.pk is None:
            day = Plan.objects.filter(service_day=self.service_day)
            self.number = day.aggregate(last=models.Max("number", default=0))["last"] + 1
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    @classmethod
    def seen_by_manager(cls) -> Q:
        return Q(status=PlanStatus.PUBLISHED)

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(status=PlanStatus.PUBLISHED)

    @classmethod
    def published_on(cls, date: dt.date) -> Self | None:
        """What subcontractors have of that service day."""
        return _published_on.first(date)

    @property
    def routes(self) -> Any:
        return _routes_of(self.pk).seen_in(self)

    @property
    def stops(self) -> Any:
        return self.routes.stops()

    def as_own(self, routes: list[Any]) -> list[Any]:
        """Rows that were read by `Route.objects.of_plan`, as `routes` would give them."""
        for route in routes:
            Plan.own_routes.field.set_cached_value(route, self)
        return routes

    @property
    def is_draft(self) -> bool:
        return self.status == PlanStatus.DRAFT

    @cached_property
    def rules(self) -> Rules:
        return Rules.from_dict(self.settings)

    @property
    def map(self) -> MapStamp | None:
        return MapStamp(self.map_name, self.map_version, self.map_approximate) if self.map_name else None


_published_on = Prepared(lambda date: Plan.objects.published().filter(service_day=date))


@lru_cache(maxsize=64)
def _routes_of(plan_id: int) -> Any:
    """The query, not its rows: copying it is ten times as quick as building it."""
    route: Any = Plan.own_routes.field.model
    return route.objects.of_plan(plan_id)
