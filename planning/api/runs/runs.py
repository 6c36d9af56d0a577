from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import DayField, Endpoint, PeriodSerializer, Visible
from planning.api.filters import day_filters
from planning.api.plans.shapes import ConcernSerializer
from planning.messages import translate
from planning.models import RuleSet, Run, RunState
from planning.services.plans.days import DayState, days_between
from planning.services.runs.starting import LIMIT_S, cancel_run, start_run, stop_run

MOST_DAYS = 366


class RunSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="service_day")
    error = serializers.SerializerMethodField(help_text="Why it failed.")
    curve = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()), help_text="[seconds of search, operating hours]"
    )

    class Meta:
        model = Run
        fields = [
            *("id", "date", "state", "stage", "stage_done", "curve", "error", "plan", "starved_to"),
            *("rule_set_name", "map_name", "search_s", "created_at", "started_at", "finished_at"),
        ]
        extra_kwargs = {"starved_to": {"help_text": "The part of the usual work that it got done, if far too little."}}

    def get_error(self, run: Run) -> str:
        return translate(run.error)


class NewRunSerializer(serializers.Serializer):
    date = DayField()
    rule_set = Visible(slug_field="name", queryset=RuleSet.objects.all(), required=False, help_text="Its name.")
    map_name = serializers.CharField(required=False)
    search_s = serializers.IntegerField(min_value=1, max_value=LIMIT_S, required=False)


class RunFilter(filters.FilterSet):
    date, first, last = day_filters("service_day")
    state = filters.ChoiceFilter(choices=RunState.choices)


class Runs(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Planning runs, newest first. One that is `done` names its draft in `plan`."""

    queryset = Run.objects.planning().order_by("-pk")
    serializer_class = RunSerializer
    filterset_class = RunFilter
    roles = PLANNERS

    @extend_schema(request=NewRunSerializer)
    def create(self, request: Request) -> Response:
        """Start planning a service day in the background."""
        run = start_run(user=self.user, **self.body(NewRunSerializer))
        return Response(RunSerializer(run).data, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def stop(self, request: Request, pk: str) -> Response:
        """End the search early, and keep the best plan so far."""
        stop_run(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """End the run with no plan."""
        cancel_run(self.get_object())
        return self.retrieve(request)


class ServiceDaySerializer(serializers.Serializer):
    date = serializers.DateField()
    state = serializers.ChoiceField(DayState.choices)
    bookings = serializers.IntegerField()
    drafts = serializers.ListField(child=serializers.IntegerField(), help_text="Their ids.")
    published = serializers.IntegerField(allow_null=True, help_text="The published plan's id.")
    closed = serializers.BooleanField(help_text="Its plan, answers and fees are fixed.")
    routes = serializers.IntegerField()
    accepted = serializers.IntegerField()
    rejected = serializers.IntegerField()
    unplanned = serializers.IntegerField(help_text="Active bookings that have no published route.")
    urgent = ConcernSerializer(many=True, help_text="Of the published plan, or else of the last draft.")


class Days(Endpoint):
    serializer_class = ServiceDaySerializer
    filter_backends = ()
    roles = PLANNERS

    @extend_schema(parameters=[PeriodSerializer])
    def list(self, request: Request) -> Response:
        """The calendar: where each service day stands, for a year at most."""
        period = self.query(PeriodSerializer)["period"]
        if period.days > MOST_DAYS:
            raise serializers.ValidationError({"last": [_("Ask for at most {most} days.").format(most=MOST_DAYS)]})
        return self.page_of(days_between(*period), ServiceDaySerializer)
