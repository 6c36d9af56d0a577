"""Which passengers should hear that their pickup has moved."""

import datetime as dt
from collections.abc import Collection
from typing import NamedTuple

from django.db import transaction
from django.db.models import Min, Q
from django.utils import timezone

from planning.models import Acceptance, Booking, Plan, Progress, Route, Stop, TellingSettings, ToldTime, User
from planning.services.accounts.history import note
from planning.services.driving.outlooks import outlooks
from routing.errors import InputError, Message
from routing.model.plan import StopKind


class Pickup(NamedTuple):
    """One that is still to come."""

    booking: Booking
    route: Route
    time: dt.datetime  # as expected from the road, or else as published
    is_expected: bool
    told: dt.datetime
    sent: dt.datetime | None  # to the call service

    @property
    def minutes(self) -> int:
        """Later than the passenger was told."""
        return round((self.time - self.told).total_seconds() / 60)


def to_tell(date: dt.date) -> list[Pickup]:
    """Whoever will be waiting, or be fetched, soonest comes first."""
    limit = TellingSettings.current().minutes
    moved = [pickup for pickup in _pickups(date) if abs(pickup.minutes) > limit]
    return sorted(moved, key=lambda pickup: (min(pickup.time, pickup.told), pickup.booking.pk))


def to_send(date: dt.date) -> list[Pickup]:
    """The call service may have passed on what it was sent, so it also hears of a pickup that has moved back."""
    limit = TellingSettings.current().minutes
    heard = (pickup._replace(told=pickup.sent or pickup.told) for pickup in _pickups(date))
    return sorted((pickup for pickup in heard if abs(pickup.minutes) > limit), key=lambda pickup: pickup.time)


@transaction.atomic
def mark_told(booking: Booking, time: dt.datetime, user: User) -> None:
    """`time` is what the passenger heard, which may be out of date already."""
    date = booking.service_day
    if not (first := _first_published(date, [booking.pk])):
        raise InputError(Message("{booking} has had no published route on its day.", booking=booking.reference))
    if abs(time - first[booking.pk]) > dt.timedelta(days=1):
        raise InputError(Message("That time is not on the day of {booking}.", booking=booking.reference))
    told = {"time": time, "told_at": timezone.now(), "username": user.get_username(), "sent_time": None}
    ToldTime.objects.update_or_create(booking=booking, service_day=date, defaults=told)
    words = {"booking": booking.reference, "time": f"{timezone.localtime(time):%H:%M}"}
    note(
        user,
        Message("Told the passenger of {booking} that the pickup is at {time}", **words),
        date=date,
        booking=booking,
    )


def mark_sent(date: dt.date, pickups: Collection[Pickup]) -> None:
    rows = [ToldTime(booking=one.booking, service_day=date, time=one.told, sent_time=one.time) for one in pickups]
    ToldTime.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["booking", "service_day"], update_fields=["sent_time"]
    )


def _pickups(date: dt.date) -> list[Pickup]:
    """Of the routes that can have moved: those of later versions, those on the road, and those with a told time."""
    plans = Plan.objects.filter(service_day=date)
    if (plan := plans.published().first()) is None:
        return []
    told_times = ToldTime.objects.filter(service_day=date)
    told = {row.booking_id: row for row in told_times}
    on_the_road = Progress.objects.filter(service_day=date, watch_from__isnull=False).values("route_code")
    routes = plan.routes.exclude(acceptance=Acceptance.REJECTED)
    ahead = {
        one.stop.pk: one
        for outlook in outlooks(routes.filter(code__in=on_the_road)).values()
        for one in outlook.stops
        if outlook.is_trusted or one.expected is None
    }
    may_have_moved = Q(route__first_version__gt=plans.aggregate(first=Min("version"))["first"])
    may_have_moved |= Q(route__code__in=on_the_road) | Q(booking__in=told_times.values("booking"))
    stops = routes.stops().filter(may_have_moved, kind=StopKind.PICKUP, booking__cancelled_at=None)
    stops = stops.filter(booking__service_day=date)
    coming = {}  # by booking: the last of its pickups, if it was rebooked after a no-show
    for stop in stops.select_related("booking", "route__subcontractor").order_by("time"):
        time = ahead[stop.pk].expected if stop.pk in ahead else stop.time
        if time and (stop.pk in ahead or time > timezone.now()):
            coming[stop.booking_id] = (stop, _whole_minute(time))
    first, pickups = _first_published(date, coming), []
    for key, (stop, time) in coming.items():
        heard = (told[key].time, told[key].sent_time) if key in told else (first[key], None)
        pickups.append(Pickup(stop.booking, stop.route, time, stop.pk in ahead, *heard))
    return pickups


def _first_published(date: dt.date, booking_ids: Collection[int]) -> dict[int, dt.datetime]:
    stops = Stop.objects.filter(booking__in=booking_ids, kind=StopKind.PICKUP, route__first_version__gt=0)
    latest_first = stops.filter(route__plan__service_day=date).order_by("-route__first_version")
    return {key: _whole_minute(time) for key, time in latest_first.values_list("booking", "time")}


def _whole_minute(time: dt.datetime) -> dt.datetime:
    return time.replace(second=0, microsecond=0)
