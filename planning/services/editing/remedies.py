"""The edits that each deal with all findings of a kind. Nothing here writes."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from planning.models import Acceptance, Booking, Route
from planning.services.accounts.history import named
from planning.services.editing.context import EditContext
from planning.services.plans.findings.clock import overtaken_routes, routes_apart
from planning.services.plans.findings.concern import EditKind
from planning.services.plans.findings.roads import has_other_map, late_routes
from planning.services.plans.findings.warnings import to_reorder
from planning.services.plans.loading import load_routes, ordered_bookings
from planning.services.plans.numbering import rides_by_code
from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.reassigning import reassign
from routing.editing.reordering import place_in_order, put_in_order
from routing.editing.repairing import repair
from routing.errors import InputError, Message


class Edit(NamedTuple):
    action: str  # an `EditKind`
    booking: Booking | None = None  # to move
    route: str = ""  # the code of the route to give, to move to (none is a route of its own), or to repair alone
    firm: str = ""  # the code of the subcontractor to give it to, or whose routes alone are reassigned


class Effect(NamedTuple):
    editor: Editor  # as it was before
    change: Change
    message: Message  # for the record


def refusers(context: EditContext, codes: list[str]) -> dict[str, set[str]]:
    """By route, the subcontractors that have rejected it."""
    rejected = Route.objects.filter(plan__service_day=context.plan.service_day, acceptance=Acceptance.REJECTED)
    firms = defaultdict(set)
    for code, firm in rejected.filter(code__in=codes).values_list("code", "subcontractor__code"):
        firms[code].add(firm)
    return {code: firms[code] for code in codes}


def _place(context: EditContext, edit: Edit) -> Effect:
    if not (waiting := list(context.without_route.filter(erased_at=None).order_by("pk"))):
        raise InputError(Message("Every booking is in a route."))
    editor = context.editor(context.near(waiting), waiting)
    change = place_in_order(editor, [booking.reference for booking in waiting]).change()
    if not (placed := [booking.reference for booking in waiting if booking.reference in change.rides]):
        return Effect(editor, change, Message("Found no place for the new bookings"))
    message = Message("Placed {bookings} in {routes}", bookings=named(placed), routes=_touched(change))
    return Effect(editor, change, message)


def _repair(context: EditContext, edit: Edit) -> Effect:
    codes = sorted(context.stale & {edit.route} or context.stale)
    changed = [ride.booking for ride in context.changed if ride.route.code in codes]
    editor, change = _repaired(context, codes, context.near(changed))
    rides = [ride for ride in (*context.dropped, *context.changed) if ride.route.code in codes]
    numbers = sorted(ride.booking.reference for ride in rides)
    words = {"routes": _touched(change), "bookings": named(numbers)}
    return Effect(editor, change, Message("Repaired {routes} for cancelled or changed {bookings}", **words))


def _reroute(context: EditContext, edit: Edit) -> Effect:
    codes = [delay.route for delay in late_routes(context)]
    if not codes and has_other_map(context.plan):
        return Effect(context.editor([]), Change(), Message("Held every route against the new map"))
    editor, change = _repaired(context, codes, set())
    return Effect(editor, change, Message("Repaired {routes} for the roads of the day", routes=_touched(change)))


def _recharge(context: EditContext, edit: Edit) -> Effect:
    editor, change = _repaired(context, sorted({stop.route.code for stop in context.charges_to_replace}), set())
    return Effect(editor, change, Message("Found other chargers for {routes}", routes=_touched(change)))


def _repaired(context: EditContext, codes: list[str], nearby: set[str]) -> tuple[Editor, Change]:
    if not codes:
        raise InputError(Message("No route needs repair."))
    editor = context.editor({*codes, *nearby})
    trial = editor.fork()
    repair(trial, codes)
    if not (change := put_in_order(trial, editor.situation.changed).change()).route_ids:
        raise InputError(Message("These routes have passengers aboard and no road to go on by. Ring their drivers."))
    return editor, change


def _reorder(context: EditContext, edit: Edit) -> Effect:
    if not (bookings := [clash.pickup.booking for clash in to_reorder(context) if clash.pickup.booking]):
        raise InputError(Message("No route needs repair."))
    editor = context.editor(context.routes_of_passengers(bookings))
    if not (change := put_in_order(editor, [booking.reference for booking in bookings]).change()).route_ids:
        cause = Message(
            "These rides are pinned or under way, and cannot be put in order. Unpin them, or ring the passenger."
        )
        raise InputError(cause)
    return Effect(editor, change, Message("Put passengers' rides in order in {routes}", routes=_touched(change)))


def _reassign(context: EditContext, edit: Edit) -> Effect:
    routes = sorted([*context.rejected, *context.unavailable], key=lambda route: (route.starts_at, route.code))
    if not (codes := [route.code for route in routes if edit.firm in ("", route.subcontractor.code)]):
        raise InputError(Message("No route needs another subcontractor."))
    editor = context.editor(codes)
    trial = editor.fork()
    reassign(trial, refusers(context, codes))
    return Effect(editor, trial.change(), Message("Gave {routes} to others", routes=named(sorted(codes))))


def _catch_up(context: EditContext, edit: Edit) -> Effect:
    """Routes go back to how they were published. Rides that this leaves without a route are placed anew."""
    if not (overtaken := {route.code for route in overtaken_routes(context)}):
        raise InputError(Message("No route needs repair."))
    own = rides_by_code(routes_apart(context.plan, context.published))
    published = rides_by_code(routes_apart(context.published, context.plan))
    codes = _linked(overtaken, [*own.items(), *published.items()])
    restored_rides = {ride for code in codes for ride in published.get(code, ())}
    loose = {ride for code in codes for ride in own.get(code, ())} - restored_rides
    waiting = list(Booking.objects.active().filter(pk__in=loose, service_day=context.plan.service_day))

    editor = context.editor(codes & own.keys() | context.near(waiting), waiting)
    trial = editor.fork()
    for code in codes & own.keys():
        trial.remove(code)
    change = place_in_order(trial, [booking.reference for booking in waiting]).change()
    if context.published:
        earlier, back = EditContext(context.published), codes & published.keys()
        restored = load_routes(earlier, back)
        context.bookings |= ordered_bookings(earlier, back)
        context.fixed_bases |= {route.code: route.base_point for route in earlier.plan.routes.filter(code__in=back)}
        change = replace(change, after=(*change.after, *restored.routes), rides={**change.rides, **restored.rides})
    return Effect(editor, change, Message("Caught up with the clock in {routes}", routes=_touched(change)))


def _linked(codes: set[str], routes: list[tuple[str, frozenset[int]]]) -> set[str]:
    """With the routes that these have exchanged rides with, which can only go back together."""
    while True:
        rides = {ride for code, own in routes if code in codes for ride in own}
        if not (more := {code for code, own in routes if own & rides} - codes):
            return codes
        codes = codes | more


def _touched(change: Change) -> str:
    return named(sorted(change.route_ids))


REMEDIES: dict[str, Callable[[EditContext, Edit], Effect]] = {  # in the order in which to apply them all
    EditKind.CATCH_UP: _catch_up,
    EditKind.REASSIGN: _reassign,
    EditKind.REPAIR: _repair,
    EditKind.RECHARGE: _recharge,
    EditKind.REROUTE: _reroute,
    EditKind.PLACE: _place,
    EditKind.REORDER: _reorder,
}
