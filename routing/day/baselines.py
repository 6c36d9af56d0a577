"""The two plans that the optimised one is measured against. In both a ride stays in the area where it starts."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from time import monotonic

from routing.day.encoded_day import EncodedDay
from routing.day.optimise import SearchResult, first_solution, result_of
from routing.day.sites import Sites
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Mode
from routing.model.rules import Rules
from routing.progress import Progress, Report, ShouldStop
from routing.review.areas import Areas
from routing.search.annealing import Annealer
from routing.search.settings import SearchSettings


def plan_baseline(
    mode: Mode,
    bookings: Sequence[Booking],
    bases: Sequence[Base],
    rules: Rules,
    sites: Sites,
    settings: SearchSettings,
    deadline: float | None,
    report: Report,
    should_stop: ShouldStop,
) -> SearchResult:
    work = _by_area(bookings, bases, whole_firm=mode == Mode.PER_SUBCONTRACTOR)
    threads = min(settings.thread_count, max(1, len(work)))
    seconds = settings.seconds_for(len(bookings))
    if deadline is not None:
        seconds = min(seconds, max(0, deadline - monotonic()))

    def plan_area(own_bases: list[Base], own_bookings: list[Booking]) -> SearchResult:
        day = EncodedDay(own_bookings, own_bases, rules, sites)
        solution, ledger = first_solution(day)
        if mode == Mode.SINGULAR:
            return result_of(day, solution.routes[solution.live])
        part = len(own_bookings) / len(bookings)
        if settings.moves is None:
            own = replace(settings, threads=1, seconds=seconds * min(1, part * threads))
        else:
            own = replace(settings, threads=1, moves=round(settings.moves * part))
        annealer = Annealer(day.problem, ledger, solution, own, deadline)
        annealer.run(should_stop)
        return result_of(day, annealer.best)

    routes, left = [], set()
    with ThreadPoolExecutor(threads) as pool:
        for done, result in enumerate(pool.map(lambda area: plan_area(*area), work), 1):
            routes += result.routes
            left |= {entry.booking for entry in result.unplanned}
            report(Progress("search", done / len(work)))

    # What its own area cannot serve goes alone from another base, so that all three plans hold the same rides.
    left |= {booking.id for booking in bookings} - {booking.id for _, own in work for booking in own}
    rest = EncodedDay([booking for booking in bookings if booking.id in left], bases, rules, sites)
    solution, _ = first_solution(rest, fixed=routes)
    result = result_of(rest, solution.routes[solution.live])
    return SearchResult(routes + result.routes, result.unplanned)


def _by_area(
    bookings: Sequence[Booking], bases: Sequence[Base], *, whole_firm: bool
) -> list[tuple[list[Base], list[Booking]]]:
    """The bases and the bookings of each firm, or of each base. The busiest come first, so threads end together."""

    def owner(base: Base) -> str:
        return base.subcontractor if whole_firm else base.id

    areas, owned = Areas(bases), defaultdict(list)
    for booking in bookings:
        if base := areas.base_of(booking.origin):
            owned[owner(base)].append(booking)
    work = [([base for base in bases if owner(base) == key], own) for key, own in owned.items()]
    return sorted(work, key=lambda area: -len(area[1]))
