"""What an edit would do. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models import Acceptance, Booking, Plan, Route
from planning.services.accounts.history import named
from planning.services.editing.context import EditContext
from planning.services.editing.lateness import late_routes
from planning.services.plans.figures import standings_in
from routing.editing import by_hand, placing
from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.repairing import repair
from routing.errors import InputError, Message, Problem
from routing.review.fairness import Standing


class EditKind(models.TextChoices):
    MOVE = "move", _("Move a ride")
    GIVE = "give", _("Give a route to another subcontractor")
    PLACE = "place", _("Place all new bookings")
    REPAIR = "repair", _("Repair after cancellations and changes")
    REROUTE = "reroute", _("Repair the late routes")


@dataclass(frozen=True)
class Edit:
    action: str  # a `EditKind`
    booking: Booking | None = None  # to move
    route: str = ""  # the code of the route to give, or to move to; none is a route of its own
    firm: str = ""  # the code of the firm to give it to


@dataclass(frozen=True)
class Proposal:
    """An edit with its effect, not yet applied."""

    plan: Plan
    edit: Edit
    editor: Editor  # as it was before
    change: Change
    message: Message  # for the record

    @cached_property
    def shares(self) -> list[tuple[Standing, Standing]]:
        """Before and after, for each firm whose paid km changes."""
        added_m = self.change.added_paid_m(self.editor.situation.plan)
        before, after = standings_in(self.plan, dict.fromkeys(added_m, 0)), standings_in(self.plan, added_m)
        return [(before[code], after[code]) for code in sorted(added_m) if added_m[code]]

    @property
    def longest_shift_s(self) -> int:
        """The most that another passenger's pickup moves."""
        own = self.edit.booking.reference if self.edit.booking else None
        return max((abs(moved) for key, moved in self.change.moved_pickups_s.items() if key != own), default=0)


def propose(plan: Plan, edit: Edit) -> Proposal:
    context = EditContext(plan)
    if edit.action == EditKind.MOVE:
        booking = _movable(context, edit.booking)
        codes = _editable(context, context.route_of(booking), _route(plan, edit.route) if edit.route else None)
        editor = context.editor(codes, [booking])
        return _moved(plan, editor, booking, by_hand.move(editor, booking.reference, edit.route or None))
    if edit.action == EditKind.GIVE:
        route = _route(plan, edit.route)
        editor = context.editor(_editable(context, route))
        return _given(plan, editor, by_hand.give(editor, route.code, edit.firm))
    if edit.action == EditKind.PLACE:
        return _place_all(context, edit)
    return _repair_all(context, edit)


def options(plan: Plan, booking: Booking) -> list[Proposal]:
    """The best places for a ride, least added time first. Raises the reason if there is none."""
    context, key = EditContext(plan), booking.reference
    source = _editable(context, context.route_of(_movable(context, booking)))
    editor = context.editor(context.near([booking]) | source, [booking])
    rest = by_hand.without(editor, key)
    rest.closed = rest.closed | source
    if not (changes := placing.options(rest, key)):
        raise InputError(placing.why_unplanned(editor, key).reason)
    was_alone = any(code not in rest.routes for code in source)
    found = [_moved(plan, editor, booking, change) for change in changes]
    return [proposal for proposal in found if proposal.edit.route or not was_alone]


def offers(plan: Plan, code: str) -> list[Proposal]:
    """The next best firms for a route, without those that have rejected it."""
    context = EditContext(plan)
    route = _route(plan, code)
    editor = context.editor(_editable(context, route))
    refused = Route.objects.filter(plan__service_day=plan.service_day, code=route.code, acceptance=Acceptance.REJECTED)
    but_not = set(refused.values_list("subcontractor__code", flat=True))
    return [_given(plan, editor, change) for change in by_hand.offers(editor, route.code, but_not)]


def _route(plan: Plan, code: str) -> Route:
    if (route := plan.routes.filter(code=code).first()) is None:
        raise InputError(Problem(Message("This plan has no route {route}.", route=code)))
    return route


def _movable(context: EditContext, booking: Booking | None) -> Booking:
    if booking is None:
        raise InputError(Message("Say which booking to move."))
    if booking.cancelled_at or booking.erased_at or booking.service_day != context.plan.service_day:
        raise InputError(Message("{booking} is cancelled, or of another day.", booking=booking.reference))
    return booking


def _editable(context: EditContext, *routes: Route | None) -> set[str]:
    for route in filter(None, routes):
        if route.pinned:
            raise InputError(Message("Route {route} is pinned. Unpin it first.", route=route.code))
        if route.code in context.stale:
            raise InputError(
                Message("Route {route} has a cancelled or changed booking. Repair it first.", route=route.code)
            )
    return {route.code for route in routes if route}


def _moved(plan: Plan, editor: Editor, booking: Booking, change: Change) -> Proposal:
    key = booking.reference
    source, target = editor.route_of(key), next(route for route in change.after if key in route.bookings)
    names = {"booking": key, "route": target.id}
    if source is None:
        message = Message("Placed {booking} in {route}", **names)
    else:
        message = Message("Moved {booking} from {source} to {route}", source=source.id, **names)
    edit = Edit(EditKind.MOVE, booking, target.id if target.id in editor.routes else "")
    return Proposal(plan, edit, editor, change, message)


def _given(plan: Plan, editor: Editor, change: Change) -> Proposal:
    (before,), (after,) = change.before, change.after
    firms = {"source": before.subcontractor, "firm": after.subcontractor}
    message = Message("Gave {route} from {source} to {firm}", route=after.id, **firms)
    return Proposal(plan, Edit(EditKind.GIVE, None, after.id, after.subcontractor), editor, change, message)


def _place_all(context: EditContext, edit: Edit) -> Proposal:
    if not (waiting := list(context.waiting())):
        raise InputError(Message("Every booking is in a route."))
    editor = context.editor(context.near(waiting), waiting)
    trial = editor.fork()
    placing.place(trial, [booking.reference for booking in waiting])
    change = trial.change()
    placed = [booking.reference for booking in waiting if booking.reference in change.rides]
    message = Message("Placed {bookings} in {routes}", bookings=named(placed), routes=_touched(change))
    return Proposal(
        context.plan, edit, editor, change, message if placed else Message("Found no place for the new bookings")
    )


def _repair_all(context: EditContext, edit: Edit) -> Proposal:
    for_roads = edit.action == EditKind.REROUTE
    codes: Sequence[str] = [delay.route for delay in late_routes(context)] if for_roads else sorted(context.stale)
    if not codes:
        raise InputError(Message("No route needs repair."))
    day = Booking.objects.filter(service_day=context.plan.service_day)
    changed = [] if for_roads else list(day.filter(reference__in=context.changed))
    editor = context.editor({*codes, *context.near(changed)})
    trial = editor.fork()
    repair(trial, codes)
    if not (change := trial.change()).route_ids:
        raise InputError(Message("These routes have passengers aboard and no road to go on by. Ring their drivers."))
    if for_roads:
        message = Message("Repaired {routes} for the roads of the day", routes=_touched(change))
    else:
        bookings = named(sorted(context.dropped | context.changed))
        message = Message(
            "Repaired {routes} for cancelled or changed {bookings}", routes=_touched(change), bookings=bookings
        )
    return Proposal(context.plan, edit, editor, change, message)


def _touched(change: Change) -> str:
    return named(sorted(change.route_ids))
