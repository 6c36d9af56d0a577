"""What a planner should look at in a plan. Nobody reads every route."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Acceptance, Booking, Plan, Position, Route, Stop, Subcontractor, Unplanned
from planning.services.plans.figures import standings_in
from planning.services.plans.publishing import drift_of
from planning.wording import clock, duration, km, percent
from routing.model.plan import StopKind
from routing.review.fairness import Standing

NEAR_LIMIT_S = 120
LONG_WAIT_ABOARD_S = 10 * 60
LONG_WAIT_EMPTY_S = 45 * 60


@dataclass(frozen=True)
class Finding:
    subject: str
    detail: str
    route: Route | None = None
    booking: Booking | None = None
    firm: Subcontractor | None = None


@dataclass(frozen=True)
class Concern:
    """All findings of one kind."""

    key: str
    label: str
    urgent: bool  # somebody may be left standing
    rows: Any  # a queryset or a list, worst first
    finding: Callable[[Any], Finding]

    def count(self) -> int:
        return len(self.rows) if isinstance(self.rows, list) else self.rows.count()

    def __len__(self) -> int:
        return self.count()

    def __getitem__(self, part: slice) -> list[Finding]:
        return [self.finding(row) for row in self.rows[part]]


def concerns_of(plan: Plan) -> list[Concern]:
    """Most urgent first. Rows are read only when a concern is counted or sliced, so a `Paginator` takes one."""
    stops = Stop.objects.filter(route__plan=plan).select_related("route", "booking")
    pickups, drift = stops.filter(kind=StopKind.PICKUP), drift_of(plan)
    routes = plan.routes.select_related("subcontractor").order_by("starts_at", "code")
    unplanned = (
        plan.unplanned.filter(booking__cancelled_at=None)
        .select_related("booking")
        .order_by("booking__date", "booking__time", "pk")
    )
    moved_on = pickups.filter(~Q(booking_terms=F("booking__terms")) | Q(booking__cancelled_at__isnull=False))
    vague = Q(booking__from_status=Position.APPROXIMATE) | Q(booking__to_status=Position.APPROXIMATE)
    near_limit = pickups.filter(ride_s__gt=F("direct_s")).filter(
        ride_s__gt=F("direct_s") * float(plan.rules.max_ride_factor) - NEAR_LIMIT_S
    )
    waits = stops.filter(Q(aboard__gt=0, wait_s__gte=LONG_WAIT_ABOARD_S) | Q(wait_s__gte=LONG_WAIT_EMPTY_S))
    return [
        Concern("unplanned", _("Unplanned"), True, unplanned, _unplanned),
        Concern("rejected", _("Rejected"), True, routes.filter(acceptance=Acceptance.REJECTED), _rejected),
        Concern("new", _("Booked since"), True, drift.new.order_by("date", "time", "pk"), _new),
        Concern("changed", _("Changed since"), True, moved_on.order_by("time", "pk"), _moved_on),
        Concern("overruled", _("Overruled"), False, routes.exclude(overruled=""), _overruled),
        Concern("approximate", _("Approximate"), False, pickups.filter(vague).order_by("time", "pk"), _approximate),
        Concern(
            "limit",
            _("Near the ride limit"),
            False,
            near_limit.order_by(F("direct_s") - F("ride_s"), "pk"),
            lambda stop: _near_limit(stop, plan),
        ),
        Concern(
            "waits", _("Long waits"), False, waits.order_by("-aboard", "-wait_s", "pk"), lambda stop: _wait(stop, plan)
        ),
        Concern("band", _("Outside the band"), False, _outside_band(plan), _standing),
    ]


def _who(booking: Booking) -> str:
    return f"{booking.passenger} ({booking.reference})" if booking.passenger else booking.reference


def _who_and_when(booking: Booking) -> str:
    towns = f", {booking.from_place} → {booking.to_place}" if booking.from_place and booking.to_place else ""
    return f"{_who(booking)}, {booking.time:%H:%M}{towns}"


def _about(stop: Stop, detail: str) -> Finding:
    return Finding(_who(stop.booking) if stop.booking else stop.get_kind_display(), detail, stop.route, stop.booking)


def _unplanned(ride: Unplanned) -> Finding:
    changed = ride.booking_terms != ride.booking.terms
    reason = _("Changed since, and not planned again yet.") if changed else translate(ride.reason)
    return Finding(_who_and_when(ride.booking), reason, booking=ride.booking)


def _new(booking: Booking) -> Finding:
    return Finding(
        _who(booking),
        _("Booked for %(time)s, and in no route yet.") % {"time": f"{booking.time:%H:%M}"},
        booking=booking,
    )


def _rejected(route: Route) -> Finding:
    return Finding(route.subcontractor.name, route.rejection_reason, route)


def _overruled(route: Route) -> Finding:
    return Finding(route.subcontractor.name, route.overruled, route)


def _moved_on(stop: Stop) -> Finding:
    if stop.booking and stop.booking.cancelled_at:
        return _about(stop, _("Cancelled, but still in its route."))
    return _about(stop, _("Its time, place or needs have changed since it was planned."))


def _approximate(stop: Stop) -> Finding:
    return _about(stop, _("Planned from the middle of a postcode or town, not from the door."))


def _near_limit(stop: Stop, plan: Plan) -> Finding:
    direct_s = stop.direct_s or 0
    times = {"ride": stop.ride_s or 0, "direct": direct_s, "limit": plan.rules.max_ride_factor * direct_s}
    words = {name: duration(seconds) for name, seconds in times.items()}
    return _about(stop, _("Rides %(ride)s; direct is %(direct)s, the limit %(limit)s.") % words)


def _wait(stop: Stop, plan: Plan) -> Finding:
    words = {"wait": duration(stop.wait_s), "time": clock(stop.time, plan)}
    if stop.aboard:
        return _about(stop, _("The vehicle waits %(wait)s with passengers aboard, until %(time)s.") % words)
    return _about(stop, _("The vehicle waits %(wait)s empty, until %(time)s.") % words)


def _outside_band(plan: Plan) -> list[tuple[Subcontractor, Standing]]:
    firms = Subcontractor.objects.in_bulk(field_name="code")
    outside = [(firms[code], standing) for code, standing in standings_in(plan).items() if not standing.inside_band]
    return sorted(outside, key=lambda pair: -abs(pair[1].paid_m - pair[1].target_m))


def _standing(pair: tuple[Subcontractor, Standing]) -> Finding:
    firm, standing = pair
    words = {"paid": km(standing.paid_m), "target": km(standing.target_m), "off": percent(standing.deviation, 1)}
    return Finding(str(firm), _("%(paid)s paid km against a target of %(target)s (%(off)s).") % words, firm=firm)
