from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS, SIGNED_IN
from planning.api.base import FILE, Endpoint
from planning.api.filters import IdFilter, day_filters
from planning.models import Acceptance, Plan, Role, Route
from planning.models.route import RouteQuerySet
from planning.services.delivery.driver_links import make_link, withdraw_link
from planning.services.delivery.route_files import FILE_TYPES, routes_download
from planning.services.delivery.route_json import RouteDetailSerializer, RouteSerializer
from planning.services.maps.routes import route_features
from planning.services.plans import answers
from planning.services.plans.itinerary import itinerary

DETAIL = RouteDetailSerializer()  # built once, since every firm asks for every route


class RouteFilter(filters.FilterSet):
    date, first, last = day_filters("plan__service_day")
    plan = IdFilter(method="in_plan", help_text="Without it, the routes of each day's published plan.")
    subcontractor = filters.CharFilter("subcontractor__code")
    code = filters.CharFilter()
    vehicle = filters.CharFilter()
    acceptance = filters.ChoiceFilter(choices=Acceptance.choices)

    def in_plan(self, routes: RouteQuerySet, name: str, plan_id: int) -> RouteQuerySet:
        plan = Plan.objects.visible_to(self.request.user).filter(pk=plan_id).first()
        return routes.in_plan(plan).order_by("code") if plan else routes.none()


class CrewSerializer(serializers.ModelSerializer):
    class Meta:
        model = Route
        fields = ["driver", "licence_plate"]


class RejectionSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=answers.LONGEST_REASON)


class DriverLinkSerializer(serializers.Serializer):
    url = serializers.CharField()


class RouteFileSerializer(serializers.Serializer):
    type = serializers.ChoiceField(list(FILE_TYPES), default="json")


class Routes(mixins.ListModelMixin, Endpoint):
    """Routes. A subcontractor sees its own published ones."""

    queryset = Route.objects.select_related("subcontractor").prefetch_related("plan").order_by("plan_id", "code")
    serializer_class = RouteSerializer
    filterset_class = RouteFilter
    roles = SIGNED_IN
    writers = FIRMS

    def get_queryset(self) -> QuerySet[Route]:
        routes: Any = super().get_queryset()
        if self.detail:  # one query, where a list shares each plan among its routes
            return routes.prefetch_related(None).select_related("plan")
        return routes if self.request.query_params.get("plan") else routes.published()

    @extend_schema(responses=RouteDetailSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """A route with its stops. A manager gets only the fields that the list has."""
        return self._whole(self.get_object())

    @extend_schema(request=CrewSerializer, responses=RouteDetailSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Note the driver and the vehicle."""
        route = self.get_object()
        answers.note_crew(route, **self.body(CrewSerializer, partial=True))
        return self._whole(route)

    @extend_schema(request=None, responses=RouteDetailSerializer)
    @action(["post"], detail=True, roles=FIRMS)
    def accept(self, request: Request, pk: str) -> Response:
        """Accept the route."""
        route = self.get_object()
        answers.accept(route, self.user)
        return self._whole(route)

    @extend_schema(request=RejectionSerializer, responses=RouteDetailSerializer)
    @action(["post"], detail=True, roles=FIRMS)
    def reject(self, request: Request, pk: str) -> Response:
        """Reject the route, with a reason for the planner."""
        route = self.get_object()
        answers.reject(route, self.user, self.body(RejectionSerializer)["reason"])
        return self._whole(route)

    @extend_schema(request=None, responses=DriverLinkSerializer)
    @action(["post"], detail=True, roles=FIRMS, url_path="driver-link")
    def driver_link(self, request: Request, pk: str) -> Response:
        """The link to the driver's page for this route. It is made if there is none."""
        return Response({"url": make_link(self.get_object(), self.user).address(request)})

    @extend_schema(responses={204: None})
    @driver_link.mapping.delete
    def withdraw_driver_link(self, request: Request, pk: str) -> Response:
        """Withdraw the link."""
        withdraw_link(self.get_object(), self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True, roles=(*PLANNERS, *FIRMS), shows_passengers=True)
    def shape(self, request: Request, pk: str) -> Response:
        """The route's stops and the roads between them, as GeoJSON."""
        route = self.get_object()
        return Response(route_features(route, itinerary(route)))

    @extend_schema(parameters=[RouteFileSerializer], responses=FILE, filters=True)
    @action(["get"], detail=False, roles=(*PLANNERS, *FIRMS), pagination_class=None)
    def export(self, request: Request) -> HttpResponse:
        """The routes that the filters select, with their stops, as one file. Rejected ones only when asked for."""
        routes = self.filter_queryset(self.get_queryset())
        if not request.query_params.get("acceptance"):
            routes = routes.exclude(acceptance=Acceptance.REJECTED)
        return routes_download(self.user, routes, "routes", self.query(RouteFileSerializer)["type"])

    def _whole(self, route: Route) -> Response:
        if self.user.role == Role.MANAGER:
            return Response(RouteSerializer(route).data)
        return Response(DETAIL.to_representation(route))
