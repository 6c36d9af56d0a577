from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import mixins, serializers

from planning.access import MANAGERS, PLANNERS
from planning.api.base import DayField
from planning.api.editable import Editable
from planning.models import PricingRule, RuleSet
from planning.models.rules import PRICE_SETTINGS
from planning.services.rules.forms import PricingRuleForm
from planning.services.rules.price_checks import doubts
from planning.services.rules.rule_sets import default_rule_set, save_rule_set
from planning.services.rules.traffic import stored_setting


class RuleSetSerializer(serializers.ModelSerializer):
    settings = serializers.DictField(
        required=False, help_text="By key, as in a rules file. Keys left out stay. `traffic` may name a stored table."
    )
    is_default = serializers.BooleanField(required=False)

    class Meta:
        model = RuleSet
        fields = ["id", "name", "is_default", "settings"]

    def to_representation(self, rule_set: RuleSet) -> dict[str, Any]:
        return super().to_representation(rule_set) | {"settings": rule_set.to_engine().to_dict()}


class RuleSets(mixins.DestroyModelMixin, Editable):
    """Rule sets, with their vehicle types. A new one starts as a copy of the default."""

    queryset = RuleSet.objects.all()
    serializer_class = RuleSetSerializer
    filterset_fields = ["name", "is_default"]
    roles = PLANNERS

    def get_queryset(self) -> QuerySet[RuleSet]:
        if self.request.user.is_authenticated:
            default_rule_set()  # made on first use
        return super().get_queryset()

    def store(self, row: RuleSet | None, values: dict[str, Any]) -> RuleSet:
        rule_set = row or RuleSet(settings=default_rule_set().settings)
        rule_set.name = values.get("name", rule_set.name)
        rule_set.is_default |= values.get("is_default", False)  # it stays so until another takes over
        settings = values.get("settings", {})
        if "traffic" in settings:
            settings["traffic"] = stored_setting(settings["traffic"])
        rule_set.settings = rule_set.settings | settings
        save_rule_set(rule_set)
        return rule_set

    def perform_destroy(self, rule_set: RuleSet) -> None:
        if rule_set.is_default:
            raise serializers.ValidationError({"is_default": [_("Make another rule set the default first.")]})
        rule_set.delete()


class PricingRuleSerializer(serializers.ModelSerializer):
    valid_from = DayField(help_text="The first service day. It holds until the next rule's.")

    class Meta:
        model = PricingRule
        fields = ["id", "valid_from", *PRICE_SETTINGS]


class PricingRules(mixins.DestroyModelMixin, Editable):
    """Prices by date. Plans that are already made keep theirs."""

    queryset = PricingRule.objects.all()
    serializer_class = PricingRuleSerializer
    form_class = PricingRuleForm
    roles = MANAGERS
    writers = PLANNERS

    def doubts(self, values: dict[str, Any]) -> list[str]:
        return [f"{key}: {doubt}" for key, doubt in doubts(values).items()]
