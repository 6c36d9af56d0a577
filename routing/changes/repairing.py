"""Mending a route after a cancellation, a changed booking or a change of the roads. It keeps its id and its firm."""

from collections.abc import Collection
from dataclasses import replace

from routing.changes.editor import Editor
from routing.changes.fitting import Fit, Fitter
from routing.changes.orders import estimate
from routing.changes.placing import from_best_base, insert, place
from routing.changes.situation import Order
from routing.errors import InputError, Message
from routing.model.fleet import Base
from routing.model.plan import Route

UNDER_WAY = Message("The route was already under way, and could no longer keep every rule.")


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
    order, fitter = situation.order_of(route, without=gone + cut_off), editor.fitter(route, whole=True)
    bases = [editor.base_of(route)] if fitter.past else _bases_of(editor, route)
    situation.look_up_among({place for base in bases for place in situation.tour(order, base)})
    fitter = _tolerating_the_unavoidable(fitter, order, bases)
    fit = _mended(fitter, order, bases) if order and bases else None
    while fit is None and (keys := _removable(fitter, order)):
        order, fit = _with_one_ride_less(fitter, order, keys, bases)
    if fit:
        editor.put(fit)
    elif order:  # passengers are aboard, and no road leads on
        return []
    else:
        editor.remove(route.id)
    staying = {call.booking for call in order}
    return [key for key in route.bookings if key not in staying and key not in gone]


def _bases_of(editor: Editor, route: Route) -> list[Base]:
    """Its own first."""
    bases = [base for base in editor.situation.fleet.bases if base.subcontractor == route.subcontractor]
    return sorted(bases, key=lambda base: base.id != route.base)


def _removable(fitter: Fitter, order: Order) -> list[str]:
    return [key for key in dict.fromkeys(call.booking for call in order) if not fitter.situation.has_boarded(key)]


def _less(order: Order, *keys: str) -> Order:
    return tuple(call for call in order if call.booking not in keys)


def _tolerating_the_unavoidable(fitter: Fitter, order: Order, bases: list[Base]) -> Fitter:
    """What would be late even with only the passengers who have boarded is no reason to put anybody out."""
    boarded = _less(order, *_removable(fitter, order))
    if not boarded or (fit := fitter.fit(boarded, bases[0], elastic=True)) is None or not fit.violations:
        return fitter
    earlier = replace(fitter.earlier, overruled=fitter.earlier.overruled or UNDER_WAY)
    return replace(fitter, earlier=earlier, tolerated=[*fitter.tolerated, *fit.violations])


def _mended(fitter: Fitter, order: Order, bases: list[Base]) -> Fit | None:
    """With all its rides: in the same order, or with one ride elsewhere in it, or from another base of the firm."""
    if fit := fitter.fit(order, bases[0]):
        return fit
    fits = [insert(fitter, _less(order, key), bases[0], key) for key in _removable(fitter, order)]
    if reordered := min(filter(None, fits), key=lambda fit: fit.rank, default=None):
        return reordered
    return from_best_base(fitter, order, bases[1:])


def _with_one_ride_less(fitter: Fitter, order: Order, keys: list[str], bases: list[Base]) -> tuple[Order, Fit | None]:
    """A changed booking goes first. If no one ride's going is enough, the one goes that helps most."""
    situation = fitter.situation
    rests = [_less(order, key) for key in [key for key in keys if key in situation.changed] or keys]
    if not (bases and rests[0]):
        return (), None
    fits = [(rest, fit) for rest in rests if (fit := fitter.fit(rest, bases[0]))]
    if fits:
        return min(fits, key=lambda pair: pair[1].rank)
    return min(rests, key=lambda rest: estimate(situation, rest, bases[0])[:2]), None
