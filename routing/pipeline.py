"""From bookings to a checked plan."""

import datetime as dt
from collections.abc import Callable, Collection, Sequence
from time import monotonic

from routing.day.assembly import checked, name_routes
from routing.day.baselines import plan_baseline
from routing.day.encoded_day import EncodedDay
from routing.day.journeys import OtherRide
from routing.day.optimise import SearchResult, first_solution, result_of
from routing.day.sites import Roads, Sites
from routing.day.turns import give_turns
from routing.day.warnings import with_road_notes, with_warnings
from routing.errors import InputError, Message
from routing.memory import memory_needed, require_memory
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.plan import Mode, Plan, Route
from routing.model.rules import Rules
from routing.progress import Progress, Report, ShouldStop, never, silent
from routing.review.checker import check_route
from routing.roads.road_map import RoadMap
from routing.search.annealing import Annealer
from routing.search.settings import SearchSettings

__all__ = ["memory_needed", "plan_day"]

FINISH_S_PER_RIDE = 0.002  # kept back from a deadline, for timetables and checking
CHECKPOINT_EVERY_S = 5
CHECKPOINT_SHARE = 0.03  # of the search's time, at most


def plan_day(
    bookings: Sequence[Booking],
    fleet: Fleet,
    rules: Rules,
    roads: Roads,
    settings: SearchSettings,
    *,
    mode: Mode = Mode.OPTIMISED,
    start: Plan | None = None,
    pinned: Collection[str] = (),
    deadline: float | None = None,
    report: Report = silent,
    should_stop: ShouldStop = never,
    checkpoint: Callable[[Plan], None] | None = None,
    other_rides: Sequence[OtherRide] = (),
) -> Plan:
    """Plan one service day. Stopping early gives the best plan so far.

    The search goes on from `start`, whose `pinned` and overruled routes stay as they are. It is shortened to be done
    by `deadline`, a time on the monotonic clock. `checkpoint` is given the best plan now and then. `other_rides`
    are the passengers' rides in routes outside this plan.
    """
    date = _service_day(bookings)
    require_memory(len(bookings), rules)
    report(Progress("roads", 0))
    sites = Sites(bookings, fleet, roads, settings.threads, rules=rules)
    earlier = start.routes if start else ()
    fixed = _fixed_routes(start, pinned, bookings, fleet, rules) if start else []
    taken = {key for route in fixed for key in route.bookings}
    free = [booking for booking in bookings if booking.id in sites.rides and booking.id not in taken]
    clashes = give_turns(bookings, fleet.available_bases, rules, sites, earlier, fixed, other_rides)
    rides = sites.rides | {key: start.rides[key] for key in taken} if start else sites.rides
    deadline = deadline and deadline - FINISH_S_PER_RIDE * len(bookings)

    def finish(result: SearchResult) -> Plan:
        routes = sorted([*fixed, *name_routes(result.routes, earlier)], key=lambda route: (len(route.id), route.id))
        unplanned = {entry.booking: entry for entry in [*sites.unreachable, *result.unplanned]}
        plan = Plan(
            date,
            with_road_notes(routes, bookings, sites),
            {key: rides[key] for route in routes for key in route.bookings},
            tuple(unplanned[booking.id] for booking in bookings if booking.id in unplanned and booking.id not in taken),
            rules,
            fleet.shares,
            mode,
            roads.stamp if isinstance(roads, RoadMap) else None,
        )
        return checked(with_warnings(plan, bookings, clashes), bookings, fleet, kept=bool(fixed))

    bases = fleet.available_bases
    if mode == Mode.OPTIMISED:
        day = EncodedDay(free, bases, rules, sites, report)
        report(Progress("search", 0))
        solution, ledger = first_solution(day, earlier, fixed, fleet.shares if rules.fairness else None)
        annealer = Annealer(day.problem, ledger, solution, settings, deadline, warm=start is not None)
        fixed_s = sum(route.operating_s for route in fixed)
        save = _now_and_then(lambda: checkpoint and checkpoint(finish(result_of(day, annealer.best))))

        def watch(done: float, operating_s: int) -> None:
            report(Progress("search", done, (fixed_s + operating_s) / 3600, annealer.moves))
            save()

        annealer.run(should_stop, watch)
        report(Progress("check", 0))
        return finish(result_of(day, annealer.best))
    result = plan_baseline(mode, free, bases, rules, sites, settings, deadline, report, should_stop)
    report(Progress("check", 0))
    return finish(result)


def _service_day(bookings: Sequence[Booking]) -> dt.date:
    days = sorted({booking.service_day for booking in bookings})
    if not days:
        raise InputError(Message("There are no bookings to plan."))
    if len(days) > 1:
        raise InputError(Message("The bookings are of several service days: {days}.", days=", ".join(map(str, days))))
    if len({booking.id for booking in bookings}) < len(bookings):
        raise InputError(Message("Two bookings have the same id."))
    return days[0]


def _fixed_routes(
    start: Plan, pinned: Collection[str], bookings: Sequence[Booking], fleet: Fleet, rules: Rules
) -> list[Route]:
    """The routes that must stay. One that no longer fits the bookings or the rules is refused before the search."""
    by_id = {booking.id: booking for booking in bookings}
    fixed = [route for route in start.routes if route.id in pinned or route.overruled]
    for route in fixed:
        if (base := fleet.base_by_id.get(route.base)) is None:
            raise InputError(Message("Route {route} must stay, but its base no longer exists.", route=route.id))
        for fault in check_route(route, by_id, base, start.rides, rules, kept=True):
            if not (route.overruled and fault.can_be_overruled):
                raise InputError(Message("Route {route} must stay, but {fault}.", route=route.id, fault=fault.message))
    return fixed


def _now_and_then(action: Callable[[], object]) -> Callable[[], None]:
    due = monotonic() + CHECKPOINT_EVERY_S

    def when_due() -> None:
        nonlocal due
        if (began := monotonic()) >= due:
            action()
            due = began + max(CHECKPOINT_EVERY_S, (monotonic() - began) / CHECKPOINT_SHARE)

    return when_due
