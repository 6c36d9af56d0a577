"""What the API says of plans, and what it asks."""

from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from planning.api.base import Visible
from planning.api.figures import TotalsSerializer
from planning.api.filters import day_filters
from planning.models import Plan, PlanStatus
from planning.services.plans.answers import LONGEST_REASON
from planning.services.plans.comparing import Comparison
from planning.services.plans.findings import urgent_concerns


class PlanFilter(filters.FilterSet):
    date, first, last = day_filters("service_day")
    status = filters.ChoiceFilter(choices=PlanStatus.choices)


class PlanSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="service_day")
    settings = serializers.DictField(help_text="The rules and prices that it was made with.")
    shares = serializers.DictField(child=serializers.FloatField())

    class Meta:
        model = Plan
        fields = [
            *("number", "name"),
            *("id", "date", "status", "version", "revision", "parent", "created_at", "published_at"),
            *("map_name", "map_version", "map_approximate", "rule_set_name", "settings", "shares"),
        ]


class NameSerializer(serializers.ModelSerializer):
    class Meta:
        model = Plan
        fields = ["name"]


class PublicationSerializer(serializers.Serializer):
    revision = serializers.IntegerField(required=False, help_text="Refuse if the draft was edited since this one.")
    despite_drift = serializers.BooleanField(default=False, help_text="Confirms the findings that need that.")


class DayRejectionSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)


class RejectedSerializer(serializers.Serializer):
    rejected = serializers.IntegerField()


class AcceptedSerializer(serializers.Serializer):
    accepted = serializers.IntegerField(help_text="How many routes.")


class ConcernSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField(source="label")
    urgent = serializers.BooleanField()
    count = serializers.IntegerField()
    needs_confirmation = serializers.BooleanField(help_text="Publishing is refused without `despite_drift`.")
    remedy = serializers.CharField(allow_null=True, help_text="The `action` of the edit that deals with them all.")


class WhichConcernSerializer(serializers.Serializer):
    concern = serializers.CharField(help_text="A `key` of `attention`.")


class WordsSerializer(serializers.Serializer):
    q = serializers.CharField(help_text="Part of a name, a number or an address.")


class HitSerializer(serializers.Serializer):
    route = serializers.IntegerField(source="route.pk", allow_null=True)
    booking = serializers.IntegerField(source="booking.pk", allow_null=True)


class SearchHitSerializer(HitSerializer):
    pickup = serializers.DateTimeField(allow_null=True, help_text="As planned.")


class FindingSerializer(HitSerializer):
    subcontractor = serializers.CharField(source="firm.code", allow_null=True)
    subject = serializers.CharField()
    detail = serializers.CharField()


class WarningSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="A `key` of `attention`.")
    booking = serializers.CharField(allow_null=True, help_text="Its reference.")
    route = serializers.CharField(allow_null=True, help_text="Its code.")
    message = serializers.CharField()


class PublishedSerializer(PlanSerializer):
    warnings = serializers.SerializerMethodField()

    class Meta(PlanSerializer.Meta):
        fields = [*PlanSerializer.Meta.fields, "warnings"]

    @extend_schema_field(WarningSerializer(many=True))
    def get_warnings(self, plan: Plan) -> Any:
        warnings = [
            {"kind": concern.key, "booking": finding.booking, "route": finding.route, "message": finding.detail}
            for concern in urgent_concerns(plan)
            for finding in concern
        ]
        return WarningSerializer(warnings, many=True).data


class OtherPlanSerializer(serializers.Serializer):
    other = Visible(slug_field="id", queryset=Plan.objects.all(), help_text="The id of a plan of the same day.")


class ComparisonSerializer(serializers.Serializer):
    """Each pair is this plan's value, and then the other's."""

    totals = TotalsSerializer(many=True)
    rules = serializers.DictField(child=serializers.ListField(), help_text="The settings that differ.")
    same_routes = serializers.IntegerField()
    paid_m = serializers.SerializerMethodField(help_text="By subcontractor.")

    def get_paid_m(self, compared: Comparison) -> dict[str, list[int]]:
        return {firm.code: list(pair) for firm, pair in compared.paid_m.items()}
