from dataclasses import replace
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.editable import Editable
from planning.api.notices import NoticeSerializer
from planning.models import TrafficTable
from planning.services.rules.traffic import LONGEST_NAME, delete_traffic, save_traffic, traffic_in_file
from routing.model.traffic import STANDARD_TRAFFIC, Traffic


def _factors(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), **options)


class TrafficSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=LONGEST_NAME)
    weekday = _factors(help_text="For the hours 0 to 23, each from 0.5 to 5.")
    saturday = _factors()
    sunday = _factors(help_text="Also for public holidays.")


class TrafficTableSerializer(TrafficSerializer):
    id = serializers.IntegerField(read_only=True)


class LoadedTrafficSerializer(TrafficTableSerializer):
    notices = NoticeSerializer(many=True)


class TrafficFileSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=LONGEST_NAME, help_text="A stored table of this name is replaced.")
    file = serializers.FileField(help_text="With the columns hour, weekday, saturday and sunday.")


class TrafficTables(mixins.DestroyModelMixin, Editable):
    """How much longer driving takes, by the hour. A rule set names one under `traffic`, and follows its changes."""

    queryset = TrafficTable.objects.all()
    serializer_class = TrafficTableSerializer
    roles = PLANNERS

    def store(self, row: TrafficTable | None, values: dict[str, Any]) -> TrafficTable:
        traffic = replace(row.to_engine(), **values) if row else Traffic(**values)
        return save_traffic(traffic, table=row)

    def perform_destroy(self, table: TrafficTable) -> None:
        delete_traffic(table)

    @action(["get"], detail=False, serializer_class=TrafficSerializer)
    def standard(self, request: Request) -> Response:
        """The assumed table that comes with the product."""
        return Response(TrafficSerializer(STANDARD_TRAFFIC).data)

    @extend_schema(request=TrafficFileSerializer, responses=dict.fromkeys((200, 201), LoadedTrafficSerializer))
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Store a table from a CSV or Excel file."""
        given = self.body(TrafficFileSerializer)
        earlier = self.get_queryset().filter(name=given["name"]).first()
        traffic, notices = traffic_in_file(given["file"], given["name"])
        table = save_traffic(traffic, table=earlier)
        answer = LoadedTrafficSerializer({"id": table.pk, "notices": notices} | traffic.to_dict())
        return Response(answer.data, status.HTTP_200_OK if earlier else status.HTTP_201_CREATED)
