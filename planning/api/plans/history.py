from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS
from planning.api.base import DayField, Endpoint, Visible
from planning.api.filters import IdFilter
from planning.messages import translate
from planning.models import HistoryEntry, Plan, Subcontractor
from planning.services.accounts.audit import record_export
from planning.services.delivery.updates import Update, UpdateSerializer
from planning.services.plans.versions import known_version


class HistoryEntrySerializer(serializers.ModelSerializer):
    message = serializers.SerializerMethodField()
    violations = serializers.SerializerMethodField(help_text="The rules that were overruled.")

    class Meta:
        model = HistoryEntry
        fields = ["id", "at", "username", "service_day", "plan", "message", "violations", "reason", "undone"]
        fields += ["booking", "changes"]
        extra_kwargs = {"changes": {"help_text": "Each has `field`, `old` and `new`."}}

    def get_message(self, entry: HistoryEntry) -> str:
        return translate(entry.message)

    def get_violations(self, entry: HistoryEntry) -> list[str]:
        return [translate(violation) for violation in entry.violations]


class HistoryFilter(filters.FilterSet):
    date = filters.DateFilter("service_day")
    plan = IdFilter("plan__id")
    booking = IdFilter("booking__id")
    username = filters.CharFilter()


class History(mixins.ListModelMixin, Endpoint):
    """Who changed what, newest first."""

    queryset = HistoryEntry.objects.defer("snapshot")
    serializer_class = HistoryEntrySerializer
    filterset_class = HistoryFilter
    shows_passengers = True
    roles = PLANNERS


class SinceSerializer(serializers.Serializer):
    date = DayField(help_text="The service day.")
    since = serializers.IntegerField(min_value=0, default=0, help_text="The version that you have; 0 for none.")
    subcontractor = Visible("code", queryset=Subcontractor.objects.all(), required=False, help_text="For a planner.")


class Changes(Endpoint):
    queryset = Plan.objects.published()
    roles = (*PLANNERS, *FIRMS)
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[SinceSerializer], responses=UpdateSerializer, operation_id="changes_since")
    def since(self, request: Request) -> Response:
        """What has changed for one firm since a version of a day. It is what a JSON webhook sends."""
        asked = self.query(SinceSerializer)
        if (firm := asked.get("subcontractor", self.user.subcontractor)) is None:
            raise serializers.ValidationError({"subcontractor": [_("This field is required.")]})
        if (plan := self.get_queryset().filter(service_day=asked["date"]).first()) is None:
            raise NotFound(_("That day has not been published."))
        update = Update(plan, firm, known_version(plan, asked["since"]))
        if rides := sum(route.rides for route in update.itineraries):
            record_export(self.user, f"changes {firm.code} {plan.service_day} version {plan.version}", rides)
        return Response(update.as_data())
