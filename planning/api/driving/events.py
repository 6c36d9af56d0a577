from collections import Counter
from collections.abc import Sequence
from typing import IO, Any

from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS
from planning.api.base import DayField, Endpoint
from planning.api.notices import NoticeSerializer, ProblemSerializer
from planning.messages import translate
from planning.models import Event, EventSource, EventState, RideOutcome, Route
from planning.models.route import STOP_KINDS
from planning.services.delivery.suti_events import read_confirmations
from planning.services.driving.intake import MOST_IN_A_BATCH, DayReport, record_batch, record_file
from planning.services.driving.recording import DUPLICATE, REFUSED, Receipt, Report, settle
from routing.errors import InputError, Message
from routing.files.limits import check_bytes
from routing.model.plan import StopKind

STATES = (EventState.APPLIED, EventState.HELD, DUPLICATE, REFUSED)
MOST_XML_BYTES = 10_000_000


class ReportSerializer(serializers.Serializer):
    route = serializers.IntegerField(required=False, help_text="Its id in any version. Or give `date` and `code`.")
    date = DayField(required=False, help_text="The service day.")
    code = serializers.CharField(required=False, max_length=100)
    kind = serializers.ChoiceField(STOP_KINDS)
    booking = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="Its `reference`.")
    arrived = serializers.DateTimeField(default=None, allow_null=True)
    departed = serializers.DateTimeField(default=None, allow_null=True)
    outcome = serializers.ChoiceField(RideOutcome.choices, default="", allow_blank=True)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if "route" not in values and not {"date", "code"} <= values.keys():
            raise serializers.ValidationError({"route": _("Give the route's id, or its date and code.")})
        if values["kind"] in (StopKind.PICKUP, StopKind.DROPOFF) and not values["booking"]:
            raise serializers.ValidationError({"booking": _("This field is required.")})
        return values


REPORT = ReportSerializer()  # built once, since every tap of every driver may come this way


class ReceiptSerializer(serializers.Serializer):
    state = serializers.CharField(help_text="applied, duplicate, held for the planner, or refused")
    cause = serializers.CharField()


class CountsSerializer(serializers.Serializer):
    applied = serializers.IntegerField()
    held = serializers.IntegerField()
    duplicate = serializers.IntegerField()
    refused = serializers.IntegerField()


class ReceiptsSerializer(CountsSerializer):
    receipts = ReceiptSerializer(many=True, help_text="One for each report, in order.")


class ActualsFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="CSV, TSV, xlsx, xls or ods.")
    date = DayField(help_text="The service day.")


class FileReceiptsSerializer(CountsSerializer):
    problems = ProblemSerializer(many=True, help_text="The rows that were held or refused.")
    notices = NoticeSerializer(many=True)


class EventSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="service_day")
    subcontractor = serializers.CharField(source="subcontractor.code")
    code = serializers.CharField(source="route_code")
    booking = serializers.CharField(source="reference")
    state = serializers.CharField(help_text="applied, held or dismissed")
    cause = serializers.SerializerMethodField(help_text="Why it was held.")

    class Meta:
        model = Event
        fields = [
            *("id", "date", "subcontractor", "code", "kind", "booking", "arrived", "departed", "outcome"),
            *("source", "received_at", "state", "cause"),
        ]

    def get_cause(self, event: Event) -> str:
        return translate(event.cause)


class EventFilter(filters.FilterSet):
    date = filters.DateFilter("service_day")
    subcontractor = filters.CharFilter("subcontractor__code")
    code = filters.CharFilter("route_code")
    state = filters.ChoiceFilter(choices=EventState.choices)


class XMLDocument(BaseParser):
    media_type = "application/xml"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        if len(document := stream.read(MOST_XML_BYTES + 1)) > MOST_XML_BYTES:
            raise ParseError(_("The document is too large. Send it in parts."))
        return document.decode("latin-1")  # byte for byte: the document names its own encoding


class TextXMLDocument(XMLDocument):
    media_type = "text/xml"


