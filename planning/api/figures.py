"""The shapes of figures, which plans, reports and standings share."""

from functools import partial
from types import NoneType
from typing import Any

from rest_framework import serializers

from planning.access import FIRMS
from planning.services.reports.measures import MEASURES
from routing.review.totals import Totals

CENTRE_ONLY = ("revenue_cents", "margin_cents")


class TotalsSerializer(serializers.Serializer):
    """A subcontractor gets neither the planning centre's revenue nor its margin."""

    def get_fields(self) -> dict[str, serializers.Field]:
        kinds: dict[type, Any] = {
            int: serializers.IntegerField,
            float: serializers.FloatField,
            NoneType: partial(serializers.FloatField, allow_null=True),
        }
        return {
            key: kinds[type(getattr(Totals(), key))](help_text=measure.label, required=key not in CENTRE_ONLY)
            for key, measure in MEASURES.items()
        }

    def to_representation(self, totals: Totals) -> dict[str, Any]:
        hidden = CENTRE_ONLY if self.context["request"].user.role in FIRMS else ()
        return {key: value for key, value in super().to_representation(totals).items() if key not in hidden}


class SavingsSerializer(serializers.Serializer):
    km = serializers.FloatField()
    cents = serializers.IntegerField()
    co2_kg = serializers.FloatField()


class SummarySerializer(serializers.Serializer):
    days = serializers.IntegerField(help_text="That have a plan.")
    totals = TotalsSerializer()
    compared_days = serializers.IntegerField(help_text="Whose baselines are known. The next two cover only these.")
    comparison = serializers.DictField(child=TotalsSerializer(), help_text="optimised, per-subcontractor, singular.")
    saved = serializers.DictField(child=SavingsSerializer(), help_text="Against per-subcontractor and singular.")
    saved_part = serializers.DictField(child=serializers.FloatField(), help_text="Of the km that each would drive.")


class StandingSerializer(serializers.Serializer):
    subcontractor = serializers.CharField(source="subcontractor.code")
    share = serializers.FloatField(help_text="Of all paid km.")
    target_share = serializers.FloatField()
    target_m = serializers.IntegerField()
    deviation = serializers.FloatField(allow_null=True, help_text="Over the target, as a part of it.")
    inside_band = serializers.BooleanField()
    days = serializers.IntegerField()
    days_inside_band = serializers.IntegerField()
    totals = TotalsSerializer()


class NoShowSerializer(serializers.Serializer):
    date = serializers.DateField(source="route.plan.service_day")
    route = serializers.CharField(source="route.code")
    reference = serializers.CharField()
    outcome = serializers.CharField()
    unpaid_cents = serializers.IntegerField()


class WorkSerializer(serializers.Serializer):
    routes = serializers.IntegerField()
    rides = serializers.IntegerField()
    paid_m = serializers.IntegerField()


class StatementSerializer(serializers.Serializer):
    subcontractor = serializers.CharField(source="subcontractor.code")
    first = serializers.DateField(source="period.first")
    last = serializers.DateField(source="period.last")
    routes = serializers.IntegerField()
    rides = serializers.IntegerField()
    paid_m = serializers.IntegerField()
    driven = WorkSerializer(help_text="The same three without the rejected routes.")
    fee_cents = serializers.IntegerField(help_text="Of all its routes.")
    rejected_cents = serializers.IntegerField()
    unanswered_cents = serializers.IntegerField()
    no_shows = NoShowSerializer(many=True)
    no_show_cents = serializers.IntegerField(help_text="Taken off for those.")
    corrections_cents = serializers.IntegerField(help_text="The sum of `/api/corrections/` for this period.")
    payable_cents = serializers.IntegerField(
        help_text="The fees, less those of rejected routes and no-shows, plus corrections."
    )
