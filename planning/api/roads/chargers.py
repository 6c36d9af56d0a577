from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint
from planning.api.notices import NoticeSerializer
from planning.models import Charger
from planning.services.fleet.chargers import import_chargers, switch
from routing.files.limits import check_bytes


class ChargerSerializer(serializers.ModelSerializer):
    class Meta:
        model = Charger
        fields = ["id", "code", "name", "lat", "lon", "kw", "active"]


class SwitchSerializer(serializers.Serializer):
    active = serializers.BooleanField()


class ChargerFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A table with charger_id, lat, lon and kw, or OCPI locations.")


class ChargersLoadedSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    notices = NoticeSerializer(many=True, help_text="What was left out, and why.")


class Chargers(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Where electric taxis may charge."""

    queryset = Charger.objects.all()
    serializer_class = ChargerSerializer
    filterset_fields = ["code", "active"]
    roles = PLANNERS

    @extend_schema(request=SwitchSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Switch a charger off or on."""
        charger = self.get_object()
        switch(charger, self.user, on=self.body(SwitchSerializer)["active"])
        return Response(ChargerSerializer(charger).data)

    @extend_schema(request=ChargerFileSerializer, responses=ChargersLoadedSerializer)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Replace the chargers by those of a file. One that is switched off stays off."""
        file = self.body(ChargerFileSerializer)["file"]
        check_bytes(file.size, file.name)
        _done, notices = import_chargers(file.read(), file.name, self.user)
        return Response(ChargersLoadedSerializer({"count": Charger.objects.count(), "notices": notices}).data)
