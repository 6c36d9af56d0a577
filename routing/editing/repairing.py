"""Mending a route after a cancellation, a changed booking or a change of the roads. It keeps its id and its firm."""

from collections.abc import Collection

from routing.editing.editor import Editor
from routing.editing.orders import estimate
from routing.editing.placing import from_best_base, insert, place
from routing.editing.route_builder import Candidate, RouteBuilder, least_bad
from routing.editing.situation import Bases, Order
from routing.errors import InputError, Message
from routing.model.plan import Route


def repair(editor: Editor, route_ids: Collection[str]) -> None:
    """A ride that no longer fits gets a new route. Only a changed booking may join one that is not being repaired."""
    put_out = [key for route_id in route_ids for key in _repair(editor, editor.routes[route_id])]
    free = [key for key in put_out if key in editor.situation.changed]
    place(editor, [key for key in put_out if key not in free], among=route_ids)
    place(editor, free)


def _repair(editor: Editor, route: Route) -> list[str]:
    """Returns the rides that had to leave the route."""
    situation = editor.situation
    gone = [key for key in route.bookings if key not in situation.bookings]
    if boarded := [key for key in gone if situation.has_boarded(key)]:
        raise InputError(Message("{booking} has already been picked up, so it cannot be dropped.", booking=boarded[0]))
    cut_off = [key for key in route.bookings if key not in gone and not situation.can_drive(key)]
    if len(situation.past(route)) == len(route.stops) or any(map(situation.has_boarded, cut_off)):
        return []
    order, builder = situation.order_of(route, without=gone + cut_off), editor.builder(route, whole=True)
    bases = [editor.base_of(route)] if builder.past else _bases_of(editor, route)
    situation.look_up_among({place for base in bases for place in situation.tour(order, base)})
    builder = _tolerating_the_unavoidable(builder, order, bases)
    candidate = _mended(builder, order, bases) if order and bases else None
    while candidate is None and _removable(builder, order):
        order, candidate = _one_ride_less(builder, order, bases)
    if candidate:
        editor.put(candidate)
    elif order:  # passengers are aboard, and no road leads on
        return []
    else:
        editor.remove(route.id)
    staying = {call.booking for call in order}
    return [key for key in route.bookings if key not in staying and key not in gone]


def keep_only_boarded(editor: Editor, route: Route) -> list[str]:
    """A route that is under way ends once those aboard are out. Returns the rides that had to leave it."""
    situation, builder, bases = editor.situation, editor.builder(route, whole=True), [editor.base_of(route)]
    leaving = [key for key in route.bookings if not situation.has_boarded(key)]
    if not all(situation.can_drive(key) for key in route.bookings if key not in leaving):
        return []
    order = situation.order_of(route, without=leaving)
    if not order:
        editor.remove(route.id)
    elif candidate := _tolerating_the_unavoidable(builder, order, bases).build(order, bases[0]):
        editor.put(candidate)
    else:
        return []
    return leaving


def _bases_of(editor: Editor, route: Route) -> Bases:
    """Its own first."""
    bases = [base for base in editor.situation.fleet.bases if base.subcontractor == route.subcontractor]
    return sorted(bases, key=lambda base: base.id != route.base)


def _removable(builder: RouteBuilder, order: Order) -> list[str]:
    return [key for key in dict.fromkeys(call.booking for call in order) if not builder.situation.has_boarded(key)]


def _less(order: Order, *keys: str) -> Order:
    return tuple(call for call in order if call.booking not in keys)


def _tolerating_the_unavoidable(builder: RouteBuilder, order: Order, bases: Bases) -> RouteBuilder:
    """What would be late even with only the passengers who have boarded is no reason to put anybody out."""
    return builder.tolerating(_less(order, *_removable(builder, order)), bases[0]) if bases else builder


def _mended(builder: RouteBuilder, order: Order, bases: Bases) -> Candidate | None:
    """With all its rides: in the same order, or with one ride elsewhere in it, or from another base of the firm."""
    if candidate := builder.build(order, bases[0]):
        return candidate
    reordered = least_bad(insert(builder, _less(order, key), bases[0], key) for key in _removable(builder, order))
    return reordered or from_best_base(builder, order, bases[1:])


def _one_ride_less(builder: RouteBuilder, order: Order, bases: Bases) -> tuple[Order, Candidate | None]:
    """A changed booking goes first. If no one ride's going is enough, the one goes that helps most."""
    situation, keys = builder.situation, _removable(builder, order)
    changed = [key for key in keys if key in situation.changed]
    rests = [_less(order, key) for key in changed or keys]
    if not (bases and rests[0]):
        return (), None
    if best := least_bad(builder.build(rest, bases[0]) for rest in rests):
        return situation.order_of(best.route), best
    return min(rests, key=lambda rest: estimate(situation, rest, bases[0])), None
