from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint, Visible
from planning.models import RideOutcome, Route
from planning.services.driving.recording import correct


class TimeCorrectionSerializer(serializers.Serializer):
    route = Visible(slug_field="id", queryset=Route.objects.filter(first_version__gt=0))
    stop = serializers.IntegerField(min_value=0, help_text="Its place among that route's `stops`, counted from 0.")
    arrived = serializers.DateTimeField(default=None, allow_null=True)
    departed = serializers.DateTimeField(default=None, allow_null=True)
    outcome = serializers.ChoiceField(RideOutcome.choices, default="", allow_blank=True)
    reason = serializers.CharField(max_length=500)


class TimeCorrections(Endpoint):
    serializer_class = TimeCorrectionSerializer
    roles = PLANNERS

    @extend_schema(responses={204: None})
    def create(self, request: Request) -> Response:
        """Set a stop's actual times and outcome, whatever is reported before or after. Giving none clears them."""
        values = self.body(TimeCorrectionSerializer)
        route, position = values.pop("route"), values.pop("stop")
        if position >= route.stops.count():
            raise serializers.ValidationError({"stop": _("That route has no such stop.")})
        correct(route, position, self.user, **values)
        return Response(status=status.HTTP_204_NO_CONTENT)
