"""Which routes one vehicle can drive in turn, and so how many vehicles a subcontractor needs."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from routing.model.rules import Rules

TURNAROUND_S = 15 * 60  # assumed: for a route that is back late, and to change drivers


class Use(NamedTuple):
    """Of a vehicle, by one route."""

    route: str
    base: str
    vehicle: str
    leaves: dt.datetime
    returns: dt.datetime
    range_left_m: float | None = None  # on returning, if it is electric


def vehicle_days(uses: Iterable[Use], rules: Rules) -> list[list[Use]]:
    """For each vehicle its routes in order. It keeps to one base and type, and leaves the base full.

    Taking the routes in order of leaving, and a new vehicle only when none is ready, needs the fewest.
    """
    days: list[list[Use]] = []
    for use in sorted(uses, key=lambda use: (use.base, use.vehicle, use.leaves, use.returns)):
        alike = (day for day in days if (day[0].base, day[0].vehicle) == (use.base, use.vehicle))
        if ready := [day for day in alike if _ready_at(day[-1], rules) <= use.leaves]:
            max(ready, key=lambda day: day[-1].returns).append(use)  # the shortest gap makes the most whole shifts
        else:
            days.append([use])
    return days


def _ready_at(use: Use, rules: Rules) -> dt.datetime:
    """The base is taken to charge as fast as the vehicle can."""
    minutes = rules.cleaning_minutes
    if (battery := rules.battery(use.vehicle)) and use.range_left_m is not None:
        used_m = 1000 * battery.range_km - use.range_left_m
        minutes = max(minutes, rules.plug_minutes + battery.minutes_for(battery.charge_kw, used_m))
    return use.returns + dt.timedelta(minutes=minutes, seconds=TURNAROUND_S)