class Events(mixins.ListModelMixin, Endpoint):
    """Actual times as they were reported, oldest first. A subcontractor sees its own."""

    queryset = Event.objects.select_related("subcontractor").order_by("pk")
    serializer_class = EventSerializer
    filterset_class = EventFilter
    roles = (*PLANNERS, *FIRMS)

    @extend_schema(request=ReportSerializer, responses=ReceiptsSerializer)
    def create(self, request: Request) -> Response:
        """Report one arrival or departure, or a list of them. Each is judged by itself, and may be sent again."""
        if not isinstance(request.data, list):
            return self._record([REPORT.run_validation(request.data)])
        return self._record([_checked(item) for item in request.data[: MOST_IN_A_BATCH + 1]])

    @extend_schema(request=OpenApiTypes.BINARY, responses=ReceiptsSerializer)
    @action(["post"], detail=False, parser_classes=[XMLDocument, TextXMLDocument])
    def suti(self, request: Request) -> Response:
        """Report by a SUTI document of pickup confirmations (4010)."""
        document = request.data.encode("latin-1") if isinstance(request.data, str) else b""
        return _answer(record_batch(read_confirmations(document, self.user), EventSource.SUTI, self.user))

    @extend_schema(request=ActualsFileSerializer, responses=FileReceiptsSerializer)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def file(self, request: Request) -> Response:
        """Report by a table of one service day's actual times."""
        asked = self.body(ActualsFileSerializer)
        check_bytes(asked["file"].size, asked["file"].name)
        outcome = record_file(asked["file"].read(), asked["file"].name, asked["date"], self.user)
        return Response(FileReceiptsSerializer(_counts(outcome.receipts) | outcome._asdict()).data)

    @extend_schema(request=None)
    @action(["post"], detail=True, roles=PLANNERS)
    def apply(self, request: Request, pk: str) -> Response:
        """Apply a held report, once what stood in its way is corrected or past."""
        return self._settle(apply=True)

    @extend_schema(request=None)
    @action(["post"], detail=True, roles=PLANNERS)
    def dismiss(self, request: Request, pk: str) -> Response:
        """Set a held report aside. It stays on record."""
        return self._settle(apply=False)

    def _settle(self, *, apply: bool) -> Response:
        settle(self.get_object(), self.user, apply=apply)
        return Response(EventSerializer(self.get_object()).data)

    def _record(self, items: Sequence[dict[str, Any] | Receipt]) -> Response:
        ids = {item["route"] for item in items if isinstance(item, dict) and "route" in item}
        routes = Route.objects.filter(first_version__gt=0).select_related("plan", "subcontractor")
        known = (routes if self.user.is_planner else routes.filter(subcontractor=self.user.subcontractor)).in_bulk(ids)
        reports = [_day_report(item, known) if isinstance(item, dict) else item for item in items]
        return _answer(record_batch(reports, EventSource.API, self.user))


def _checked(item: Any) -> dict[str, Any] | Receipt:
    try:
        return REPORT.run_validation(item)
    except serializers.ValidationError as error:
        causes = serializers.as_serializer_error(error)
        return Receipt(REFUSED, " ".join(f"{field}: {' '.join(causes[field])}" for field in causes))


def _day_report(values: dict[str, Any], routes: dict[int, Route]) -> DayReport | Receipt:
    said = [values[name] for name in Report._fields[1:]]
    if "route" not in values:
        return DayReport(values["date"], Report(values["code"], *said))
    if (route := routes.get(values["route"])) is None:
        return Receipt(REFUSED, Message("No route of yours has had the id {id}.", id=values["route"]))
    return DayReport(route.plan.service_day, Report(route.code, *said), route.subcontractor)


def _counts(receipts: Sequence[Receipt]) -> dict[str, Any]:
    counts = Counter(receipt.state for receipt in receipts)
    return {str(state): counts[state] for state in STATES}


def _answer(receipts: Sequence[Receipt]) -> Response:
    """Software that looks only at the status must notice when nothing was taken."""
    if not receipts:
        raise InputError(Message("The list holds no report."))
    body = _counts(receipts) | {"receipts": [{"state": one.state, "cause": translate(one.cause)} for one in receipts]}
    if body[REFUSED] == len(receipts):
        return Response(body | {"detail": translate(receipts[0].cause)}, status.HTTP_400_BAD_REQUEST)
    return Response(body)
