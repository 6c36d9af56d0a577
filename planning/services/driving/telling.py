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
        return _minutes(self.time - self.told)


class Coming(NamedTuple):
    """A `Pickup` before its booking and route are read, which few need."""

    route_id: int
    time: dt.datetime
    is_expected: bool


def to_tell(date: dt.date) -> list[Pickup]:
    """Whoever will be waiting, or be fetched, soonest comes first."""
    return sorted(_moved(date, since_sent=False), key=lambda pickup: (min(pickup.time, pickup.told), pickup.booking.pk))


def to_send(date: dt.date) -> list[Pickup]:
    """The call service may have passed on what it was sent, so it also hears of a pickup that has moved back."""
    return sorted(_moved(date, since_sent=True), key=lambda pickup: pickup.time)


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


def _moved(date: dt.date, *, since_sent: bool) -> list[Pickup]:
    coming, limit = _coming(date), TellingSettings.current().minutes
    told, sent = _first_published(date, coming), {}
    for key, time, sent_time in ToldTime.objects.filter(service_day=date).values_list("booking", "time", "sent_time"):
        told[key], sent[key] = (sent_time if since_sent and sent_time else time), sent_time
    moved = {key: one for key, one in coming.items() if abs(_minutes(one.time - told[key])) > limit}
    bookings = Booking.objects.in_bulk(moved)
    routes = Route.objects.select_related("subcontractor").in_bulk({one.route_id for one in moved.values()})
    return [
        Pickup(bookings[key], routes[one.route_id], one.time, one.is_expected, told[key], sent.get(key))
        for key, one in moved.items()
    ]


def _coming(date: dt.date) -> dict[int, Coming]:
    """By booking, those that can have moved: in routes of later versions or on the road, and with a told time."""
    plans = Plan.objects.filter(service_day=date)
    if (plan := plans.published().first()) is None:
        return {}
    told_times = ToldTime.objects.filter(service_day=date)
    on_the_road = Progress.objects.filter(service_day=date, watch_from__isnull=False).values("route_code")
    routes = plan.routes.exclude(acceptance=Acceptance.REJECTED)
    followed = {route.pk: outlook for route, outlook in outlooks(routes.filter(code__in=on_the_road)).items()}
    may_have_moved = Q(route__first_version__gt=plans.aggregate(first=Min("version"))["first"])
    may_have_moved |= Q(route__code__in=on_the_road) | Q(booking__in=told_times.values("booking"))
    stops = routes.stops().filter(may_have_moved, kind=StopKind.PICKUP, booking__cancelled_at=None)
    stops = stops.filter(booking__service_day=date)
    coming, now = {}, timezone.now()
    rows = stops.order_by("time").values_list("booking", "route", "position", "time")
    for booking_id, route_id, position, planned in rows:  # the last counts, of one that is rebooked after a no-show
        if (outlook := followed.get(route_id)) and position < outlook.made:
            continue
        if outlook and outlook.is_trusted and (ahead := outlook.coming.get(position)):
            coming[booking_id] = Coming(route_id, _whole_minute(ahead.expected), is_expected=True)
        elif planned > now:
            coming[booking_id] = Coming(route_id, _whole_minute(planned), is_expected=False)
    return coming


def _first_published(date: dt.date, booking_ids: Collection[int]) -> dict[int, dt.datetime]:
    stops = Stop.objects.filter(booking__in=booking_ids, kind=StopKind.PICKUP, route__first_version__gt=0)
    latest_first = stops.filter(route__plan__service_day=date).order_by("-route__first_version")
    return {key: _whole_minute(time) for key, time in latest_first.values_list("booking", "time")}


def _minutes(span: dt.timedelta) -> int:
    return round(span.total_seconds() / 60)


def _whole_minute(time: dt.datetime) -> dt.datetime:
    return time.replace(second=0, microsecond=0)
