from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS
from planning.api.base import DayField, Endpoint, Visible
from planning.models import Approval, Availability, Base
from planning.services.fleet import availability


class AvailabilitySerializer(serializers.ModelSerializer):
    subcontractor = serializers.CharField(source="subcontractor.code", read_only=True)
    first = DayField()
    last = DayField(help_text="Included.")
    base = Visible(
        slug_field="code", queryset=Base.objects.all(), default=None, allow_null=True, help_text="Null for days out."
    )
    vehicle_limits = serializers.DictField(
        child=serializers.IntegerField(min_value=0, max_value=availability.MOST_VEHICLES),
        default=dict,
        help_text="The most routes a day from that base, by vehicle type.",
    )

    class Meta:
        model = Availability
        read_only_fields = ["approval", "answer"]
        fields = ["id", "subcontractor", "first", "last", "base", "vehicle_limits", "reason", *read_only_fields]


class AvailabilityAnswerSerializer(serializers.Serializer):
    approve = serializers.BooleanField()
    reason = serializers.CharField(default="", allow_blank=True, max_length=200)


class AvailabilityFilter(filters.FilterSet):
    approval = filters.ChoiceFilter(choices=Approval.choices)
    subcontractor = filters.CharFilter("subcontractor__code")


class Availabilities(mixins.ListModelMixin, mixins.DestroyModelMixin, Endpoint):
    """Days out and vehicles that subcontractors state ahead. They count once a planner approves."""

    queryset = Availability.objects.select_related("subcontractor", "base").order_by("pk")
    serializer_class = AvailabilitySerializer
    filterset_class = AvailabilityFilter
    roles = (*PLANNERS, *FIRMS)
    writers = FIRMS
    changes_settings = True

    def create(self, request: Request) -> Response:
        """State days out, or with `base` and `vehicle_limits` your vehicles."""
        stated = Availability(subcontractor_id=self.user.subcontractor_id, **self.body(AvailabilitySerializer))
        return Response(self.get_serializer(availability.state(stated)).data, status.HTTP_201_CREATED)

    def perform_destroy(self, stated: Availability) -> None:
        availability.withdraw(stated)

    @extend_schema(request=AvailabilityAnswerSerializer)
    @action(["post"], detail=True, roles=PLANNERS, writers=PLANNERS)
    def answer(self, request: Request, pk: str) -> Response:
        """Approve or decline it. Declining what was approved takes it back."""
        stated = self.get_object()
        availability.answer(stated, self.user, **self.body(AvailabilityAnswerSerializer))
        return Response(self.get_serializer(stated).data)
