from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS
from planning.api.base import DayField, Endpoint
from planning.models import Plan
from planning.services.driving.watch import RoadWatch
from planning.services.plans import days


class WatchedDaySerializer(serializers.Serializer):
    date = DayField(default=days.today, help_text="The service day, if not today.")


class WatchedRouteSerializer(serializers.Serializer):
    route = serializers.IntegerField(source="route.pk")
    code = serializers.CharField(source="route.code")
    subcontractor = serializers.CharField(source="route.subcontractor.code")


class LateRideSerializer(WatchedRouteSerializer):
    booking = serializers.CharField(source="at.stop.reference")
    kind = serializers.CharField(
        source="at.stop.kind", help_text="pickup, or dropoff for a ride that must arrive by a time"
    )
    expected = serializers.DateTimeField(source="at.expected")
    deadline = serializers.DateTimeField(source="at.deadline", help_text="The end of its window.")
    late_risk = serializers.FloatField(source="at.late_risk")


class QuietRouteSerializer(WatchedRouteSerializer):
    last_report = serializers.DateTimeField(allow_null=True)
    due_at = serializers.DateTimeField(help_text="When it should have reported.")


class AbsentPassengerSerializer(WatchedRouteSerializer):
    booking = serializers.CharField(source="booking.reference")
    planned = serializers.DateTimeField()
    outcome = serializers.CharField(help_text="no_show or cancelled_at_door")


class TodaySerializer(serializers.Serializer):
    late = LateRideSerializer(many=True)
    silent = QuietRouteSerializer(many=True)
    not_left = QuietRouteSerializer(many=True)
    no_shows = AbsentPassengerSerializer(many=True)


class Today(Endpoint):
    roles = (*PLANNERS, *FIRMS)

    @extend_schema(parameters=[WatchedDaySerializer], responses=TodaySerializer)
    def show(self, request: Request) -> Response:
        """What is going wrong on the road. A subcontractor sees its own routes."""
        date = self.query(WatchedDaySerializer)["date"]
        plan = get_object_or_404(Plan.objects.visible_to(self.user).published(), service_day=date)
        watch = RoadWatch(plan, self.user.subcontractor)
        lists: dict[str, Any] = {
            "late": watch.at_risk,
            "silent": [
                {"route": route, "last_report": one.last_report, "due_at": one.due_at} for route, one in watch.silent
            ],
            "not_left": [{"route": route, "last_report": None, "due_at": route.starts_at} for route in watch.not_left],
            "no_shows": watch.absent,
        }
        return Response(TodaySerializer(lists).data)
