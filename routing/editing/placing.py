"""Finding a place for a ride that is in no route."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from routing.day.reasons import no_free_vehicle, why_not_even_alone
from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.nearby import SHORTLIST, nearby_routes, track_of
from routing.editing.orders import estimate, insertions
from routing.editing.route_builder import Candidate, RouteBuilder, cost_s, least_bad
from routing.editing.situation import Bases, Order, Situation
from routing.errors import Message
from routing.model.fleet import Base
from routing.model.plan import Cause, Route, Unplanned

MOST_OPTIONS = 5
ELASTIC_TRIALS = 6


def options(editor: Editor, key: str, most: int = MOST_OPTIONS) -> list[Change]:
    """The best places that keep every rule, least added cost first. A route of its own is always among them."""
    return [editor.fork().put(one).change() for one in _places_for(editor, key, most, _open_routes(editor))]


def to_beat_s(editor: Editor, key: str, found: Sequence[Change], most: int) -> float:
    """What another route may add at most, to be among these `options`."""
    taken = [route for change in found for route in change.after if key in route.bookings and route.id in editor.routes]
    added_s = (cost_s(route, editor.situation.rules) - _cost_now_s(editor, route.id) for route in taken)
    return max(added_s, default=math.inf) if len(found) >= most else math.inf


def place(editor: Editor, keys: Iterable[str], among: Collection[str] | None = None) -> None:
    """Give each its best place, or list it as unplanned. With `among`, only those routes and new ones may take it."""
    situation, known = editor.situation, set(editor.routes)
    for key in sorted(keys, key=lambda key: (situation.bookings[key].date, situation.bookings[key].time, key)):
        allowed = None if among is None else {*among, *(editor.routes.keys() - known)}
        if candidates := _places_for(editor, key, 1, _nearest(editor, key, _open_routes(editor, allowed))):
            editor.put(candidates[0])
        else:
            editor.leave_out(why_unplanned(editor, key))


def _places_for(editor: Editor, key: str, most: int, routes: Sequence[Route]) -> list[Candidate]:
    if not editor.situation.can_drive(key):
        return []
    alone = [candidate] if (candidate := own_route(editor, key)) else []
    shared = _best_insertions(editor, key, routes, max(1, most - len(alone)))
    return sorted(shared + alone or _out_of_turn(editor, key), key=lambda candidate: _added_s(editor, candidate))


def own_route(editor: Editor, key: str, *, elastic: bool = False) -> Candidate | None:
    situation = editor.situation
    return from_best_base(editor.builder(), situation.calls(key), situation.fleet.available_bases, elastic=elastic)


def _out_of_turn(editor: Editor, key: str) -> list[Candidate]:
    """A last resort. It is better to warn of an overlap with the passenger's other ride than to send no taxi."""
    situation, builder = editor.situation, editor.builder()
    if key not in editor.journeys.by_booking:
        return []
    builder = replace(builder, turns=replace(builder.turns, binding=False))
    return list(filter(None, [from_best_base(builder, situation.calls(key), situation.fleet.available_bases)]))


def from_best_base(builder: RouteBuilder, order: Order, bases: Bases, *, elastic: bool = False) -> Candidate | None:
    situation = builder.situation
    situation.look_up_tours(situation.tour(order, base) for base in bases)
    ranked = sorted(((estimate(situation, order, base), base) for base in bases), key=lambda pair: pair[0])
    best: Candidate | None = None
    for guess, base in ranked:
        if best and guess.duration_s >= best.cost_s:
            break
        in_time = builder.past or situation.now + _out_s(situation, base, order) <= order[0].latest
        if in_time and (builder.tolerated or not guess.excess_s) and (candidate := builder.build(order, base)):
            best = _cheaper(best, candidate)
    if best or not elastic:
        return best
    soonest = sorted(bases, key=lambda base: _out_s(situation, base, order))
    trials = {base.id: base for _, base in ranked[:ELASTIC_TRIALS]} | {base.id: base for base in soonest[:2]}
    return least_bad(builder.build(order, base, elastic=True) for base in trials.values())


def insert(builder: RouteBuilder, order: Order, base: Base, key: str, *, elastic: bool = False) -> Candidate | None:
    """The cheapest route with one more ride. If none keeps the rules, `elastic` gives the least bad one."""
    situation = builder.situation
    situation.look_up_among({*situation.tour((*order, *situation.calls(key)), base)})
    orders = insertions(situation, builder.earlier, order, key, in_time=not (elastic or builder.tolerated))
    guesses = {one: estimate(situation, one, base) for one in orders}
    best = _cheapest(builder, base, {one: guess.duration_s for one, guess in guesses.items() if not guess.excess_s})
    if best or not (elastic or builder.tolerated):
        return best
    trials = sorted(guesses, key=guesses.__getitem__)[:ELASTIC_TRIALS]
    best = least_bad(builder.build(one, base, elastic=True) for one in trials)
    return best if best and (elastic or not best.violations) else None


