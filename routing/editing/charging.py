"""Where and how long an edited route may charge. It knows ranges; the timetable then says which choice fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from routing.day.sites import Leg
from routing.model.battery import Battery
from routing.model.charger import Charger
from routing.model.rules import Rules

MOST_CHARGES = 3
CHARGERS_A_LEG = {1: 100, 2: 5, 3: 3}  # by the number of charges, since the choices multiply
STEP_MINUTES = 10  # between the lengths that are tried for a charge that is not the last
KEPT = 3  # for each set of legs, of the choices that are also a break and of those that are not


class Charge(NamedTuple):
    after: int  # how many pickups and drop-offs come before it
    charger: Charger
    to: Leg
    on: Leg
    start_m: int  # of the empty leg that it interrupts, along the rest of the route without charges
    direct: Leg  # that leg
    seconds: int = 0

    @property
    def added_s(self) -> int:
        return self.to.drive_s + self.seconds + self.on.drive_s - self.direct.drive_s


Charges = tuple[Charge, ...]


@dataclass(frozen=True)
class Range:
    """A battery against what is still to be driven."""

    battery: Battery
    left_m: float
    length_m: int  # without charges
    rules: Rules

    def choices(self, legs: Sequence[Sequence[Charge]], count: int) -> Iterator[Charges]:
        """With `count` charges. `legs` has for each empty leg the chargers to try, the most promising first."""
        for chosen in combinations(legs, count):
            places = product(*(leg[: CHARGERS_A_LEG[count]] for leg in chosen))
            found = sorted((one for place in places for one in self._lengths(place, (), self.left_m)), key=added_s)
            yield from [charges for charges in found if not self._has_break(charges)][:KEPT]
            yield from [charges for charges in found if self._has_break(charges)][:KEPT]

    def suffices(self, charges: Charges) -> bool:
        level_m = self.left_m
        for number, charge in enumerate(charges):
            if (level_m := level_m - self._stretch_m(charges, number)) < 0:
                return False
            level_m = self._after(charge, level_m)
        return level_m >= self._stretch_m(charges, len(charges))

    def _lengths(self, places: Charges, chosen: Charges, level_m: float) -> Iterator[Charges]:
        """Each charge is just enough to reach the next, or a break, or longer so that a later one can be shorter."""
        number = len(chosen)
        if number == len(places):
            yield chosen
            return
        charge, full_m = places[number], 1000 * self.battery.range_km
        level_m, next_m = level_m - self._stretch_m(places, number), self._stretch_m(places, number + 1)
        rest_m = sum(self._stretch_m(places, later + 1) for later in range(number, len(places)))
        if level_m < 0 or next_m > full_m or level_m >= rest_m:
            return
        least, most = (self._minutes(charge, min(metres, full_m) - level_m) for metres in (next_m, rest_m))
        for minutes in sorted({*range(least, most, STEP_MINUTES), most, max(least, self.rules.break_minutes)}):
            timed = charge._replace(seconds=60 * minutes)
            yield from self._lengths(places, (*chosen, timed), self._after(timed, level_m))

    def _minutes(self, charge: Charge, metres: float) -> int:
        return self.rules.plug_minutes + max(1, self.battery.minutes_for(charge.charger.kw, metres))

    def _after(self, charge: Charge, level_m: float) -> float:
        gained_m = self.battery.gained_m(charge.charger.kw, charge.seconds - 60 * self.rules.plug_minutes)
        return min(1000 * self.battery.range_km, level_m + gained_m)

    def _stretch_m(self, charges: Charges, number: int) -> int:
        """What is driven up to the charge with this number since the one before, or after the last."""
        until_m = charges[number].start_m + charges[number].to.drive_m if number < len(charges) else self.length_m
        if number == 0:
            return until_m
        before = charges[number - 1]
        return until_m - (before.start_m + before.direct.drive_m) + before.on.drive_m

    def _has_break(self, charges: Charges) -> bool:
        return any(charge.seconds >= 60 * self.rules.break_minutes for charge in charges)


def added_s(charges: Charges) -> int:
    return sum(charge.added_s for charge in charges)
