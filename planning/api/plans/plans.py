import json

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, MANAGERS, PLANNERS
from planning.api.base import FILE, Endpoint
from planning.api.figures import StandingSerializer, SummarySerializer
from planning.api.plans import shapes
from planning.download import download
from planning.models import Plan
from planning.services.maps.routes import overview_features
from planning.services.plans.answers import accept_open_routes, reject_day
from planning.services.plans.comparing import compare
from planning.services.plans.findings import concerns_of
from planning.services.plans.loading import load_with_warnings
from planning.services.plans.search import find_in_plan
from planning.services.plans.storage import discard_draft, name_draft
from planning.services.reports.standings import standings
from planning.services.reports.summaries import plan_summary
from planning.services.workflows.publishing import publish
from routing.files.plans import plan_to_json

ALWAYS_LISTED = ("unplanned", "rejected", "new", "changed", "overruled", "approximate", "limit", "waits", "band")


class Plans(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, Endpoint):
    """Plans, newest first. A manager sees the published ones. Only a draft can be deleted."""

    queryset = Plan.objects.order_by("-pk")
    serializer_class = shapes.PlanSerializer
    filterset_class = shapes.PlanFilter
    roles = MANAGERS
    writers = PLANNERS

    def perform_destroy(self, plan: Plan) -> None:
        discard_draft(plan)

    @extend_schema(request=shapes.NameSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Name a draft."""
        plan = self.get_object()
        name_draft(plan, self.body(shapes.NameSerializer).get("name", plan.name))
        return self.retrieve(request)

    @extend_schema(request=shapes.PublicationSerializer, responses=shapes.PublishedSerializer)
    @action(["post"], detail=True, roles=PLANNERS)
    def publish(self, request: Request, pk: str) -> Response:
        """Publish the draft as its day's next version. What is still urgent is named under `warnings`."""
        plan = publish(self.get_object(), self.user, **self.body(shapes.PublicationSerializer))
        return Response(shapes.PublishedSerializer(plan).data)

    @extend_schema(request=None, responses=shapes.AcceptedSerializer)
    @action(["post"], detail=True, roles=FIRMS, writers=FIRMS)
    def accept(self, request: Request, pk: str) -> Response:
        """Accept all your routes in this plan that have no answer yet."""
        return Response({"accepted": accept_open_routes(self.get_object(), self.user)})

    @extend_schema(request=shapes.DayRejectionSerializer, responses=shapes.RejectedSerializer)
    @action(["post"], detail=True, roles=FIRMS, writers=FIRMS)
    def reject(self, request: Request, pk: str) -> Response:
        """Reject all your routes in this plan that have yet to leave."""
        plan = self.get_object()
        return Response({"rejected": reject_day(plan, self.user, **self.body(shapes.DayRejectionSerializer))})

    @action(["get"], detail=True, serializer_class=SummarySerializer)
    def figures(self, request: Request, pk: str) -> Response:
        """The plan's figures, beside both baselines once those are known."""
        return Response(self.get_serializer(plan_summary(self.user, self.get_object())).data)

    @extend_schema(responses=StandingSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def standings(self, request: Request, pk: str) -> Response:
        """Each firm's paid km against its target."""
        return self.page_of(standings(self.user, Plan.objects.filter(pk=self.get_object().pk)), StandingSerializer)

    @extend_schema(responses=shapes.ConcernSerializer(many=True), filters=False)
    @action(["get"], detail=True, roles=PLANNERS)
    def attention(self, request: Request, pk: str) -> Response:
        """What needs a look, most urgent first, and how much of it there is."""
        concerns = [one for one in concerns_of(self.get_object()) if one.key in ALWAYS_LISTED or one.count()]
        return self.page_of(concerns, shapes.ConcernSerializer)

    @extend_schema(
        parameters=[shapes.WhichConcernSerializer], responses=shapes.FindingSerializer(many=True), filters=False
    )
    @action(["get"], detail=True, roles=PLANNERS, shows_passengers=True)
    def findings(self, request: Request, pk: str) -> Response:
        """The rides, routes or firms of one concern, such as `unplanned` with the reasons."""
        concerns = {concern.key: concern for concern in concerns_of(self.get_object())}
        if (key := self.query(shapes.WhichConcernSerializer)["concern"]) not in concerns:
            raise serializers.ValidationError(
                {"concern": [_("Must be one of {choices}.").format(choices=", ".join(concerns))]}
            )
        return self.page_of(concerns[key], shapes.FindingSerializer)

    @extend_schema(parameters=[shapes.WordsSerializer], responses=shapes.SearchHitSerializer(many=True), filters=False)
    @action(["get"], detail=True, roles=PLANNERS, shows_passengers=True)
    def search(self, request: Request, pk: str) -> Response:
        """The first few routes and bookings that match."""
        hits = find_in_plan(self.get_object(), self.query(shapes.WordsSerializer)["q"])
        return self.page_of(hits, shapes.SearchHitSerializer)

    @extend_schema(parameters=[shapes.OtherPlanSerializer])
    @action(["get"], detail=True, roles=PLANNERS, serializer_class=shapes.ComparisonSerializer)
    def compare(self, request: Request, pk: str) -> Response:
        """How this plan differs from another of its day."""
        compared = compare(self.get_object(), self.query(shapes.OtherPlanSerializer)["other"])
        return Response(self.get_serializer(compared).data)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True, roles=PLANNERS)
    def overview(self, request: Request, pk: str) -> Response:
        """All routes as straight lines from stop to stop, in GeoJSON."""
        return Response(overview_features(self.get_object().routes.all()))

    @extend_schema(responses=FILE)
    @action(["get"], detail=True, roles=PLANNERS)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """The plan as the `plan` command writes it."""
        plan = self.get_object()
        document = json.dumps(plan_to_json(load_with_warnings(plan)))
        return download(document.encode(), f"plan {plan.service_day}", "json")
