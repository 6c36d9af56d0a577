"""Finding a place for a ride that is in no route."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from routing.changes.change import Change
from routing.changes.editor import Editor
from routing.changes.fitting import Fit, Fitter
from routing.changes.nearby import SHORTLIST, nearby_routes, track_of
from routing.changes.orders import Estimate, estimate, insertions
from routing.changes.situation import Order, Situation
from routing.day.reasons import no_free_vehicle, why_not_even_alone
from routing.errors import Message
from routing.model.fleet import Base
from routing.model.plan import Cause, Route, Unplanned

MOST_OPTIONS = 5
ELASTIC_TRIALS = 6


def options(editor: Editor, key: str, most: int = MOST_OPTIONS) -> list[Change]:
    """The best places that keep every rule, least added time first. A route of its own is always among them."""
    if not editor.situation.can_drive(key):
        return []
    alone = own_route(editor, key)
    fits = _best_insertions(editor, key, _open_routes(editor, key), most - bool(alone))
    changes = [editor.fork().put(fit).change() for fit in [*fits, *filter(None, [alone])]]
    return sorted(changes, key=lambda change: change.added_s)


def place(editor: Editor, keys: Iterable[str], among: Collection[str] | None = None) -> None:
    """Give each its best place, or list it as unplanned. With `among`, only those routes and new ones may take it."""
    situation, known = editor.situation, set(editor.routes)
    for key in sorted(keys, key=lambda key: (situation.bookings[key].date, situation.bookings[key].time, key)):
        fits: list[Fit] = []
        if situation.can_drive(key):
            allowed = None if among is None else {*among, *(editor.routes.keys() - known)}
            fits = _best_insertions(editor, key, _open_routes(editor, key, allowed), 1)
            fits += filter(None, [own_route(editor, key)])
        if fits:
            editor.put(min(fits, key=lambda fit: _added_s(editor, fit)))
        else:
            editor.leave_out(why_unplanned(editor, key))


def own_route(editor: Editor, key: str, *, elastic: bool = False) -> Fit | None:
    situation = editor.situation
    return from_best_base(editor.fitter(), situation.calls(key), situation.fleet.available_bases, elastic=elastic)


def from_best_base(fitter: Fitter, order: Order, bases: Sequence[Base], *, elastic: bool = False) -> Fit | None:
    situation = fitter.situation
    situation.look_up_tours(situation.tour(order, base) for base in bases)
    ranked = sorted(((estimate(situation, order, base), base) for base in bases), key=lambda pair: pair[0][:2])
    best: Fit | None = None
    for guess, base in ranked:
        if best and guess.duration_s >= best.route.operating_s:
            break
        in_time = fitter.past or situation.now + _out_s(situation, base, order) <= order[0].latest
        if in_time and (fitter.tolerated or not guess.excess_s) and (fit := fitter.fit(order, base)):
            best = fit if best is None or fit.route.operating_s < best.route.operating_s else best
    if best or not elastic:
        return best
    soonest = sorted(bases, key=lambda base: _out_s(situation, base, order))
    trials = dict.fromkeys(base.id for base in [*(base for _, base in ranked[:ELASTIC_TRIALS]), *soonest[:2]])
    return _least_bad(fitter.fit(order, situation.fleet.base_by_id[base], elastic=True) for base in trials)


def insert(fitter: Fitter, order: Order, base: Base, key: str, *, elastic: bool = False) -> Fit | None:
    """The shortest route with one more ride. If none keeps the rules, `elastic` gives the least bad one."""
    situation = fitter.situation
    situation.look_up_among({*situation.tour((*order, *situation.calls(key)), base)})
    orders = insertions(situation, fitter.earlier, order, key, in_time=not (elastic or fitter.tolerated))
    guesses = sorted((estimate(situation, one, base) for one in orders), key=lambda guess: guess[:2])
    best = _shortest(fitter, base, [guess for guess in guesses if not guess.excess_s])
    if best or not (elastic or fitter.tolerated):
        return best
    best = _least_bad(fitter.fit(guess.order, base, elastic=True) for guess in islice(guesses, ELASTIC_TRIALS))
    return best if best and (elastic or not best.violations) else None


def why_unplanned(editor: Editor, key: str) -> Unplanned:
    situation, booking = editor.situation, editor.situation.bookings[key]
    if not situation.can_drive(key):
        return next(entry for entry in situation.sites.unreachable if entry.booking == key)
    bases, order = situation.fleet.available_bases, situation.calls(key)
    anytime = replace(editor.fitter(), situation=situation.without_clock())
    if from_best_base(anytime, order, bases):
        return Unplanned(key, Cause.TOO_LATE, Message("No vehicle can still be there in time."))
    if from_best_base(replace(anytime, taken=Counter()), order, bases):
        return no_free_vehicle(booking)
    trips = [
        (base, _out_s(situation, base, order), situation.leg(order[1].place, situation.home(base)).seconds)
        for base in bases
    ]
    return why_not_even_alone(booking, situation.ride(key), situation.rules, trips)


def _open_routes(editor: Editor, key: str, allowed: Collection[str] | None = None) -> list[Route]:
    situation = editor.situation
    bases = {base.id: base for base in situation.fleet.available_bases}
    routes = [
        route
        for route in editor.routes.values()
        if (allowed is None or route.id in allowed) and route.base in bases
        if route.id not in editor.closed and not route.overruled and all(map(situation.can_drive, route.bookings))
    ]
    if len(routes) <= SHORTLIST:
        return routes
    track = [mark for route in routes for mark in track_of(route, situation.bookings, bases[route.base])]
    return [editor.routes[code] for code in nearby_routes(track, situation.bookings[key], situation.rules)]


def _best_insertions(editor: Editor, key: str, routes: Sequence[Route], most: int) -> list[Fit]:
    """At most one for each route. Timetables are made only for the routes whose estimate can still win."""
    situation = editor.situation
    trials = [
        (route, order)
        for route in routes
        for order in insertions(situation, route, situation.order_of(route), key, in_time=True)
    ]
    situation.look_up(
        pair for route, order in trials for pair in pairwise(situation.tour(order, editor.base_of(route)))
    )
    guesses: dict[str, list[Estimate]] = {}
    for route, order in trials:
        if not (guess := estimate(situation, order, editor.base_of(route))).excess_s:
            guesses.setdefault(route.id, []).append(guess)
    least_added_s = {
        code: min(g.duration_s for g in own) - editor.routes[code].operating_s for code, own in guesses.items()
    }
    fits: list[Fit] = []
    for code in sorted(guesses, key=least_added_s.__getitem__):
        if len(fits) == most and (not fits or least_added_s[code] >= _added_s(editor, fits[-1])):
            break
        route = editor.routes[code]
        if fit := _shortest(editor.fitter(route), editor.base_of(route), guesses[code]):
            fits = sorted([*fits, fit], key=lambda fit: _added_s(editor, fit))[:most]
    return fits


def _shortest(fitter: Fitter, base: Base, guesses: Iterable[Estimate]) -> Fit | None:
    best: Fit | None = None
    for guess in sorted(guesses, key=lambda guess: guess.duration_s):
        if best and guess.duration_s >= best.route.operating_s:
            break
        if fitter.may_last(guess.order, guess.duration_s) and (fit := fitter.fit(guess.order, base)):
            best = fit if best is None or fit.route.operating_s < best.route.operating_s else best
    return best


def _least_bad(fits: Iterable[Fit | None]) -> Fit | None:
    return min(filter(None, fits), key=lambda fit: fit.rank, default=None)


def _added_s(editor: Editor, fit: Fit) -> int:
    earlier = editor.routes.get(fit.route.id)
    return fit.route.operating_s - (earlier.operating_s if earlier else 0)


def _out_s(situation: Situation, base: Base, order: Order) -> int:
    return situation.leg(situation.home(base), order[0].place).seconds
