"""A route as JSON: the same in the API and in a download. Fields are only ever added."""

import datetime as dt
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from planning.models import Booking, Route
from planning.models.booking import SAME_IN_ENGINE
from planning.models.route import STOP_KINDS
from planning.services.delivery.quick_json import representer
from planning.services.plans.itinerary import ItineraryStop, itinerary
from routing.model.place import Location

UP_TO_THE_MINUTE = len("2027-03-09T08:10")


def local(moment: dt.datetime, route: Route) -> dt.datetime:
    return moment.astimezone(route.plan.rules.zone)


def _written(visit: ItineraryStop, later_s: int) -> str:
    minute, second = divmod(int(visit.stop.time.timestamp()) + later_s, 60)
    return _minute_template(minute, visit.rules.time_zone) % second


@lru_cache(maxsize=4096)
def _minute_template(minute: int, time_zone: str) -> str:
    """A national day has a hundred thousand times to write, in some 1,400 minutes."""
    moment = dt.datetime.fromtimestamp(60 * minute, ZoneInfo(time_zone)).isoformat(timespec="minutes")
    return f"{moment[:UP_TO_THE_MINUTE]}:%02d{moment[UP_TO_THE_MINUTE:]}"


class LocationSerializer(serializers.Serializer):
    address = serializers.CharField()
    postcode = serializers.CharField()
    place = serializers.CharField()
    lat = serializers.SerializerMethodField()
    lon = serializers.SerializerMethodField()
    approximate = serializers.BooleanField(help_text="The position is the middle of a postcode or town.")

    def get_lat(self, location: Location) -> float | None:
        return location.point.lat if location.point else None

    def get_lon(self, location: Location) -> float | None:
        return location.point.lon if location.point else None


class PassengerSerializer(serializers.ModelSerializer):
    cancelled = serializers.SerializerMethodField()

    class Meta:
        model = Booking
        fields = ["id", "reference", *SAME_IN_ENGINE, "cancelled"]

    def get_cancelled(self, booking: Booking) -> bool:
        return booking.cancelled_at is not None


class PlannedChargerSerializer(serializers.Serializer):
    id = serializers.CharField()
    name = serializers.CharField()
    kw = serializers.FloatField()


class StopSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(STOP_KINDS, source="stop.kind")
    number = serializers.IntegerField(allow_null=True, help_text="Of pickups and drop-offs, from 1.")
    time = serializers.SerializerMethodField(help_text="When boarding, alighting, the break or the charge starts.")
    drive_s = serializers.IntegerField(source="stop.drive_s", help_text="The leg that leads here.")
    drive_m = serializers.IntegerField(source="stop.drive_m")
    wait_s = serializers.IntegerField(source="stop.wait_s")
    slack_s = serializers.IntegerField(allow_null=True, help_text="How much later still keeps this ride's rules.")
    likely_from = serializers.SerializerMethodField(help_text="With `likely_until`: on eight days out of ten.")
    likely_until = serializers.SerializerMethodField()
    late_risk = serializers.FloatField(source="stop.late_risk", allow_null=True, help_text="Of missing the window.")
    long_risk = serializers.FloatField(source="stop.long_risk", allow_null=True, help_text="Of passing the ride limit.")
    ferries = serializers.ListField(
        child=serializers.CharField(), source="stop.ferries", allow_null=True, help_text="On the leg, by name."
    )
    to_road_m = serializers.IntegerField(source="stop.to_road_m", help_text="From the door, if that is 150 or more.")
    charger = serializers.SerializerMethodField(help_text="Of a charge.")
    charge_s = serializers.IntegerField(source="stop.charge_s", help_text="With plugging in.")
    range_m = serializers.IntegerField(
        source="stop.range_m", allow_null=True, help_text="Left on arriving, if electric."
    )
    persons_aboard = serializers.IntegerField(help_text="On leaving.")
    paid_m = serializers.IntegerField(source="stop.paid_m", allow_null=True)
    location = LocationSerializer()
    booking = PassengerSerializer(allow_null=True, help_text="As it was ordered.")
    about_to_change = serializers.BooleanField(
        source="stop.about_to_change", help_text="The booking has changed since. A later version will have that."
    )

    @extend_schema_field(PlannedChargerSerializer(allow_null=True))
    def get_charger(self, visit: ItineraryStop) -> Any:
        charger = visit.stop.charger
        return charger and {"id": charger["id"], "name": charger["name"], "kw": float(charger["kw"])}

    @extend_schema_field(serializers.DateTimeField)
    def get_time(self, visit: ItineraryStop) -> str:
        return _written(visit, 0)

    @extend_schema_field(serializers.DateTimeField(allow_null=True))
    def get_likely_from(self, visit: ItineraryStop) -> str | None:
        return None if visit.stop.early_s is None else _written(visit, visit.stop.early_s)

    @extend_schema_field(serializers.DateTimeField(allow_null=True))
    def get_likely_until(self, visit: ItineraryStop) -> str | None:
        return None if visit.stop.late_s is None else _written(visit, visit.stop.late_s)


stop_as_json = representer(StopSerializer())


class RouteSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="plan.service_day", help_text="The service day.")
    plan = serializers.IntegerField(source="plan.pk")
    version = serializers.IntegerField(source="plan.version", allow_null=True, help_text="Null in a draft.")
    subcontractor = serializers.CharField(source="subcontractor.code")
    base = serializers.CharField(source="base_code")
    starts_at = serializers.SerializerMethodField()
    ends_at = serializers.SerializerMethodField()
    approximate_map = serializers.BooleanField(source="plan.map_approximate")

    class Meta:
        model = Route
        fields = [
            *("id", "code", "date", "plan", "version", "subcontractor", "base", "vehicle", "starts_at", "ends_at"),
            *("rides", "paid_m", "driven_m", "empty_m", "operating_s", "driving_s", "fee_cents", "approximate_map"),
            *("acceptance", "answered_at"),
        ]

    @extend_schema_field(serializers.DateTimeField)
    def get_starts_at(self, route: Route) -> str:
        return local(route.starts_at, route).isoformat()

    @extend_schema_field(serializers.DateTimeField)
    def get_ends_at(self, route: Route) -> str:
        return local(route.ends_at, route).isoformat()


class RouteDetailSerializer(RouteSerializer):
    """Typed text may name a passenger, so managers get none of what this adds."""

    stops = serializers.SerializerMethodField()

    class Meta(RouteSerializer.Meta):
        fields = [*RouteSerializer.Meta.fields, "rejection_reason", "driver", "licence_plate", "overruled", "stops"]

    @extend_schema_field(StopSerializer(many=True))
    def get_stops(self, route: Route) -> Any:
        visits = self.context["itineraries"][route] if "itineraries" in self.context else itinerary(route)
        return [stop_as_json(visit) for visit in visits]
