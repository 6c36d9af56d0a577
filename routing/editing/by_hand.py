"""A planner's own edits. Each gives the change with the rules that it breaks, and leaves the editor as it was."""

from itertools import islice

from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.orders import estimate
from routing.editing.placing import from_best_base, insert, own_route, why_unplanned
from routing.editing.route_builder import Candidate
from routing.errors import InputError, Message
from routing.model.plan import Route

MOST_OFFERS = 5


def move(editor: Editor, key: str, route_id: str | None) -> Change:
    """To another route, or with None to a route of its own. The ride may be in no route yet."""
    situation, trial = editor.situation, without(editor, key)
    if not situation.can_drive(key):
        raise InputError(why_unplanned(editor, key).reason)
    if route_id is None:
        if (source := editor.route_of(key)) and len(source.bookings) == 1 and not situation.past(source):
            raise InputError(Message("{booking} already has a route of its own.", booking=key))
        candidate = own_route(trial, key, elastic=True)
    else:
        target = editor.routes[route_id]
        if key in target.bookings:
            raise InputError(Message("{booking} is already in route {route}.", booking=key, route=route_id))
        _require_roads(editor, target)
        if len(situation.past(target)) >= len(target.stops) - 1 and not _waits_to_return(editor, target):
            raise InputError(Message("Route {route} has made its last stop.", route=route_id))
        candidate = insert(trial.builder(target), situation.order_of(target), editor.base_of(target), key, elastic=True)
    return trial.put(_required(candidate)).change()


def without(editor: Editor, key: str) -> Editor:
    """A fork in which the ride is in no route."""
    situation, trial = editor.situation, editor.fork()
    if (source := editor.route_of(key)) is None:
        return trial
    if situation.has_boarded(key):
        raise InputError(Message("{booking} has already been picked up.", booking=key))
    _require_roads(editor, source)
    if rest := situation.order_of(source, without=[key]):
        return trial.put(_required(trial.builder(source).build(rest, editor.base_of(source), elastic=True)))
    trial.remove(source.id)
    return trial


def give(editor: Editor, route_id: str, firm: str) -> Change:
    """To the firm's best base for it. The route keeps its id and its order."""
    route = editor.routes[route_id]
    if firm == route.subcontractor and route.base in editor.situation.fleet.base_by_id:
        raise InputError(Message("Route {route} already belongs to {firm}.", route=route_id, firm=firm))
    if not any(base.subcontractor == firm for base in editor.situation.fleet.available_bases):
        raise InputError(Message("{firm} takes no routes on this day.", firm=firm))
    _require_movable(editor, route)
    return editor.fork().put(_required(_at_firm(editor, route, firm))).change()


def offers(editor: Editor, route_id: str, but_not: set[str], most: int = MOST_OFFERS) -> list[Change]:
    """The next best firms for a route: those that keep every rule first, and then by added cost."""
    situation, route = editor.situation, editor.routes[route_id]
    _require_movable(editor, route)
    order, passed = situation.order_of(route), {route.subcontractor, *but_not}
    bases = [base for base in situation.fleet.available_bases if base.subcontractor not in passed]
    situation.look_up_tours(situation.tour(order, base) for base in bases)
    bases.sort(key=lambda base: estimate(situation, order, base))
    firms = list(dict.fromkeys(base.subcontractor for base in bases))[: 2 * most]
    within_the_rules = {firm: _at_firm(editor, route, firm, elastic=False) for firm in firms}
    candidates = list(filter(None, within_the_rules.values()))
    others = (_at_firm(editor, route, firm) for firm, candidate in within_the_rules.items() if candidate is None)
    candidates += islice(filter(None, others), max(0, most - len(candidates)))
    ranked = sorted(candidates, key=lambda candidate: (candidate.excess, candidate.cost_s))
    return [editor.fork().put(candidate).change() for candidate in ranked[:most]]


def _at_firm(editor: Editor, route: Route, firm: str, *, elastic: bool = True) -> Candidate | None:
    bases = [base for base in editor.situation.fleet.available_bases if base.subcontractor == firm]
    return from_best_base(editor.builder(route), editor.situation.order_of(route), bases, elastic=elastic)


def _waits_to_return(editor: Editor, route: Route) -> bool:
    situation = editor.situation
    return len(situation.past(route)) < len(route.stops) and situation.leaves_at(route) >= situation.now


def _require_movable(editor: Editor, route: Route) -> None:
    if editor.situation.past(route):
        raise InputError(Message("Route {route} has already left its base.", route=route.id))
    _require_roads(editor, route)


def _require_roads(editor: Editor, route: Route) -> None:
    if not all(map(editor.situation.can_drive, route.bookings)):
        raise InputError(Message("A stop of route {route} cannot be reached. Repair the route first.", route=route.id))


def _required(candidate: Candidate | None) -> Candidate:
    if candidate is None:
        raise InputError(Message("That route cannot be driven: there is no road, or no vehicle of any type."))
    return candidate
