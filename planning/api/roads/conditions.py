from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint
from planning.api.notices import NoticeSerializer
from planning.models import Closure, SpeedSettings
from planning.services.roads import conditions
from planning.services.roads.maps import default_map
from routing.files.limits import check_bytes


class PickSerializer(serializers.Serializer):
    lat = serializers.FloatField(min_value=-90, max_value=90)
    lon = serializers.FloatField(min_value=-180, max_value=180)
    reach_m = serializers.FloatField(min_value=1, default=conditions.REACH_M)
    road = serializers.CharField(required=False, max_length=200, help_text="Only the road with this number or name.")
    to_lat = serializers.FloatField(
        required=False, min_value=-90, max_value=90, help_text="All of the road up to here."
    )
    to_lon = serializers.FloatField(required=False, min_value=-180, max_value=180)


class ClosureSerializer(serializers.ModelSerializer):
    picks = PickSerializer(many=True, write_only=True, help_text="A point on each stretch, junction to junction.")
    starts_at = serializers.DateTimeField(default=timezone.now)

    class Meta:
        model = Closure
        fields = ["id", "name", "kmh", "starts_at", "ends_at", "picks", "stretches"]
        read_only_fields = ["stretches"]
        extra_kwargs = {"kmh": {"help_text": "Null closes the road."}}


class Closures(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, Endpoint):
    """Roads that are closed or slowed for a period."""

    queryset = Closure.objects.all()
    serializer_class = ClosureSerializer
    roles = PLANNERS

    @extend_schema(responses={201: ClosureSerializer})
    def create(self, request: Request) -> Response:
        """Close or slow a road."""
        values = self.body(ClosureSerializer)
        picks = [conditions.Pick(**pick) for pick in values.pop("picks")]
        closure = conditions.add_closure(Closure(**values), picks, default_map(), self.user)
        return Response(ClosureSerializer(closure).data, status.HTTP_201_CREATED)

    def perform_destroy(self, closure: Closure) -> None:
        conditions.lift_closure(closure, self.user)


class SpeedsSerializer(serializers.ModelSerializer):
    caps_kmh = serializers.DictField(child=serializers.FloatField(), help_text='By road class: {"motorway": 100}.')

    class Meta:
        model = SpeedSettings
        fields = ["caps_kmh", "measured_file", "measured_ways", "measured_on_map", "measured_at"]
        read_only_fields = fields[1:]


class LoadedSpeedsSerializer(SpeedsSerializer):
    notices = serializers.SerializerMethodField()

    class Meta(SpeedsSerializer.Meta):
        fields = [*SpeedsSerializer.Meta.fields, "notices"]

    @extend_schema_field(NoticeSerializer(many=True))
    def get_notices(self, settings: SpeedSettings) -> Any:
        return NoticeSerializer(self.context["notices"], many=True).data


class SpeedsFileSerializer(serializers.Serializer):
    file = serializers.FileField()


class Speeds(Endpoint):
    queryset = SpeedSettings.objects.all()
    serializer_class = SpeedsSerializer
    roles = PLANNERS

    def show(self, request: Request) -> Response:
        """The speed caps, and the file of measured speeds that is in use."""
        return Response(SpeedsSerializer(SpeedSettings.current()).data)

    def set_caps(self, request: Request) -> Response:
        """Replace the speed caps."""
        conditions.set_caps(self.body(SpeedsSerializer)["caps_kmh"], self.user)
        return self.show(request)


class MeasuredSpeeds(Speeds):
    parser_classes: Any = [MultiPartParser]

    @extend_schema(request=SpeedsFileSerializer, responses=LoadedSpeedsSerializer)
    def load(self, request: Request) -> Response:
        """Replace the measured speeds by a table with way_id and kmh."""
        file = self.body(SpeedsFileSerializer)["file"]
        check_bytes(file.size, file.name)
        notices = conditions.load_measured_speeds(file.read(), file.name, default_map(), self.user)
        return Response(LoadedSpeedsSerializer(SpeedSettings.current(), context={"notices": notices}).data)

    def drop(self, request: Request) -> Response:
        """Use the map's own speeds again."""
        conditions.drop_measured_speeds(self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)
