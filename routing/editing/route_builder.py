"""From an order of stops to a route: its charges, breaks, times, vehicle and fee, and the rules that it breaks."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, filterfalse, islice
from typing import NamedTuple

from routing.day.timetable import Commitments, Visit, timetable
from routing.editing.change import pickup_times
from routing.editing.charging import MOST_CHARGES, Charges, Range, added_s
from routing.editing.orders import estimate
from routing.editing.remainder import Remainder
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
MOST_CHARGE_TRIALS = 8  # for each number of charges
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


def _goal(stop: Stop | Visit) -> tuple[object, ...]:
    return stop.kind, stop.booking, stop.charger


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
        rest = Remainder(self.situation, self.earlier, self.past, order, base)
        if any(leg.drive_s >= UNREACHABLE_S for leg in rest.legs):
            return None
        best = self._with_best_vehicle(rest, elastic=False)
        if (best is None or best.violations) and (elastic or self.tolerated):
            best = least_bad([best, self._with_best_vehicle(rest, elastic=True)])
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

    def _with_best_vehicle(self, rest: Remainder, *, elastic: bool) -> Candidate | None:
        """Of equally good ones the first wins. No other can beat one that need not charge."""
        best = None
        for vehicle in self._vehicles(rest):
            battery = self.situation.rules.battery(vehicle)
            if battery and not ((reach := rest.range_of(vehicle, battery)).suffices(()) and rest.keeps_its_course(())):
                best = least_bad([best, self._with_best_charges(rest, vehicle, reach, elastic=elastic)])
            else:
                return least_bad([best, self._with_best_breaks(rest, vehicle, (), elastic=elastic)])
        return best

    def _with_best_charges(self, rest: Remainder, vehicle: str, reach: Range, *, elastic: bool) -> Candidate | None:
        """The earlier charges if they still do, and else as few as will. A flat battery is the very last resort."""
        best, kept = None, rest.earlier_charges()
        if kept and reach.suffices(kept) and rest.keeps_its_course(kept):
            best = self._with_best_breaks(rest, vehicle, kept, elastic=elastic)
        is_hopeless = not self.past and estimate(self.situation, rest.order, rest.base).excess_s > 0
        if is_hopeless and not elastic:
            return best
        for count in range(1, MOST_CHARGES + 1):
            if best and (is_hopeless or (not best.violations and (count > 1 or not best.moved_s))):
                break
            choices = filter(rest.keeps_its_course, reach.choices(rest.chargers_by_leg, count))
            guesses = {one: estimate(self.situation, rest.order, rest.base, rest.visits((), one)) for one in choices}
            for tried, charges in enumerate(sorted(guesses, key=guesses.__getitem__)[:MOST_CHARGE_TRIALS]):
                cannot_win = (
                    best and not (best.violations or best.moved_s) and guesses[charges].duration_s >= best.cost_s
                )
                # Of those that are sure to break a rule, the first breaks it least.
                if cannot_win or (guesses[charges].excess_s and not self.past and (tried or not elastic)):
                    break
                best = least_bad([best, self._with_best_breaks(rest, vehicle, charges, elastic=elastic)])
        return self._with_best_breaks(rest, vehicle, (), elastic=True) if elastic and best is None else best

    def _with_best_breaks(self, rest: Remainder, vehicle: str, charges: Charges, *, elastic: bool) -> Candidate | None:
        rules, needed = self.situation.rules, self._breaks_needed(rest, charges)
        rides = self.turns.rides(call.booking for call in rest.order if call.kind == StopKind.PICKUP)
        longest_s, past = self._longest_s(rides), [second_of(stop) for stop in self.past]
        hours = rest.base.open_hours(self.situation.plan.date, rules.zone)
        binding = Commitments(past, None, self.promised, None if elastic else longest_s, hours)
        fewest = 0 if elastic or past or charges else needed
        most = needed + 1 if rules.break_minutes else MOST_INSTANT_BREAKS
        best, is_strict = None, not (elastic or past or self.tolerated)
        for count in range(fewest, most + 1):
            for breaks in islice(combinations(rest.pauses(), count), MOST_BREAK_CHOICES):
                visits = rest.visits(breaks, charges)
                if is_strict and estimate(self.situation, rest.order, rest.base, visits).excess_s:
                    continue  # far quicker to tell than with a timetable
                binding = replace(binding, not_before=self._not_before(visits))
                if stops := timetable(visits, self.situation.bookings, rides, rules, binding, elastic=elastic):
                    route = Route(self.earlier.id, rest.base.subcontractor, rest.base.id, vehicle, stops)
                    best = least_bad([best, self._judged(route, rest.base, rides, longest_s)])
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

    def _breaks_needed(self, rest: Remainder, charges: Charges) -> int:
        rules, guess = self.situation.rules, estimate(self.situation, rest.order, rest.base)
        duration_s = min(guess.duration_s + added_s(charges), 60 * rules.max_shift_minutes)
        over_s = duration_s - 60 * rules.max_work_stretch_minutes
        return max(0, math.ceil(over_s / 60 / (rules.max_work_stretch_minutes + rules.break_minutes)))

    def _not_before(self, visits: Sequence[Visit]) -> int | None:
        """A vehicle that is sent elsewhere in the middle of a leg may first have to drive back."""
        now, made = self.situation.now, len(self.past)
        if not made:
            return None if now == LONG_AGO else now
        visit, ahead = visits[made], self.earlier.stops[made]
        left_at, delay_s = self.situation.leaves_at(self.earlier), self.situation.delay_s(self.earlier)
        is_reported = self.earlier.id in self.situation.whereabouts
        if _goal(visit) == _goal(ahead):
            return left_at + visit.drive_s if is_reported else max(now, min(now, left_at) + visit.drive_s)
        turned = max(now, left_at if is_reported else now) + max(0, now - left_at) + visit.drive_s
        planned = (stop for stop in self.earlier.stops[made:] if stop.booking not in self.situation.changed)
        same = (stop for stop in planned if _goal(stop) == _goal(visit))
        return min([turned, *(second_of(stop) + delay_s for stop in same)])

    def _judged(self, route: Route, base: Base, rides: Mapping[str, Ride], most_s: int | None) -> Candidate:
        rules, bookings = self.situation.rules, self.situation.bookings
        paid_m = sum(ride.paid_m for ride in rides.values())
        fee = fee_cents(rules, rides=len(rides), paid_m=paid_m, driven_m=route.driven_m, operating_s=route.operating_s)
        route = replace(route, fee_cents=fee)
        kept = most_s is None or route.operating_s <= most_s
        faults = [*check_route(route, bookings, base, rides, rules, kept=kept), *self._over_limit(route, base)]
        faults += self.turns.violations(route, rides)
        still_extra = self.taken[base.id, route.vehicle] > base.vehicle_limits.get(route.vehicle, math.inf)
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

    def _vehicles(self, rest: Remainder) -> list[str]:
        """The types that fit best and are free: electric ones first, and then the smallest.

        A vehicle that has left cannot be changed for a larger one, or for one with another battery.
        """
        rules, base = self.situation.rules, rest.base
        untimed = replace(self.earlier, stops=tuple(visit.at(0) for visit in rest.visits()))
        loads = aboard_after_each_stop(untimed, self.situation.bookings)
        at_base = {name: layouts for name, layouts in rules.vehicles.items() if name in base.vehicles}
        short = {name: max(places_short(layouts, aboard) for aboard in loads) for name, layouts in at_base.items()}
        if self.past and self.earlier.vehicle in short and (short[self.earlier.vehicle] or rules.electric):
            return [self.earlier.vehicle]
        ranks = {name: (short[name], not self._is_free(base, name)) for name in short}
        best = [name for name in ranks if ranks[name] == min(ranks.values())]
        return sorted(best, key=lambda name: name not in rules.electric)

    def _is_free(self, base: Base, vehicle: str) -> bool:
        has_it = (base.id, vehicle) == (self.earlier.base, self.earlier.vehicle)
        return has_it or self.taken[base.id, vehicle] < base.vehicle_limits.get(vehicle, math.inf)

    def _over_limit(self, route: Route, base: Base) -> Iterator[Violation]:
        if not self._is_free(base, route.vehicle):
            sentence = Message("base {base} has no {vehicle} left", base=base.id, vehicle=route.vehicle)
            yield Violation(route.id, "", VEHICLE_LIMITS, sentence)
