from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint
from planning.api.notices import NoticeSerializer, ProblemSerializer
from planning.messages import translate
from planning.services.imports.bookings import import_bookings
from planning.services.imports.fleet import import_fleet
from planning.services.imports.outcome import Outcome
from planning.services.workflows.bookings import follow_import
from routing.files.limits import check_bytes
from routing.model.plan import RideWarning


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="CSV, TSV, xlsx, xls or ods.")
    dry_run = serializers.BooleanField(default=False, help_text="Only say what would happen.")
    good_rows = serializers.BooleanField(default=False, help_text="Take the good rows even if some are bad.")


class ClashSerializer(serializers.Serializer):
    booking = serializers.CharField()
    kind = serializers.CharField(help_text="`duplicate` or `overlap`.")
    message = serializers.SerializerMethodField()

    def get_message(self, clash: RideWarning) -> str:
        return translate(clash.message)


class Length(serializers.IntegerField):
    def to_representation(self, rows: Any) -> int:
        return len(rows)


class OutcomeSerializer(serializers.Serializer):
    new = Length()
    changed = Length()
    unchanged = serializers.IntegerField()
    refused = serializers.IntegerField()
    unresolved = serializers.IntegerField(help_text="New or changed bookings with an address that was not found.")
    approximate = serializers.IntegerField()
    days = serializers.ListField(child=serializers.DateField())
    problems = ProblemSerializer(many=True)
    warnings = ClashSerializer(many=True, source="clashes")
    notices = NoticeSerializer(
        many=True, help_text="The columns, rows and sheets that are not read, and what to check."
    )


@extend_schema(request=UploadSerializer, responses=OutcomeSerializer)
class Imports(Endpoint):
    serializer_class = UploadSerializer
    parser_classes = [MultiPartParser]
    roles = PLANNERS

    @action(["post"], detail=False)
    def bookings(self, request: Request) -> Response:
        """Import a file of bookings: all of it or nothing. Importing it again changes nothing."""
        return self._import(import_bookings)

    @action(["post"], detail=False)
    def subcontractors(self, request: Request) -> Response:
        """Import a file of subcontractors, with a row for each base."""
        return self._import(import_fleet)

    def _import(self, read: Callable[..., Outcome]) -> Response:
        options = self.body(UploadSerializer)
        file = options.pop("file")
        check_bytes(file.size, file.name)
        outcome = read(file.read(), file.name, self.user, **options)
        if not options["dry_run"]:
            follow_import(outcome)
        return Response(OutcomeSerializer(outcome).data)
