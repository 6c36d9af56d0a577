"""Old values beside new ones. Where there is too little to go on, the new value is the old."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from routing.learning.boarding import fit_boarding
from routing.learning.driving import fit_driving
from routing.learning.observations import DrivenRoute, boardings_of, legs_of
from routing.model.rules import MOST_BOARDING_MINUTES, Rules
from routing.model.traffic import DAY_KINDS, HOURS, Traffic

FEWEST_LEGS, LARGEST_ERROR = 20, 0.05  # for one hour's factor
FEWEST_STOPS = 30  # for one aid
FEWEST_FOR_A_SPREAD = 200  # legs, routes or stops
RANGES = {setting.name: setting.metadata["range"] for setting in fields(Rules) if "range" in setting.metadata}


class Value(NamedTuple):
    old: float
    new: float
    evidence: int = 0  # the legs, routes or stops that it rests on
    is_learnt: bool = False

    def fitted(self, new: float, evidence: int, *, is_enough: bool) -> "Value":
        return Value(self.old, new if is_enough else self.old, evidence, is_enough)


@dataclass
class Lessons:
    factors: dict[str, list[Value]]  # by kind of day, then by hour
    boarding_minutes: dict[str, Value]
    spreads: dict[str, Value]  # by the name of the setting
    routes: int = 0
    legs: int = 0
    doubted_legs: int = 0  # taken for late taps

    @property
    def is_empty(self) -> bool:
        factors = (value for values in self.factors.values() for value in values)
        return not any(one.is_learnt for one in (*factors, *self.boarding_minutes.values(), *self.spreads.values()))

    def traffic(self, name: str) -> Traffic:
        return Traffic(name, *(tuple(value.new for value in self.factors[kind]) for kind in DAY_KINDS))

    def settings(self) -> dict[str, Any]:
        """The boarding times and spreads, by their keys in `Rules`."""
        minutes = {aid: int(value.new) for aid, value in self.boarding_minutes.items()}
        return {key: value.new for key, value in self.spreads.items()} | {"boarding_minutes": minutes}


def learn(routes: Iterable[DrivenRoute], rules: Rules) -> Lessons:
    """`rules` holds the old values."""
    routes = list(routes)
    old_factors = {kind: getattr(rules.traffic, kind) if rules.traffic else [1.0] * HOURS for kind in DAY_KINDS}
    spreads = {key: getattr(rules, key) for key in ("leg_spread", "route_spread", "boarding_spread")}
    lessons = Lessons(
        factors={kind: [Value(factor, factor) for factor in factors] for kind, factors in old_factors.items()},
        boarding_minutes={aid: Value(minutes, minutes) for aid, minutes in rules.boarding_minutes.items()},
        spreads={key: Value(spread, spread) for key, spread in spreads.items()},
    )
    _learn_driving(lessons, routes, rules)
    _learn_boarding(lessons, routes)
    return lessons


def _learn_driving(lessons: Lessons, routes: list[DrivenRoute], rules: Rules) -> None:
    if not (driven := [legs for route in routes if (legs := list(legs_of(route)))]):
        return
    old = np.array([value.old for kind in DAY_KINDS for value in lessons.factors[kind]])
    fit = fit_driving(driven, old, rules.zone)
    for cell, (factor, error, legs) in enumerate(zip(fit.factors.tolist(), fit.errors, fit.legs.tolist(), strict=True)):
        values, hour = lessons.factors[DAY_KINDS[cell // HOURS]], cell % HOURS
        is_enough = bool(legs >= FEWEST_LEGS and error <= LARGEST_ERROR)
        values[hour] = values[hour].fitted(round(factor, 2), legs, is_enough=is_enough)
    lessons.routes, lessons.legs, lessons.doubted_legs = len(driven), sum(map(len, driven)), fit.doubted_legs
    _set_spread(lessons, "leg_spread", round(fit.leg_spread, 1), lessons.legs)
    _set_spread(lessons, "route_spread", round(fit.route_spread, 3), sum(len(legs) > 1 for legs in driven))


def _learn_boarding(lessons: Lessons, routes: list[DrivenRoute]) -> None:
    if not (boardings := [boarding for route in routes for boarding in boardings_of(route)]):
        return
    fit = fit_boarding(boardings)
    for aid, stops in fit.stops.items():
        minutes = min(max(round(fit.seconds[aid] / 60), 1), MOST_BOARDING_MINUTES)
        lessons.boarding_minutes[aid] = lessons.boarding_minutes[aid].fitted(
            minutes, stops, is_enough=stops >= FEWEST_STOPS
        )
    _set_spread(lessons, "boarding_spread", round(fit.spread, 2), len(boardings))


def _set_spread(lessons: Lessons, key: str, spread: float, evidence: int) -> None:
    _, highest = RANGES[key]
    is_enough = evidence >= FEWEST_FOR_A_SPREAD
    lessons.spreads[key] = lessons.spreads[key].fitted(min(spread, highest), evidence, is_enough=is_enough)
