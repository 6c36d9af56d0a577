from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import FIRMS, PLANNERS
from planning.api.base import DayField, Endpoint, Visible
from planning.api.filters import day_filters
from planning.models import DayOut, ShareSettings, Subcontractor
from planning.services.fleet.shares import Source, shares_on, take_out


class OneDaySerializer(serializers.Serializer):
    date = DayField(help_text="The service day.")


class ShareSerializer(serializers.Serializer):
    subcontractor = serializers.CharField(source="subcontractor.code")
    share = serializers.FloatField()
    follows = serializers.ChoiceField(Source.choices, source="source")
    area_paid_m = serializers.IntegerField(help_text="Picked up in its area within the horizon.")


class HorizonSerializer(serializers.ModelSerializer):
    class Meta:
        model = ShareSettings
        fields = ["horizon_days"]


class Shares(Endpoint):
    serializer_class = ShareSerializer
    filter_backends = ()
    roles = PLANNERS
    changes_settings = True

    @extend_schema(parameters=[OneDaySerializer])
    def list(self, request: Request) -> Response:
        """The shares that a run for this day would use."""
        return self.page_of(shares_on(self.query(OneDaySerializer)["date"]), ShareSerializer)

    @action(["get", "patch"], detail=False, serializer_class=HorizonSerializer)
    def horizon(self, request: Request) -> Response:
        """How many days of history the shares follow."""
        settings = ShareSettings.current()
        if request.method == "PATCH":
            settings.horizon_days = self.body(HorizonSerializer).get("horizon_days", settings.horizon_days)
            settings.save()
        return Response(HorizonSerializer(settings).data)


class DayOutSerializer(serializers.ModelSerializer):
    subcontractor = Visible(slug_field="code", queryset=Subcontractor.objects.all())
    date = DayField()

    class Meta:
        model = DayOut
        fields = ["id", "subcontractor", "date", "reason"]
        validators = ()  # taking a firm out twice is no error


class DayOutFilter(filters.FilterSet):
    date, first, last = day_filters("date")
    subcontractor = filters.CharFilter("subcontractor__code")


class DaysOut(mixins.ListModelMixin, mixins.DestroyModelMixin, Endpoint):
    """The days on which a firm gets no routes."""

    queryset = DayOut.objects.select_related("subcontractor").order_by("date", "pk")
    serializer_class = DayOutSerializer
    filterset_class = DayOutFilter
    roles = (*PLANNERS, *FIRMS)
    writers = PLANNERS
    changes_settings = True

    def create(self, request: Request) -> Response:
        """Take a firm out for a day, which spreads its share over the others."""
        values = self.body(DayOutSerializer)
        day_out = take_out(values.pop("subcontractor"), **values)
        return Response(DayOutSerializer(day_out).data, status.HTTP_201_CREATED)
