from django_filters import rest_framework as filters
from rest_framework import mixins, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS, SIGNED_IN
from planning.api.base import DayField, Endpoint, Visible
from planning.api.filters import day_filters
from planning.models import Correction, Subcontractor
from planning.services.plans.closing import MOST_CENTS, add_correction


class CorrectionSerializer(serializers.ModelSerializer):
    subcontractor = Visible(slug_field="code", queryset=Subcontractor.objects.all())
    service_day = DayField()
    cents = serializers.IntegerField(min_value=-MOST_CENTS, max_value=MOST_CENTS, help_text="Below zero takes off.")

    class Meta:
        model = Correction
        read_only_fields = ["username", "created_at"]
        fields = ["id", "subcontractor", "service_day", "route", "cents", "reason", *read_only_fields]


class CorrectionFilter(filters.FilterSet):
    date, first, last = day_filters("service_day")
    subcontractor = filters.CharFilter("subcontractor__code")


class Corrections(mixins.ListModelMixin, Endpoint):
    """Amounts added to or taken off statements. A subcontractor sees its own."""

    queryset = Correction.objects.select_related("subcontractor")
    serializer_class = CorrectionSerializer
    filterset_class = CorrectionFilter
    roles = SIGNED_IN
    writers = PLANNERS

    def create(self, request: Request) -> Response:
        """Correct a statement, with a reason. It cannot be changed or deleted afterwards."""
        values = self.body(CorrectionSerializer)
        correction = add_correction(values.pop("subcontractor"), self.user, **values)
        return Response(CorrectionSerializer(correction).data, status.HTTP_201_CREATED)
