"""Bringing a plan file up to date with a bookings file."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from routing.day.assembly import checked
from routing.day.journeys import OtherRide
from routing.day.sites import Roads
from routing.day.warnings import with_road_notes, with_warnings
from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.reordering import place_in_order, put_in_order
from routing.editing.repairing import repair
from routing.editing.situation import Situation
from routing.errors import InputError, Message
from routing.model.booking import Booking
from routing.model.fleet import Base, Fleet
from routing.model.place import Point
from routing.model.plan import Plan, Route, StopKind
from routing.review.checker import check_plan, check_route
from routing.review.prices import priced
from routing.review.timing import second_of
from routing.review.violation import STOPS
from routing.roads.road_map import RoadMap


def keep_plan(
    earlier: Plan,
    bookings: Sequence[Booking],
    fleet: Fleet,
    roads: Roads,
    *,
    now: dt.datetime | None = None,
    pinned: Collection[str] = (),
) -> tuple[Plan, Change]:
    """Drop the missing bookings, repair the routes that no longer hold, and place what is in no route."""
    _require_sound(earlier, bookings, pinned)
    situation = Situation(earlier, bookings, fleet, roads, now=now)
    situation.changed.update(_changed(situation))
    editor = Editor(situation, closed=pinned)
    situation.look_up_tours(
        situation.tour(situation.order_of(route), editor.base_of(route))
        for route in earlier.routes
        if _is_whole(situation, route)
    )
    repair(editor, [route.id for route in earlier.routes if not _still_holds(situation, route)])
    planned = {key for route in earlier.routes for key in route.bookings}
    editor = place_in_order(put_in_order(editor), [booking.id for booking in bookings if booking.id not in planned])
    change = editor.change()
    plan = replace(
        with_warnings(change.applied_to(_noted(situation)), bookings),
        shares=fleet.shares,
        map=roads.stamp if isinstance(roads, RoadMap) else None,
    )
    used = {stop.charger.id: stop.charger for route in plan.routes for stop in situation.past(route) if stop.charger}
    fleet = replace(fleet, chargers=tuple((fleet.charger_by_id | used).values()))  # what is past needs no charger now
    for fault in check_plan(priced(plan), bookings, fleet, kept=True):
        if fault.route not in change.route_ids:  # one that has been driven, or a base that now has fewer vehicles
            raise InputError(Message("The earlier plan cannot be kept: {fault}.", fault=str(fault)))
    return checked(plan, bookings, fleet, kept=True), change


def _noted(situation: Situation) -> Plan:
    """The earlier routes with their ferries and far doors, which a plan file need not have."""
    whole = [route for route in situation.plan.routes if _is_whole(situation, route)]
    noted = {route.id: route for route in with_road_notes(whole, situation.bookings.values(), situation.sites)}
    return replace(situation.plan, routes=tuple(noted.get(one.id, one) for one in situation.plan.routes), unplanned=())


def _require_sound(earlier: Plan, bookings: Sequence[Booking], pinned: Collection[str]) -> None:
    if other := next((booking for booking in bookings if booking.service_day != earlier.date), None):
        days = {"planned": str(earlier.date), "booked": str(other.service_day)}
        raise InputError(Message("The earlier plan is of {planned}, but the bookings are of {booked}.", **days))
    if unknown := set(pinned) - {route.id for route in earlier.routes}:
        raise InputError(Message("The earlier plan has no route {route}.", route=min(unknown)))
    keys = [key for route in earlier.routes for key in route.bookings]
    if len(set(keys)) < len(keys) or len({route.id for route in earlier.routes}) < len(earlier.routes):
        raise InputError(Message("The earlier plan has a booking or a route id twice."))
    for route in earlier.routes:
        faults = check_route(route, {}, Base(route.base, route.subcontractor, Point(0, 0), ()), {}, earlier.rules)
        if unsound := next((fault for fault in faults if fault.rule == STOPS), None):
            raise InputError(Message("The earlier plan cannot be kept: {fault}.", fault=str(unsound)))


def _changed(situation: Situation) -> set[str]:
    """A plan file does not hold its bookings, so a change shows only in a ride's length or in a missed window."""
    plan, fresh = situation.plan, situation.sites.rides
    changed = {key for key, ride in plan.rides.items() if key in fresh and fresh[key].paid_m != ride.paid_m}
    stops = [stop for route in plan.routes if not route.overruled for stop in route.stops if stop.booking in fresh]
    for stop in stops:
        has_window = situation.bookings[stop.booking].arrive_by == (stop.kind == StopKind.DROPOFF)
        if has_window and not situation.call_of(stop).allows(second_of(stop)):
            changed.add(stop.booking)
    return changed


def _is_whole(situation: Situation, route: Route) -> bool:
    """Whether all the places that it has still to visit are there."""
    chargers = (stop.charger for stop in route.stops if stop.charger and second_of(stop) >= situation.now)
    has_places = all(map(situation.can_drive, route.bookings)) and all(map(situation.may_charge_at, chargers))
    return has_places and route.base in situation.fleet.base_by_id


def _still_holds(situation: Situation, route: Route) -> bool:
    if not _is_whole(situation, route) or situation.changed.intersection(route.bookings):
        return False
    base, rides = situation.fleet.base_by_id[route.base], situation.plan.rides
    driven = [stop for stop in route.stops if stop.kind != StopKind.BREAK]
    for before, stop in pairwise(driven):
        if second_of(stop) >= situation.now:
            (leg,) = situation.legs([(situation.place_of(before, base), situation.place_of(stop, base))])
            if (stop.drive_s, stop.drive_m) != (leg.drive_s, leg.drive_m):
                return False
    if any(situation.ride(key) != rides[key] for key in route.bookings):
        return False
    faults = check_route(route, situation.bookings, base, rides, situation.rules, kept=True)
    return all(route.overruled and fault.can_be_overruled for fault in faults)


def not_before(
    now: dt.datetime,
    plan: Plan,
    kept: Collection[str],
    bookings: Sequence[Booking],
    fleet: Fleet,
    roads: Roads,
    other_rides: Sequence[OtherRide] = (),
) -> Plan:
    """The search knows no clock, so the rides of its routes that would have had to leave already are placed anew."""
    gone = [route for route in plan.routes if route.id not in kept and route.stops[0].time < now]
    if not gone:
        return plan
    editor = Editor(
        Situation(plan, bookings, fleet, roads, now=now, undriven={r.id for r in gone}),
        closed=kept,
        other_rides=other_rides,
    )
    for route in gone:
        editor.remove(route.id)
    editor = place_in_order(editor, [key for route in gone for key in route.bookings])
    return checked(with_warnings(editor.change().applied_to(plan), bookings), bookings, fleet, kept=True)
