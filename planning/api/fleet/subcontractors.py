from typing import Any

from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS, SIGNED_IN
from planning.api.base import FILE, DayField, PeriodSerializer, Visible
from planning.api.editable import Editable
from planning.api.figures import StatementSerializer
from planning.models import Base, Subcontractor
from planning.services.delivery.firm_days import routes_on, vehicles_for
from planning.services.fleet.forms import BaseForm, SubcontractorForm
from planning.services.fleet.shares import fix_share
from planning.services.reports.downloads import STATEMENT_TYPES, statement_download
from planning.services.reports.statements import statement_of


class SubcontractorSerializer(serializers.ModelSerializer):
    class Meta:
        model = Subcontractor
        fields = ["id", "code", "name", "email", "phone", "share", "share_override", "active"]
        extra_kwargs = {
            "code": {"help_text": "It cannot be changed."},
            "share": {"help_text": "A weight against the other firms', which holds until there is history."},
            "share_override": {"help_text": "A fixed part of all paid km, or null to follow history."},
        }


class StatementFileSerializer(PeriodSerializer):
    type = serializers.ChoiceField(STATEMENT_TYPES, default="xlsx")


class WhichDaySerializer(serializers.Serializer):
    date = DayField(help_text="The service day.")


class VehicleDaySerializer(serializers.Serializer):
    base = serializers.CharField()
    vehicle = serializers.CharField(help_text="Its type.")
    routes = serializers.ListField(child=serializers.CharField(), help_text="Their codes, in order.")


class Subcontractors(Editable):
    """Subcontractors. Each sees only itself."""

    queryset = Subcontractor.objects.all()
    serializer_class = SubcontractorSerializer
    filterset_fields = ["code", "active"]
    form_class = SubcontractorForm
    roles = SIGNED_IN
    writers = PLANNERS

    def store(self, row: Subcontractor | None, values: dict[str, Any]) -> Subcontractor:
        firm: Subcontractor = super().store(row, values)
        if "share_override" in values:
            fix_share(firm, values["share_override"])
        return firm

    @extend_schema(parameters=[PeriodSerializer], responses=StatementSerializer)
    @action(["get"], detail=True)
    def statement(self, request: Request, pk: str) -> Response:
        """What the firm is owed for a period. `/api/routes/` with the same firm and period lists the routes."""
        owed = statement_of(self.user, self.get_object(), self.query(PeriodSerializer)["period"])
        return Response(StatementSerializer(owed).data)

    @extend_schema(parameters=[WhichDaySerializer], responses=VehicleDaySerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def vehicles(self, request: Request, pk: str) -> Response:
        """The vehicles that its published routes of a day need, each with the routes that it can drive in turn."""
        routes = routes_on(self.user, **self.query(WhichDaySerializer)).filter(subcontractor=self.get_object())
        days = [{"base": own[0].base_code, "vehicle": own[0].vehicle, "routes": own} for own in vehicles_for(routes)]
        return self.page_of(days, VehicleDaySerializer)

    @extend_schema(parameters=[StatementFileSerializer], responses=FILE)
    @action(["get"], detail=True, url_path="statement/export")
    def statement_export(self, request: Request, pk: str) -> HttpResponse:
        """The statement as a spreadsheet, with a row for each route."""
        firm, asked = self.get_object(), self.query(StatementFileSerializer)
        return statement_download(statement_of(self.user, firm, asked["period"]), asked["type"])


class BaseSerializer(serializers.ModelSerializer):
    subcontractor = Visible(slug_field="code", queryset=Subcontractor.objects.all())
    vehicles = serializers.ListField(child=serializers.CharField())
    vehicle_limits = serializers.DictField(
        child=serializers.IntegerField(), required=False, help_text="The most routes a day, by vehicle type."
    )
    postcodes = serializers.ListField(child=serializers.CharField(), required=False, help_text="1011, or 1011-1019.")

    class Meta:
        model = Base
        fields = [
            "id",
            "code",
            "subcontractor",
            "lat",
            "lon",
            "vehicles",
            "vehicle_limits",
            "postcodes",
            "opens",
            "closes",
        ]


class BaseFilter(filters.FilterSet):
    code = filters.CharFilter()
    subcontractor = filters.CharFilter("subcontractor__code")


class Bases(mixins.DestroyModelMixin, Editable):
    """Bases, with their vehicle types and operating areas."""

    queryset = Base.objects.select_related("subcontractor")
    serializer_class = BaseSerializer
    filterset_class = BaseFilter
    form_class = BaseForm
    roles = (*PLANNERS, *FIRMS)
    writers = PLANNERS

    def store(self, row: Base | None, values: dict[str, Any]) -> Any:
        base = row or Base()
        if "subcontractor" in values:
            base.subcontractor = values["subcontractor"]
        if "postcodes" in values:  # the form takes these two as they are typed
            values["postcodes"] = " ".join(values["postcodes"])
        if "vehicle_limits" in values:
            values["vehicle_limits"] = " ".join(f"{name}:{most}" for name, most in values["vehicle_limits"].items())
        return super().store(base, values)
