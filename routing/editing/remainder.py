"""The part of a route that is still to be driven, in a new order, and the visits that it can become."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from routing.day.sites import Leg
from routing.day.timetable import Visit
from routing.editing.charging import Charge, Charges, Range
from routing.editing.situation import Order, Situation
from routing.model.battery import Battery
from routing.model.charger import Charger
from routing.model.fleet import Base
from routing.model.plan import Route, Stop, StopKind
from routing.model.travel import UNREACHABLE_S
from routing.review.battery import range_left_m


@dataclass(frozen=True)
class Remainder:
    """`order` starts with the calls of `past`. Positions in it are counted in calls made."""

    situation: Situation
    earlier: Route
    past: tuple[Stop, ...]
    order: Order
    base: Base

    @cached_property
    def made(self) -> int:
        return sum(bool(stop.booking) for stop in self.past)

    @cached_property
    def legs(self) -> list[Leg]:
        return self.situation.legs(list(pairwise(self._places)))

    def pauses(self) -> list[int]:
        """After how many calls the vehicle is empty, and can still take a break."""
        first = self.made if self.past and self.past[-1].kind == StopKind.DROPOFF else self.made + 1
        return [count for count in self._empty_after if count >= first]

    def visits(self, breaks: Sequence[int] = (), charges: Charges = ()) -> list[Visit]:
        """Of the whole route."""
        visits = [Visit.of(stop) for stop in self.past] or [Visit(StopKind.START)]
        goals = [*((call.kind, call.booking) for call in self.order[self.made :]), (StopKind.END, "")]
        charge_after = {charge.after: charge for charge in charges}
        for count, (leg, goal) in enumerate(zip(self.legs, goals, strict=True), self.made):
            if count in breaks:
                visits.append(Visit(StopKind.BREAK))
            if charge := charge_after.get(count):
                arrival = Visit.after(charge.to, StopKind.CHARGE)
                visits.append(arrival._replace(charger=charge.charger, charge_s=charge.seconds))
            visits.append(Visit.after(charge.on if charge else leg, *goal))
        return visits

    def range_of(self, vehicle: str, battery: Battery) -> Range:
        rules = self.situation.rules
        so_far = replace(self.earlier, vehicle=vehicle, stops=(*self.past, Visit(StopKind.END).at(0)))
        left_m = (range_left_m(so_far, rules) or [0])[-1]
        if self._ahead and not self._drives_on:  # it may have to drive all the way back
            driven = (self.situation.now - self.situation.leaves_at(self.earlier)) / max(1, self._ahead.drive_s)
            left_m -= 2 * self._ahead.drive_m * min(1, driven)
        return Range(battery, left_m, sum(leg.drive_m for leg in self.legs), rules)

    @cached_property
    def chargers_by_leg(self) -> list[list[Charge]]:
        """For each empty leg on which it can still charge, least detour first."""
        legs = {count: self._chargers_after(count) for count in self._open_legs}
        self.situation.look_up(
            pair for count, own in legs.items() for one in own for pair in self._by_way_of(count, one)
        )
        found = [[self._charge(count, charger) for charger in own] for count, own in legs.items()]
        reachable = ([one for one in leg if max(one.to.drive_s, one.on.drive_s) < UNREACHABLE_S] for leg in found)
        return [sorted(leg, key=lambda charge: charge.added_s) for leg in reachable]

    def earlier_charges(self) -> Charges:
        """Those of the earlier route that can stay: each at the same charger, on the way to the same stop."""
        goals = [*(call.booking for call in self.order), ""]
        count_before = {goals[count]: count for count in self._open_legs}
        return tuple(
            self._charge(count_before[goal.booking], stop.charger)._replace(seconds=stop.charge_s)
            for stop, goal in pairwise(self.earlier.stops[len(self.past) :])
            if stop.charger and self.situation.may_charge_at(stop.charger) and goal.booking in count_before
        )

    def keeps_its_course(self, charges: Charges) -> bool:
        """A vehicle that is on its way to a charger goes on to it."""
        if not (self._ahead and self._ahead.charger and self._drives_on):
            return True
        return bool(charges) and (charges[0].after, charges[0].charger) == (self.made, self._ahead.charger)

    @cached_property
    def _places(self) -> list[int]:
        """From where the vehicle last stood."""
        places = self.situation.tour(self.order, self.base)[self.made :]
        if self.past and (charger := self.past[-1].charger):
            places[0] = self.situation.place_of_charger(charger)
        return places

    @cached_property
    def _empty_after(self) -> list[int]:
        aboard = accumulate((1 if call.kind == StopKind.PICKUP else -1 for call in self.order), initial=0)
        return [count for count, rides in enumerate(aboard) if not rides]

    @cached_property
    def _open_legs(self) -> list[int]:
        has_charged = bool(self.past and self.past[-1].charger)
        drives_to_a_stop = self._ahead is not None and self._drives_on and not self._ahead.charger
        first = self.made + 1 if has_charged or drives_to_a_stop else self.made
        return [count for count in self._empty_after if count >= first]

    @cached_property
    def _ahead(self) -> Stop | None:
        """The earlier stop that the vehicle is already driving to."""
        if not 0 < len(self.past) < len(self.earlier.stops):
            return None
        has_set_off = self.situation.leaves_at(self.earlier) < self.situation.now
        return self.earlier.stops[len(self.past)] if has_set_off else None

    @cached_property
    def _drives_on(self) -> bool:
        assert self._ahead is not None
        if self._ahead.charger:
            return self.situation.may_charge_at(self._ahead.charger)
        goal = self.order[self.made].booking if self.made < len(self.order) else ""
        return goal == self._ahead.booking and goal not in self.situation.changed

    def _chargers_after(self, count: int) -> list[Charger]:
        if count == self.made and self._ahead and self._ahead.charger and self._drives_on:
            return [self._ahead.charger]
        return self.situation.chargers_between(*self._places[count - self.made : count - self.made + 2])

    def _by_way_of(self, count: int, charger: Charger) -> Iterator[tuple[int, int]]:
        origin, destination = self._places[count - self.made : count - self.made + 2]
        return pairwise((origin, self.situation.place_of_charger(charger), destination))

    def _charge(self, count: int, charger: Charger) -> Charge:
        to, on = self.situation.legs(list(self._by_way_of(count, charger)))
        number = count - self.made
        return Charge(count, charger, to, on, sum(leg.drive_m for leg in self.legs[:number]), self.legs[number])
