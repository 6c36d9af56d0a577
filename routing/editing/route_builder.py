"""From an order of stops to a route: its breaks, times, vehicle and fee, and the rules that it breaks."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, combinations, filterfalse, islice
from typing import NamedTuple

from routing.day.timetable import Commitments, Visit, timetable
from routing.editing.change import pickup_times
from routing.editing.orders import estimate
from routing.editing.situation import LONG_AGO, Order, Situation
from routing.editing.turns import Turns
from routing.errors import Message
from routing.model.fleet import Base
from routing.model.plan import Ride, Route, Stop, StopKind
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S
from routing.punctuality.forecast import with_forecast
from routing.punctuality.price import risk_cost_s
from routing.review.checker import check_route
from routing.review.load import aboard_after_each_stop, places_short
from routing.review.prices import fee_cents, longest_for_threshold_s
from routing.review.timing import second_of
from routing.review.violation import VEHICLE_LIMITS, Violation

MOST_BREAK_CHOICES = 40  # for each number of breaks
MOST_INSTANT_BREAKS = 3  # where the rules give a break no length

UNDER_WAY = Message("The route was already under way, and could no longer keep every rule.")

Stops = tuple[Stop, ...]
Vehicles = Counter[tuple[str, str]]  # routes by base and vehicle type


class Candidate(NamedTuple):
    """A route that an edit may put in the plan."""

    route: Route
    rides: Mapping[str, Ride]
    violations: tuple[Violation, ...]  # beyond those that were tolerated
    moved_s: int  # the promised pickups, added up
    cost_s: float

    @property
    def excess(self) -> float:
        return sum(fault.excess for fault in self.violations)


def cost_s(route: Route, rules: Rules) -> float:
    """What edits keep low: operating time, and with an on-time target the risk, at the price that the search pays."""
    return route.operating_s + risk_cost_s(route, rules)


def least_bad(candidates: Iterable[Candidate | None]) -> Candidate | None:
    return min(filter(None, candidates), key=lambda one: (one.excess, one.moved_s, one.cost_s), default=None)


@dataclass(frozen=True)
class RouteBuilder:
    """Makes successors of one route. A new route has an id, but no stops yet."""

    situation: Situation
    earlier: Route
    taken: Vehicles  # by all other routes
    turns: Turns
    tolerated: Sequence[Violation] = ()
    whole: bool = False  # it may fall under the hourly threshold

    def build(self, order: Order, base: Base, *, elastic: bool = False) -> Candidate | None:
        """None if it breaks a rule. With `elastic`, None only if the roads or the vehicles do not exist."""
        if any(visit.drive_s >= UNREACHABLE_S for visit in self._visits(order, base, breaks=())):
            return None
        best = self._with_best_breaks(order, base, elastic=False)
        if (best is None or best.violations) and (elastic or self.tolerated):
            best = least_bad([best, self._with_best_breaks(order, base, elastic=True)])
        return None if best and best.violations and not elastic else best

    def tolerating(self, order: Order, base: Base) -> "RouteBuilder":
        """A builder that accepts the rules that this order breaks, by no more than it breaks them."""
        if not order or (candidate := self.build(order, base, elastic=True)) is None or not candidate.violations:
            return self
        earlier = replace(self.earlier, overruled=self.earlier.overruled or UNDER_WAY)
        return replace(self, earlier=earlier, tolerated=[*self.tolerated, *candidate.violations])

    @cached_property
    def past(self) -> Stops:
        return self.situation.past(self.earlier)

    @cached_property
    def promised(self) -> dict[str, int]:
        """A pickup that its booking's window no longer holds is no promise to keep."""
        situation, promised = self.situation, {}
        for stop in self.earlier.stops:
            unchanged = situation.can_drive(stop.booking) and stop.booking not in situation.changed
            if stop.kind != StopKind.PICKUP or not unchanged:
                continue
            if self.earlier.overruled or situation.call_of(stop).allows(second_of(stop)):
                promised[stop.booking] = second_of(stop)
        return promised

    def may_last(self, order: Order, duration_s: int) -> bool:
        longest_s = self._longest_s({call.booking: self.situation.ride(call.booking) for call in order})
        return longest_s is None or duration_s <= longest_s

    def _with_best_breaks(self, order: Order, base: Base, *, elastic: bool) -> Candidate | None:
        rules, needed = self.situation.rules, self._breaks_needed(order, base)
        rides = self.turns.rides(call.booking for call in order if call.kind == StopKind.PICKUP)
        longest_s, past = self._longest_s(rides), [second_of(stop) for stop in self.past]
        fewest = 0 if elastic or past else needed
        most = needed + 1 if rules.break_minutes else MOST_INSTANT_BREAKS
        best = None
        for count in range(fewest, most + 1):
            for breaks in islice(combinations(self._pauses(order), count), MOST_BREAK_CHOICES):
                visits = self._visits(order, base, breaks)
                binding = Commitments(past, self._not_before(visits), self.promised, None if elastic else longest_s)
                if stops := timetable(visits, self.situation.bookings, rides, rules, binding, elastic=elastic):
                    best = least_bad([best, self._judged(stops, base, rides, longest_s)])
            if best and not best.violations and not best.moved_s:
                break
        return best

    def _longest_s(self, rides: Mapping[str, Ride]) -> int | None:
        """For the hourly threshold. A route that is already under it need only get no worse."""
        earlier, paid_m = self.earlier, sum(ride.paid_m for ride in rides.values())
        longest_s = longest_for_threshold_s(self.situation.rules, rides=len(rides), paid_m=paid_m)
        if self.whole or longest_s is None:
            return None
        if len(earlier.bookings) > 1 and (earlier_m := sum(self.situation.ride(k).paid_m for k in earlier.bookings)):
            return max(longest_s, paid_m * earlier.operating_s // earlier_m)
        return longest_s

    def _breaks_needed(self, order: Order, base: Base) -> int:
        rules = self.situation.rules
        duration_s = min(estimate(self.situation, order, base).duration_s, 60 * rules.max_shift_minutes)
        over_s = duration_s - 60 * rules.max_work_stretch_minutes
        return max(0, math.ceil(over_s / 60 / (rules.max_work_stretch_minutes + rules.break_minutes)))

    def _pauses(self, order: Order) -> list[int]:
        """After how many calls the vehicle is empty, and can still take a break."""
        made = sum(bool(stop.booking) for stop in self.past)
        first = made + 1 if self.past and self.past[-1].kind != StopKind.DROPOFF else made
        aboard = accumulate(1 if call.kind == StopKind.PICKUP else -1 for call in order)
        return [count for count, rides in enumerate(aboard, 1) if not rides and count >= first]

    def _visits(self, order: Order, base: Base, breaks: Sequence[int]) -> list[Visit]:
        start, *planned = self.situation.visits(order, base)
        visits = [Visit.of(stop) for stop in self.past] or [start]
        made = sum(bool(visit.booking) for visit in visits)
        for count, visit in enumerate(planned[made:], made):
            visits += [Visit(StopKind.BREAK), visit] if count in breaks else [visit]
        return visits

    def _not_before(self, visits: Sequence[Visit]) -> int | None:
        """A vehicle that is sent elsewhere in the middle of a leg may first have to drive back."""
        now, made = self.situation.now, len(self.past)
        if not made:
            return None if now == LONG_AGO else now
        visit, ahead = visits[made], self.earlier.stops[made]
        left_at, delay_s = self.situation.leaves_at(self.earlier), self.situation.delay_s(self.earlier)
        is_reported = self.earlier.id in self.situation.whereabouts
        if (visit.kind, visit.booking) == (ahead.kind, ahead.booking):
            return left_at + visit.drive_s if is_reported else max(now, min(now, left_at) + visit.drive_s)
        turned = max(now, left_at if is_reported else now) + max(0, now - left_at) + visit.drive_s
        planned = (stop for stop in self.earlier.stops[made:] if stop.booking not in self.situation.changed)
        same = (stop for stop in planned if (stop.kind, stop.booking) == (visit.kind, visit.booking))
        return min([turned, *(second_of(stop) + delay_s for stop in same)])

    def _judged(self, stops: Stops, base: Base, rides: Mapping[str, Ride], most_s: int | None) -> Candidate | None:
        rules, bookings = self.situation.rules, self.situation.bookings
        route = Route(self.earlier.id, base.subcontractor, base.id, "", stops)
        if (vehicle := self._vehicle(route, base)) is None:
            return None
        paid_m = sum(ride.paid_m for ride in rides.values())
        fee = fee_cents(rules, rides=len(rides), paid_m=paid_m, driven_m=route.driven_m, operating_s=route.operating_s)
        route = replace(route, vehicle=vehicle, fee_cents=fee)
        kept = most_s is None or route.operating_s <= most_s
        faults = [*check_route(route, bookings, base, rides, rules, kept=kept), *self._over_limit(route, base)]
        faults += self.turns.violations(route, rides)
        still_extra = self.taken[base.id, vehicle] > base.vehicle_limits.get(vehicle, math.inf)
        route = replace(route, overruled=self.earlier.overruled if faults or still_extra else "")
        times = pickup_times(route)
        moved_s = sum(abs(times[key] - time) for key, time in self.promised.items() if key in times)
        route, new_faults = with_forecast(route, bookings, rides, rules), filterfalse(self._tolerates, faults)
        return Candidate(route, rides, tuple(new_faults), moved_s, cost_s(route, rules))

    def _tolerates(self, fault: Violation) -> bool:
        return any(
            (old.rule, old.booking) == (fault.rule, fault.booking) and fault.excess <= old.excess + 1e-9
            for old in self.tolerated
        )

    def _vehicle(self, route: Route, base: Base) -> str | None:
        """The first type that fits and is free. A vehicle that has left cannot be changed for a larger one."""
        types, parties = self.situation.rules.vehicles, aboard_after_each_stop(route, self.situation.bookings)
        short = {name: max(places_short(types[name], p) for p in parties) for name in types if name in base.vehicles}
        if self.past and short.get(self.earlier.vehicle):
            return self.earlier.vehicle
        return min(short, key=lambda name: (short[name], not self._is_free(base, name)), default=None)

    def _is_free(self, base: Base, vehicle: str) -> bool:
        has_it = (base.id, vehicle) == (self.earlier.base, self.earlier.vehicle)
        return has_it or self.taken[base.id, vehicle] < base.vehicle_limits.get(vehicle, math.inf)

    def _over_limit(self, route: Route, base: Base) -> Iterator[Violation]:
        if not self._is_free(base, route.vehicle):
            sentence = Message("base {base} has no {vehicle} left", base=base.id, vehicle=route.vehicle)
            yield Violation(route.id, "", VEHICLE_LIMITS, sentence)
