import datetime as dt
import math
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import DayField
from planning.api.editable import Editable
from planning.api.filters import day_filters
from planning.messages import translate
from planning.models import Booking
from planning.models.booking import AIDS, SIDES, TYPED_FIELDS, BookingQuerySet
from planning.services.bookings import address_review
from planning.services.bookings.addresses import End
from planning.services.bookings.clashes import clashes_among
from planning.services.bookings.forms import STATES, BookingForm
from planning.services.rules.rule_sets import rules_for
from planning.services.workflows.bookings import cancel_booking, restore_booking, save_booking
from routing.model.place import Point


class BookingFilter(filters.FilterSet):
    date, first, last = day_filters("service_day")
    reference = filters.CharFilter()
    aid = filters.ChoiceFilter(choices=AIDS)
    state = filters.ChoiceFilter(choices=[(key, label) for key, (label, _test) in STATES.items()], method="in_state")
    q = filters.CharFilter(method="having", help_text="Words of a number, name, phone or address.", max_length=200)

    def in_state(self, bookings: BookingQuerySet, name: str, state: str) -> QuerySet[Booking]:
        return bookings.filter(STATES[state][1])

    def having(self, bookings: BookingQuerySet, name: str, text: str) -> QuerySet[Booking]:
        return bookings.search(text)


class TimeWithOffset(serializers.TimeField):
    def to_internal_value(self, value: Any) -> dt.time:
        """The stock field drops an offset in silence."""
        with suppress(TypeError, ValueError):
            return dt.time.fromisoformat(value).replace(microsecond=0)
        return super().to_internal_value(value).replace(microsecond=0)


class BookingSerializer(serializers.ModelSerializer):
    reference = serializers.CharField(required=False, allow_blank=True, help_text="Made up when it is left out.")
    date = DayField(help_text="The calendar date of `time`.")
    time = TimeWithOffset(help_text="Local time. With `Z` or an offset, it is converted together with `date`.")

    class Meta:
        model = Booking
        read_only_fields = ["service_day", "from_status", "to_status", "late", "cancelled_at", "created_at"]
        fields = ["id", *TYPED_FIELDS, *read_only_fields]
        validators: list[Any] = []  # saving finds a number that is taken

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        """With an offset, `date` and `time` name a moment, which is stored on the rules' clock."""
        if "time" not in values or values["time"].tzinfo is None:
            return values
        date = values.get("date") or cast(Booking, self.instance).date
        local = dt.datetime.combine(date, values["time"]).astimezone(rules_for(date).zone)
        if "date" not in values and local.date() != date:
            raise serializers.ValidationError({"date": _("With this offset the time is on another date. Give both.")})
        return values | {"date": local.date(), "time": local.time().replace(fold=0)}


class PinSerializer(serializers.Serializer):
    side = serializers.ChoiceField(SIDES)
    lat = serializers.FloatField(min_value=-90, max_value=90)
    lon = serializers.FloatField(min_value=-180, max_value=180)
    remember = serializers.BooleanField(default=False, help_text="Also for other bookings with this address.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if math.isnan(values["lat"] + values["lon"]):
            raise serializers.ValidationError({"lat": _("Must be a number.")})
        return values


class Bookings(Editable):
    """Bookings. An end that has an address but no position is looked up."""

    queryset = Booking.objects.filter(erased_at=None).order_by("pk")
    serializer_class = BookingSerializer
    filterset_class = BookingFilter
    form_class = BookingForm
    changes_settings = False
    roles = PLANNERS

    def store(self, row: Booking | None, values: dict[str, Any]) -> Booking:
        before = copy(row)
        return save_booking(self.checked_form(row, values).instance, self.user, before=before, overwrite=True)

    def warnings_about(self, row: Booking) -> list[str]:
        return [f"{clash.booking}: {translate(clash.message)}" for clash in clashes_among([row.to_engine()])]

    def unknown_field_warning(self, name: str) -> str:
        warning = super().unknown_field_warning(name)
        if name in dict(AIDS):
            return warning + " " + _('Send "aid": "{aid}" instead.').format(aid=name)
        return warning

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel the booking."""
        cancel_booking(self.get_object(), self.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def restore(self, request: Request, pk: str) -> Response:
        """Undo the cancellation."""
        restore_booking(self.get_object(), self.user)
        return self.retrieve(request)

    @extend_schema(request=PinSerializer)
    @action(["post"], detail=True)
    def pin(self, request: Request, pk: str) -> Response:
        """Give one end its position, as in the review of addresses."""
        booking, pin = self.get_object(), self.body(PinSerializer)
        end = End(booking, pin["side"])
        location = replace(end.location, point=Point(pin["lat"], pin["lon"]), approximate=False)
        address_review.choose(end, end.typed, location, self.user, remember=pin["remember"])
        return self.retrieve(request)
