import datetime as dt
import re
from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.feedback import refusal_on
from planning.models import Booking
from planning.models.booking import SAME_IN_ENGINE, SIDES
from planning.services.bookings.addresses import End, typed_key
from planning.services.bookings.completion import end_values
from planning.services.bookings.copies import check_return, return_moment, take_over
from planning.services.bookings.forms import BookingForm
from planning.widgets import TimeInput
from planning.wording import day
from routing.files.moments import YEARS
from routing.model.booking import service_day

EARLIER_END = re.compile(r"([0-9]{1,17}) (from|to)")


def copied_from(booking: Booking) -> dict[str, Any]:
    """A position is shown only where no address is, since one that is typed would outlast a change of address."""
    initial = {name: getattr(booking, name) for name in SAME_IN_ENGINE}
    for side in SIDES:
        end = booking.location(side)
        initial |= end_values(side, End(booking, side))
        if end.point and not (end.address or end.postcode or end.place):
            initial |= {f"{side}_lat": end.point.lat, f"{side}_lon": end.point.lon}
    return initial


def is_past(date: dt.date, time: dt.time) -> bool:
    now = timezone.localtime()
    return service_day(date, time) < service_day(now.date(), now.time())


class DeskForm(BookingForm):
    """The booking form as a planner sees it. It questions what the API takes as it comes."""

    return_time = forms.TimeField(
        label=_("With a return at"), required=False, widget=TimeInput(), help_text=_("The pickup for the way back.")
    )
    past_date = forms.BooleanField(label=_("Yes, the ride was on that day"), required=False)
    from_like = forms.CharField(required=False, widget=forms.HiddenInput)
    to_like = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.asks_about_the_past = False
        self.return_at: dt.datetime | None = None
        if self.instance.pk:
            del self.fields["return_time"]
        for name in ("passenger", "phone", "passenger_id"):
            self.fields[name].widget.attrs["data-complete"] = reverse("booking-passengers")
        for side in SIDES:
            url = reverse("booking-addresses", query={"end": side})
            self.fields[f"{side}_address"].widget.attrs |= {"data-complete": url, "data-town": f"{side}_place"}

    def clean(self) -> dict[str, Any]:
        chosen = super().clean() or self.cleaned_data
        date, time = chosen.get("date"), chosen.get("time")
        if date is None or time is None or date.year not in YEARS:
            return chosen
        self.asks_about_the_past = date != self.instance.date and is_past(date, time)
        if self.asks_about_the_past and not chosen.get("past_date"):
            cause = gettext("%(day)s is in the past. Correct the date, or confirm it below.")
            self.add_error("date", cause % {"day": day(date)})
        if (back_at := chosen.get("return_time")) is not None:
            self.return_at = return_moment(date, time, back_at)
            with refusal_on(self):
                check_return(dt.datetime.combine(date, time), self.return_at)
        return chosen

    def booking(self) -> Booking:
        """Unsaved. A new one's end that is still as it was copied or chosen gets the earlier booking's position."""
        for side in () if self.instance.pk else SIDES:
            end, earlier = End(self.instance, side), self._earlier_end(side)
            if earlier and not end.location.point and typed_key(end.location) == typed_key(earlier.location):
                take_over(end, earlier)
        return self.instance

    def _earlier_end(self, side: str) -> End | None:
        named = EARLIER_END.fullmatch(self.cleaned_data[f"{side}_like"])
        booking = named and Booking.objects.filter(pk=named[1], erased_at=None).first()
        return End(booking, named[2]) if named and booking else None


class ReturnForm(forms.Form):
    date = forms.DateField()
    time = forms.TimeField()

    def moment(self, outward: Booking) -> dt.datetime:
        date, time = self.cleaned_data["date"], self.cleaned_data["time"]
        return return_moment(date, outward.time, time) if date == outward.date else dt.datetime.combine(date, time)
