"""Where the plan and the day's bookings disagree."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Acceptance, Actual, Booking, Route
from planning.services.plans.findings.concern import Concern, EditKind, Finding, about, who
from planning.services.plans.state import PlannedRide, PlanState, queries
from routing.errors import Message

TAKES_ROUTES = Message("This plan takes their route from passengers who have one.")


def unplanned(state: PlanState) -> Concern:
    def read() -> QuerySet[Booking]:
        return _by_time(state.without_route).prefetch_related(Prefetch("unplanned", state.plan.unplanned.all()))

    return Concern(
        "unplanned", _("Unplanned"), read, _unplanned, lambda: len(state.unplanned), urgent=True, **_way_in(state)
    )


def new(state: PlanState) -> Concern:
    def read() -> QuerySet[Booking]:
        return _by_time(state.without_route.exclude(unplanned__plan=state.plan))

    return Concern("new", _("Booked since"), read, _new, urgent=True, part_of="unplanned", **_way_in(state))


def loses_route(state: PlanState) -> Concern:
    def read() -> QuerySet[Booking]:
        return _with_a_published_route(state, state.unplanned)

    def finding(booking: Booking) -> Finding:
        detail = _("It has a route in %(plan)s, and none in this draft.") % {"plan": state.published}
        return Finding(_who_and_when(booking), detail, booking=booking)

    label = _("Would lose their route")
    return Concern(
        "loses_route", label, read, finding, urgent=True, remedy=EditKind.PLACE, needs_confirmation=TAKES_ROUTES
    )


def into_rejected(state: PlanState) -> Concern:
    def read() -> list[tuple[Booking, Route]]:
        routes = {route.pk: route for route in state.rejected if not route.first_version}
        pickups = queries.pickups_of_routes(routes.keys()) if routes else []
        route_of = {stop.booking_id: routes[stop.route_id] for stop in pickups}
        return [(booking, route_of[booking.pk]) for booking in _with_a_published_route(state, set(route_of))]

    def finding(row: tuple[Booking, Route]) -> Finding:
        booking, route = row
        detail = _("It has a route in %(plan)s, and a rejected one in this draft.") % {"plan": state.published}
        return Finding(_who_and_when(booking), detail, route, booking)

    label, remedy = _("Moved to a rejected route"), EditKind.REASSIGN
    return Concern("into_rejected", label, read, finding, urgent=True, remedy=remedy, needs_confirmation=TAKES_ROUTES)


def changed(state: PlanState) -> Concern:
    def read() -> list[PlannedRide]:
        return sorted([*state.dropped, *state.changed], key=lambda ride: ride.pickup.time)

    def finding(ride: PlannedRide) -> Finding:
        if ride.booking.cancelled_at:
            return about(ride.pickup, _("Cancelled, but still in its route."))
        if ride.booking.pk in state.strays:
            return about(ride.pickup, _("Another route has picked this passenger up."))
        if ride.booking.service_day != state.plan.service_day:
            return about(ride.pickup, _("Moved to another day, but still in its route."))
        return about(ride.pickup, _("Its time, place or needs have changed since it was planned."))

    refusal = Message("Bookings in this plan have been changed or cancelled since it was made.")
    label = _("Changed since")
    return Concern("changed", label, read, finding, urgent=True, remedy=EditKind.REPAIR, needs_confirmation=refusal)


def no_shows(state: PlanState) -> Concern:
    def read() -> list[Actual | PlannedRide]:
        reported = {actual.order_id for actual in state.road.absent}
        return [*state.road.absent, *(ride for ride in state.no_shows if ride.pickup.order_id not in reported)]

    def finding(row: Actual | PlannedRide) -> Finding:
        if isinstance(row, PlannedRide):
            return about(
                row.pickup, _("Cancelled or rebooked too late to change the route. It stays as it was ordered.")
            )
        assert row.booking
        return Finding(who(row.booking), f"{row.route_code}: {row.get_outcome_display()}", booking=row.booking)

    return Concern("no_shows", _("No-shows"), read, finding)


def _way_in(state: PlanState) -> dict[str, Any]:
    """Placing cannot help while every booking without a route lacks a position."""
    if not state.only_unresolved_wait:
        return {"remedy": EditKind.PLACE}
    return {"link": (_("Review the addresses"), f"{reverse('address-queue')}?day={state.plan.service_day}")}


def _with_a_published_route(state: PlanState, ids: set[int]) -> QuerySet[Booking]:
    """Those of these bookings whose published route is not rejected, and would go with this draft."""
    if not (state.plan.is_draft and ids and state.published):
        return Booking.objects.none()
    going = state.published.routes.exclude(pk__in=state.plan.routes).exclude(acceptance=Acceptance.REJECTED)
    pickups = PlanState(state.published).pickups.filter(route__in=going, booking__in=ids)
    return _by_time(Booking.objects.filter(pk__in=list(pickups.values_list("booking", flat=True)), cancelled_at=None))


def _by_time(bookings: QuerySet[Booking]) -> QuerySet[Booking]:
    return bookings.order_by("date", "time", "pk")


def _who_and_when(booking: Booking) -> str:
    towns = f", {booking.from_place} → {booking.to_place}" if booking.from_place and booking.to_place else ""
    return f"{who(booking)}, {booking.time:%H:%M}{towns}"


def _unplanned(booking: Booking) -> Finding:
    if (ride := next(iter(booking.unplanned.all()), None)) is None:
        return _new(booking)
    is_changed = ride.booking_terms != booking.terms
    reason = _("Changed since, and not planned again yet.") if is_changed else translate(ride.reason)
    return Finding(_who_and_when(booking), reason, booking=booking)


def _new(booking: Booking) -> Finding:
    detail = _("Booked for %(time)s, and in no route yet.") % {"time": f"{booking.time:%H:%M}"}
    return Finding(who(booking), detail, booking=booking)
