from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import SIGNED_IN
from planning.api.base import Endpoint, Visible
from planning.models import Subcontractor
from planning.services.reports.work_ahead import Basis, WorkAhead


class Tenths(serializers.FloatField):
    def to_representation(self, value: float) -> float:  # type: ignore[override]
        return round(float(value), 1)


class RangeSerializer(serializers.Serializer):
    """From `low` to `high` should hold on 80% of the days."""

    low = Tenths()
    likely = Tenths()
    high = Tenths()


class DayAheadSerializer(serializers.Serializer):
    date = serializers.DateField()
    subcontractor = serializers.CharField(source="subcontractor.code")
    basis = serializers.ChoiceField(Basis.choices)
    routes = RangeSerializer(allow_null=True)
    hours = RangeSerializer(allow_null=True, help_text="Operating hours.")
    peak_vehicles = serializers.DictField(child=RangeSerializer(), help_text="The most that are out at once, by type.")


class WhoseSerializer(serializers.Serializer):
    subcontractor = Visible(slug_field="code", queryset=Subcontractor.objects.all(), default=None, help_text="A code.")


class Forecast(Endpoint):
    serializer_class = DayAheadSerializer
    filter_backends = ()
    roles = SIGNED_IN

    @extend_schema(parameters=[WhoseSerializer])
    def list(self, request: Request) -> Response:
        """Each subcontractor's likely work on the seven days from tomorrow. A subcontractor gets its own."""
        chosen, ahead = self.query(WhoseSerializer)["subcontractor"], WorkAhead()
        firms = Subcontractor.objects.visible_to(self.user).filter(active=True).prefetch_related("bases")
        days = [day for firm in firms if chosen in (None, firm) for day in ahead.of(firm)]
        return self.page_of(days, DayAheadSerializer)
