from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import MANAGERS, SIGNED_IN
from planning.api.base import FILE, Endpoint, PeriodSerializer, Visible
from planning.api.figures import StandingSerializer, SummarySerializer
from planning.models import Subcontractor
from planning.services.reports.downloads import report_download
from planning.services.reports.energy import energy_in
from planning.services.reports.punctuality import punctuality_report
from planning.services.reports.standings import standings
from planning.services.reports.summaries import period_report, published_plans


class ScopeSerializer(PeriodSerializer):
    subcontractor = Visible(
        slug_field="code", queryset=Subcontractor.objects.all(), default=None, help_text="A code. Without it, all."
    )


class DaySummarySerializer(SummarySerializer):
    date = serializers.DateField()


class EnergySerializer(serializers.Serializer):
    vehicle = serializers.CharField()
    routes = serializers.IntegerField(source="totals.routes")
    driven_km = serializers.FloatField(source="totals.driven_km")
    electric_share = serializers.FloatField(source="totals.electric_share")
    kwh = serializers.FloatField(source="totals.kwh")
    co2_kg = serializers.FloatField(source="totals.co2_kg")
    nox_kg = serializers.FloatField(source="totals.nox_kg")


class PunctualitySerializer(serializers.Serializer):
    """A rate is over the reported rides, and null if there are none."""

    rides = serializers.IntegerField(help_text="Whose time has come.")
    reported = serializers.IntegerField()
    reported_share = serializers.FloatField(allow_null=True)
    on_time = serializers.FloatField(allow_null=True)
    expected_on_time = serializers.FloatField(allow_null=True, help_text="By the plans, for the same rides.")
    late = serializers.IntegerField()
    mean_late_minutes = serializers.FloatField(allow_null=True, help_text="Of the late rides, past the window.")
    worst_late_minutes = serializers.FloatField(allow_null=True)
    over_limit = serializers.IntegerField(help_text="Rides more than 5 minutes over their ride limit.")
    over_limit_share = serializers.FloatField(allow_null=True)
    expected_over_limit = serializers.FloatField(allow_null=True)
    no_shows = serializers.IntegerField()
    made_up = serializers.IntegerField(help_text="Reported rides whose times are the demo's.")


class PunctualityReportSerializer(serializers.Serializer):
    total = PunctualitySerializer()
    by_day = serializers.DictField(child=PunctualitySerializer())
    by_subcontractor = serializers.DictField(child=PunctualitySerializer(), source="by_code", help_text="By code.")
    by_hour = serializers.DictField(child=PunctualitySerializer(), help_text="By the hour that was booked.")


@extend_schema(parameters=[ScopeSerializer])
class Reports(Endpoint):
    """Figures of the published plans in a period."""

    roles = MANAGERS
    filter_backends = ()

    @action(["get"], detail=False, serializer_class=SummarySerializer)
    def summary(self, request: Request) -> Response:
        """The period's figures, beside both baselines, and the savings."""
        return Response(self.get_serializer(period_report(self.user, **self.query(ScopeSerializer)).summary).data)

    @extend_schema(responses=DaySummarySerializer(many=True))
    @action(["get"], detail=False)
    def days(self, request: Request) -> Response:
        """The same for each day, for trends."""
        report = period_report(self.user, **self.query(ScopeSerializer))
        days = [{"date": date, **vars(day), "saved_part": day.saved_part} for date, day in report.by_day.items()]
        return self.page_of(days, DaySummarySerializer)

    @extend_schema(responses=StandingSerializer(many=True))
    @action(["get"], detail=False, roles=SIGNED_IN)
    def standings(self, request: Request) -> Response:
        """Each firm's share against its target, and its figures. A subcontractor gets its own."""
        scope = self.query(ScopeSerializer)
        firms = standings(self.user, published_plans(self.user, scope["period"]))
        return self.page_of(
            [row for row in firms if scope["subcontractor"] in (None, row.subcontractor)], StandingSerializer
        )

    @extend_schema(responses=EnergySerializer(many=True))
    @action(["get"], detail=False)
    def energy(self, request: Request) -> Response:
        """Km, electricity and emissions by vehicle type."""
        by_type = energy_in(self.user, **self.query(ScopeSerializer))
        return self.page_of([{"vehicle": name, "totals": totals} for name, totals in by_type.items()], EnergySerializer)

    @action(["get"], detail=False, roles=SIGNED_IN, serializer_class=PunctualityReportSerializer)
    def punctuality(self, request: Request) -> Response:
        """How punctual the rides were on the road. A subcontractor gets its own."""
        return Response(self.get_serializer(punctuality_report(self.user, **self.query(ScopeSerializer))).data)

    @extend_schema(responses=FILE)
    @action(["get"], detail=False)
    def export(self, request: Request) -> HttpResponse:
        """All of it as an Excel workbook."""
        scope = self.query(ScopeSerializer)
        return report_download(self.user, scope["period"], scope["subcontractor"])
