from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import FILE, DayField, Endpoint, Visible
from planning.models import Booking, TellingSettings
from planning.services.delivery.call_service import FILE_TYPES, MovedPickupSerializer, list_download
from planning.services.driving.telling import mark_told, to_tell


class DayToTellSerializer(serializers.Serializer):
    date = DayField(help_text="The service day.")


class FileToTellSerializer(DayToTellSerializer):
    type = serializers.ChoiceField(FILE_TYPES, default="xlsx")


class ToldSerializer(serializers.Serializer):
    booking = Visible(slug_field="id", queryset=Booking.objects.filter(erased_at=None))
    time = serializers.DateTimeField(help_text="The pickup time that the passenger heard.")


class TellingSettingsSerializer(serializers.ModelSerializer):
    class Meta:
        model = TellingSettings
        fields = ["minutes"]


class ToTell(Endpoint):
    serializer_class = MovedPickupSerializer
    filter_backends = ()
    roles = PLANNERS

    @extend_schema(parameters=[DayToTellSerializer])
    def list(self, request: Request) -> Response:
        """The passengers whose pickup has moved from the time that they were told."""
        return self.page_of(to_tell(self.query(DayToTellSerializer)["date"]), MovedPickupSerializer)

    @extend_schema(request=ToldSerializer, responses={204: None})
    @action(["post"], detail=False)
    def told(self, request: Request) -> Response:
        """Note the time that a passenger has been told."""
        mark_told(user=self.user, **self.body(ToldSerializer))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(parameters=[FileToTellSerializer], responses=FILE)
    @action(["get"], detail=False)
    def export(self, request: Request) -> HttpResponse:
        """The list as a spreadsheet."""
        asked = self.query(FileToTellSerializer)
        return list_download(self.user, asked["date"], asked["type"])

    @action(["get", "patch"], detail=False, serializer_class=TellingSettingsSerializer, changes_settings=True)
    def threshold(self, request: Request) -> Response:
        """How far a pickup may move before its passenger is listed."""
        settings = TellingSettings.current()
        if request.method == "PATCH":
            vars(settings).update(self.body(TellingSettingsSerializer))
            settings.save()
        return Response(TellingSettingsSerializer(settings).data)