def why_unplanned(editor: Editor, key: str) -> Unplanned:
    situation, booking = editor.situation, editor.situation.bookings[key]
    if not situation.can_drive(key):
        return next(entry for entry in situation.sites.unreachable if entry.booking == key)
    bases, order = situation.fleet.available_bases, situation.calls(key)
    anytime = replace(editor.builder(), situation=situation.without_clock())
    if from_best_base(anytime, order, bases):
        return too_late(key)
    if from_best_base(replace(anytime, taken=Counter()), order, bases):
        return no_free_vehicle(booking)
    trips = [(base, _out_s(situation, base, order), situation.visits(order, base)[-1].drive_s) for base in bases]
    return why_not_even_alone(booking, situation.ride(key), situation.rules, trips)


def too_late(key: str) -> Unplanned:
    return Unplanned(key, Cause.TOO_LATE, Message("No vehicle can still be there in time."))


def _open_routes(editor: Editor, allowed: Collection[str] | None = None) -> list[Route]:
    situation = editor.situation
    bases = {base.id for base in situation.fleet.available_bases}
    return [
        route
        for route in editor.routes.values()
        if (allowed is None or route.id in allowed) and route.base in bases
        if route.id not in editor.closed and not route.overruled and all(map(situation.can_drive, route.bookings))
    ]


def _nearest(editor: Editor, key: str, routes: Sequence[Route]) -> Sequence[Route]:
    situation = editor.situation
    if len(routes) <= SHORTLIST:
        return routes
    track = [mark for route in routes for mark in track_of(route, situation.bookings, situation.fleet)]
    return [editor.routes[code] for code in nearby_routes(track, situation.bookings[key], situation.rules)]


def _best_insertions(editor: Editor, key: str, routes: Sequence[Route], most: int) -> list[Candidate]:
    """At most one for each route. Timetables are made only for the routes whose estimate can still win."""
    situation = editor.situation
    trials = [
        (route, order)
        for route in routes
        for order in insertions(situation, route, situation.order_of(route), key, in_time=True)
    ]
    situation.look_up_tours(situation.tour(order, editor.base_of(route)) for route, order in trials)
    guesses: dict[str, dict[Order, int]] = {}  # each route's orders, with the least that they take
    for route, order in trials:
        if not (guess := estimate(situation, order, editor.base_of(route))).excess_s:
            guesses.setdefault(route.id, {})[order] = guess.duration_s
    least_added_s = {code: min(own.values()) - _cost_now_s(editor, code) for code, own in guesses.items()}
    candidates: list[Candidate] = []
    for code in sorted(guesses, key=least_added_s.__getitem__):
        if len(candidates) == most and least_added_s[code] >= _added_s(editor, candidates[-1]):
            break
        route = editor.routes[code]
        if candidate := _cheapest(editor.builder(route), editor.base_of(route), guesses[code]):
            candidates = sorted([*candidates, candidate], key=lambda candidate: _added_s(editor, candidate))[:most]
    return candidates


def _cheapest(builder: RouteBuilder, base: Base, least_s: Mapping[Order, int]) -> Candidate | None:
    best: Candidate | None = None
    for order in sorted(least_s, key=least_s.__getitem__):
        if best and least_s[order] >= best.cost_s:
            break
        if builder.may_last(order, least_s[order]) and (candidate := builder.build(order, base)):
            best = _cheaper(best, candidate)
    return best


def _cheaper(best: Candidate | None, other: Candidate) -> Candidate:
    return best if best and best.cost_s <= other.cost_s else other


def _added_s(editor: Editor, candidate: Candidate) -> float:
    return candidate.cost_s - _cost_now_s(editor, candidate.route.id)


def _cost_now_s(editor: Editor, route_id: str) -> float:
    """Less than nothing for a route that is not there yet, since having one costs something by itself."""
    rules = editor.situation.rules
    return cost_s(editor.routes[route_id], rules) if route_id in editor.routes else -60 * rules.route_cost_minutes


def _out_s(situation: Situation, base: Base, order: Order) -> int:
    return situation.visits(order, base)[1].drive_s
