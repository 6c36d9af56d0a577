"""What an edit would do. Nothing here writes."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from planning.models import Booking, Plan, Route
from planning.services.editing.context import EditContext
from planning.services.editing.remedies import REMEDIES, Edit, refusers
from planning.services.plans.figures import standings_in
from planning.services.plans.findings.concern import EditKind
from routing.editing import by_hand, placing
from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.reordering import put_in_order
from routing.errors import InputError, Message, Problem
from routing.model import plan as engine
from routing.model.rules import Rules
from routing.review.fairness import Standing
from routing.review.prices import fee_cents, under_threshold

FIRST_TRIED, WIDENING = 50, 4  # routes, and how many times as many next


class FullFee(NamedTuple):
    route: str
    hourly_paid_km: float
    extra_cents: int


@dataclass(frozen=True)
class Proposal:
    """An edit with its effect, not yet applied."""

    context: EditContext
    edit: Edit
    editor: Editor  # as it was before
    change: Change
    message: Message  # for the record

    @property
    def plan(self) -> Plan:
        return self.context.plan

    @cached_property
    def shares(self) -> list[tuple[Standing, Standing]]:
        """Before and after, for each firm whose paid km changes."""
        added_m = self.change.added_paid_m(self.editor.situation.plan)
        before, after = standings_in(self.plan, dict.fromkeys(added_m, 0)), standings_in(self.plan, added_m)
        return [(before[code], after[code]) for code in sorted(added_m) if added_m[code]]

    @cached_property
    def at_full_fee(self) -> list[FullFee]:
        """The routes that this takes under the hourly threshold, where they lose their discount."""
        rules, found = self.plan.rules, []
        before = {route.id: route for route in self.change.before}
        for route in self.change.after:
            paid_m, earlier = sum(self.change.rides[key].paid_m for key in route.bookings), before.get(route.id)
            was_under = earlier and _is_under(earlier, self.editor.situation.plan.paid_m(earlier), rules)
            if _is_under(route, paid_m, rules) and not was_under:
                discounted = fee_cents(
                    rules, rides=len(route.bookings), paid_m=paid_m, driven_m=route.driven_m, operating_s=0
                )
                found.append(FullFee(route.id, 3.6 * paid_m / route.operating_s, route.fee_cents - discounted))
        return [fee for fee in found if fee.extra_cents]  # a poorly combined route has no discount to lose

    @property
    def lost_discount_cents(self) -> int:
        return sum(fee.extra_cents for fee in self.at_full_fee)

    @cached_property
    def rejected_before(self) -> bool:
        """The route is given to a subcontractor that has rejected it in some version."""
        is_given = self.edit.action == EditKind.GIVE
        return is_given and self.edit.firm in refusers(self.context, [self.edit.route])[self.edit.route]

    @property
    def own_risk(self) -> float | None:
        """That the moved ride is late."""
        return self.change.late_risks.get(self.edit.booking.reference) if self.edit.booking else None

    @property
    def worst_other_risk(self) -> float | None:
        own = self.edit.booking.reference if self.edit.booking else None
        return max((risk for key, risk in self.change.late_risks.items() if key != own), default=None)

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
        editor = _by_hand(context.editor(codes | context.routes_of_passengers([booking]), [booking]))
        roomy = _with_room_for(editor, booking.reference)
        trial = roomy if not edit.route or edit.route in roomy.routes else editor
        return _moved(context, editor, booking, by_hand.move(trial, booking.reference, edit.route or None))
    if edit.action == EditKind.GIVE:
        route = _route(plan, edit.route)
        editor = _by_hand(context.editor(_editable(context, route)))
        return _given(context, editor, by_hand.give(editor, route.code, edit.firm))
    return Proposal(context, edit, *REMEDIES[edit.action](context, edit))


def options(plan: Plan, booking: Booking, most: int = placing.MOST_OPTIONS) -> list[Proposal]:
    """The best places for a ride, least added time and risk first. Raises the reason if there is none."""
    context, key = EditContext(plan), booking.reference
    source = _editable(context, context.route_of(_movable(context, booking)))
    editor, rest, changes = _best_places(context, booking, source, most)
    is_delayed = any(editor.situation.delay_s(editor.routes[code]) for code in source)
    if not changes:
        if not is_delayed:
            raise InputError(placing.why_unplanned(editor, key).reason)
        changes = [by_hand.move(editor, key, None)]  # too late as well, but perhaps less so
    was_alone = any(code not in rest.routes for code in source) and not is_delayed
    found = [_moved(context, editor, booking, change) for change in changes]
    return [proposal for proposal in found if proposal.edit.route or not was_alone]


def offers(plan: Plan, code: str) -> list[Proposal]:
    """The next best firms for a route, without those that have rejected it."""
    context = EditContext(plan)
    route = _route(plan, code)
    editor = _by_hand(context.editor(_editable(context, route)))
    but_not = refusers(context, [route.code])[route.code]
    return [_given(context, editor, change) for change in by_hand.offers(editor, route.code, but_not)]


def _best_places(
    context: EditContext, booking: Booking, source: set[str], most: int
) -> tuple[Editor, Editor, list[Change]]:
    """Among all routes: more are loaded until none of the others can win. The second editor is without the ride."""
    key, prospects, count = booking.reference, context.prospects(booking), FIRST_TRIED
    own = source | context.routes_of_passengers([booking])
    while True:
        editor = _by_hand(context.editor({*islice(prospects, count), *own}, [booking]))
        rest = by_hand.without(_with_room_for(editor, key), key)
        rest.closed = rest.closed | source | (rest.routes.keys() - editor.routes.keys())
        changes = placing.options(rest, key, most)
        to_beat_s = placing.to_beat_s(rest, key, changes, most)
        if (may_win := sum(least_s < to_beat_s for least_s in prospects.values())) <= count:
            return editor, rest, changes
        count = min(may_win, WIDENING * count)


def _by_hand(editor: Editor) -> Editor:
    editor.waives_threshold = True
    return editor


def _with_room_for(editor: Editor, key: str) -> Editor:
    """A new ride may need its passenger's other rides to go sooner or later."""
    return editor if editor.route_of(key) else put_in_order(editor, [key])


def _is_under(route: engine.Route, paid_m: int, rules: Rules) -> bool:
    return len(route.bookings) > 1 and under_threshold(rules, paid_m=paid_m, operating_s=route.operating_s)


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


def _moved(context: EditContext, editor: Editor, booking: Booking, change: Change) -> Proposal:
    key = booking.reference
    source, target = editor.route_of(key), next(route for route in change.after if key in route.bookings)
    names = {"booking": key, "route": target.id}
    if source is None:
        message = Message("Placed {booking} in {route}", **names)
    else:
        message = Message("Moved {booking} from {source} to {route}", source=source.id, **names)
    edit = Edit(EditKind.MOVE, booking, target.id if target.id in editor.routes else "")
    return Proposal(context, edit, editor, change, message)


def _given(context: EditContext, editor: Editor, change: Change) -> Proposal:
    (before,), (after,) = change.before, change.after
    firms = {"source": before.subcontractor, "firm": after.subcontractor}
    message = Message("Gave {route} from {source} to {firm}", route=after.id, **firms)
    return Proposal(context, Edit(EditKind.GIVE, None, after.id, after.subcontractor), editor, change, message)
