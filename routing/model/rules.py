"""Every setting that shapes a plan. docs/rules.md explains them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any, NamedTuple, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from routing.errors import InputError, Message, Problem
from routing.model.battery import BATTERY_RANGES, Battery
from routing.model.booking import MOST_PLACES, Aid
from routing.model.emissions import EMISSION_RANGES, Emissions
from routing.model.traffic import Traffic

MINUTES_A_DAY = 1440
MOST_VEHICLE_TYPES = 16
MOST_BOARDING_MINUTES = 120
OBJECTIVES = ("time", "distance")
BOARDING_MINUTES = {"none": 2, "rollator": 3, "folding_wheelchair": 3, "wheelchair": 5, "scooter": 5}
# The settings that are tables by vehicle type.
BY_TYPE: dict[str, Any] = {"electric": (Battery, BATTERY_RANGES), "emissions": (Emissions, EMISSION_RANGES)}


class Layout(NamedTuple):
    wheelchair_places: int
    seats: int


VEHICLES = {"car": (Layout(0, 4),), "van": (Layout(0, 6), Layout(1, 4), Layout(2, 2))}


def _between(lowest: float, highest: float, *, default: float) -> Any:
    return field(default=default, metadata={"range": (lowest, highest)})


@dataclass(frozen=True)
class Rules:
    pickup_early_minutes: int = _between(0, 720, default=15)
    pickup_late_minutes: int = _between(0, 720, default=15)
    arrival_early_minutes: int = _between(0, 720, default=30)
    max_ride_factor: float = _between(1, 100, default=1.5)
    max_shift_minutes: int = _between(1, MINUTES_A_DAY, default=540)
    max_work_stretch_minutes: int = _between(1, MINUTES_A_DAY, default=330)
    break_minutes: int = _between(0, 720, default=30)
    pooling: bool = True
    cleaning_minutes: int = _between(0, 720, default=0)
    min_hourly_paid_km: float = _between(0, 1000, default=40.0)
    fairness: bool = True
    fairness_tolerance: float = _between(0, 1, default=0.05)
    base_fee_per_km: float = _between(0, 1000, default=1.5)
    fee_slope: float = _between(0, 100, default=0.5)
    min_fee_factor: float = _between(0, 1, default=0.6)
    revenue_per_km: float = _between(0, 1000, default=1.5)
    cost_per_km: float = _between(0, 1000, default=1.0)
    co2_grams_per_km: float = _between(0, 10_000, default=156.0)
    objective: str = "time"
    time_zone: str = "Europe/Amsterdam"
    boarding_minutes: Mapping[str, int] = field(default_factory=BOARDING_MINUTES.copy)
    vehicles: Mapping[str, tuple[Layout, ...]] = field(default_factory=VEHICLES.copy)  # smallest first
    traffic: Traffic | None = None  # None is empty roads
    on_time_target: float = _between(0, 0.995, default=0.0)  # 0 plans no margin
    leg_spread: float = _between(0, 50, default=4.2)  # a leg's standard deviation, over the root of its seconds
    route_spread: float = _between(0, 1, default=0.04)  # that of all of a route's legs together, as a part
    boarding_spread: float = _between(0, 2, default=0.4)
    no_show_fee_factor: float = _between(0, 1, default=1.0)  # how much of a ride's fee is paid if nobody boards
    ride_allowance_minutes: int = _between(0, 720, default=0)
    wheelchairs_last_in_first_out: bool = False
    route_cost_minutes: int = _between(0, MINUTES_A_DAY, default=0)
    electric: Mapping[str, Battery] = field(default_factory=dict)  # by vehicle type; the others run on fuel
    plug_minutes: int = _between(0, 120, default=5)
    range_factor: float = _between(0.1, 1, default=1.0)  # the part of each range that is left, as in winter
    nox_grams_per_km: float = _between(0, 100, default=0.08)
    co2_grams_per_kwh: float = _between(0, 10_000, default=270.0)
    emissions: Mapping[str, Emissions] = field(default_factory=dict)  # of fuel types that differ from the rates per km

    def __post_init__(self) -> None:
        if problems := [*self._simple_problems(), *self._boarding_problems(), *self._vehicle_problems()]:
            raise InputError(problems)
        vehicles = {name: tuple(Layout(*layout) for layout in layouts) for name, layouts in self.vehicles.items()}
        object.__setattr__(self, "vehicles", vehicles)
        for setting, (kind, ranges) in BY_TYPE.items():
            if problems := list(self._problems_by_type(setting, ranges)):
                raise InputError(problems)
            object.__setattr__(
                self, setting, {name: kind(**_figures(one)) for name, one in getattr(self, setting).items()}
            )
        if not isinstance(self.traffic, Traffic | None):
            object.__setattr__(self, "traffic", Traffic.from_setting(self.traffic))
        object.__setattr__(self, "boarding_minutes", BOARDING_MINUTES | dict(self.boarding_minutes))

    @classmethod
    def from_dict(cls, settings: Mapping[str, Any]) -> Self:
        known = [setting.name for setting in fields(cls)]
        if problems := [_unknown_key(key, known) for key in settings if key not in known]:
            raise InputError(problems)
        settings = dict(settings)
        if isinstance(settings.get("vehicles"), list):
            settings["vehicles"] = _vehicles_from_pairs(settings["vehicles"])
        return cls(**settings)

    def to_dict(self) -> dict[str, Any]:
        """For JSON. Vehicle types become [name, layouts] pairs: their order counts, and PostgreSQL sorts keys."""
        settings = {setting.name: getattr(self, setting.name) for setting in fields(self)}
        vehicles = [[name, [list(layout) for layout in layouts]] for name, layouts in self.vehicles.items()]
        settings["traffic"] = self.traffic and self.traffic.to_dict()
        settings |= {key: {name: one._asdict() for name, one in settings[key].items()} for key in BY_TYPE}
        return settings | {"boarding_minutes": dict(self.boarding_minutes), "vehicles": vehicles}

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def boarding_s(self, aid: Aid) -> int:
        return 60 * self.boarding_minutes[aid]

    def battery(self, vehicle: str) -> Battery | None:
        """With `range_factor` applied: the same battery goes less far, so each km takes more out of it."""
        if (battery := self.electric.get(vehicle)) is None:
            return None
        return Battery(battery.range_km * self.range_factor, battery.kwh_per_km / self.range_factor, battery.charge_kw)

    def emissions_of(self, vehicle: str) -> Emissions:
        """An electric type has no exhaust: its CO2 is that of making its power."""
        if battery := self.battery(vehicle):
            return Emissions(battery.kwh_per_km * self.co2_grams_per_kwh, 0)
        return self.emissions.get(vehicle, Emissions(self.co2_grams_per_km, self.nox_grams_per_km))

    def _simple_problems(self) -> Iterator[Problem]:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if "range" in setting.metadata:
                yield from _number_problems(setting.name, value, *setting.metadata["range"], whole=setting.type is int)
            elif setting.type is bool and not isinstance(value, bool):
                yield Problem(Message("must be true or false, not {value}", value=repr(value)), column=setting.name)
        if self.objective not in OBJECTIVES:
            yield Problem(Message("must be one of {choices}", choices=", ".join(OBJECTIVES)), column="objective")
        try:
            ZoneInfo(self.time_zone)
        except (ZoneInfoNotFoundError, ValueError, TypeError, OSError):
            yield Problem(Message("{value} is not a time zone", value=repr(self.time_zone)), column="time_zone")

    def _boarding_problems(self) -> Iterator[Problem]:
        if not isinstance(self.boarding_minutes, Mapping):
            yield Problem(Message("must be a table of minutes by aid"), column="boarding_minutes")
            return
        for aid, minutes in self.boarding_minutes.items():
            key = f"boarding_minutes.{aid}"
            if aid in BOARDING_MINUTES:
                yield from _number_problems(key, minutes, 0, MOST_BOARDING_MINUTES, whole=True)
            else:
                yield _unknown_key(key, [f"boarding_minutes.{known}" for known in BOARDING_MINUTES])

    def _vehicle_problems(self) -> Iterator[Problem]:
        if not isinstance(self.vehicles, Mapping) or not 1 <= len(self.vehicles) <= MOST_VEHICLE_TYPES:
            yield Problem(Message("must list 1 to {most} vehicle types", most=MOST_VEHICLE_TYPES), column="vehicles")
            return
        for name, layouts in self.vehicles.items():
            key = f"vehicles.{name}"
            if name.split() != [name]:
                yield Problem(Message("the name of a vehicle type must be one word"), column=key)
            elif not _is_list(layouts) or not all(_is_list(layout) and len(layout) == 2 for layout in layouts):
                yield Problem(Message("must be a list of [wheelchair places, seats]"), column=key)
            else:
                for count in (count for layout in layouts for count in layout):
                    yield from _number_problems(key, count, 0, MOST_PLACES, whole=True)

    def _problems_by_type(self, setting: str, ranges: Mapping[str, tuple[float, float]]) -> Iterator[Problem]:
        if not isinstance(table := getattr(self, setting), Mapping):
            yield Problem(Message("must be a table by vehicle type"), column=setting)
            return
        for name, entry in table.items():
            key, figures = f"{setting}.{name}", _figures(entry)
            if name not in self.vehicles:
                yield Problem(Message("is not one of the vehicle types"), column=key)
            elif not isinstance(figures, Mapping) or figures.keys() != ranges.keys():
                yield Problem(Message("must have {keys}, and nothing else", keys=", ".join(ranges)), column=key)
            else:
                for figure, (lowest, highest) in ranges.items():
                    yield from _number_problems(f"{key}.{figure}", figures[figure], lowest, highest, whole=False)


def _figures(entry: Any) -> Any:
    return entry._asdict() if isinstance(entry, Battery | Emissions) else entry


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0


def _vehicles_from_pairs(pairs: list[Any]) -> object:
    if all(_is_list(pair) and len(pair) == 2 and isinstance(pair[0], str) for pair in pairs):
        return dict(pairs)
    return pairs  # refused with its cause when the rules check themselves


def _number_problems(key: str, value: Any, lowest: float, highest: float, *, whole: bool) -> Iterator[Problem]:
    if isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
        yield Problem(Message("must be a number, not {value}", value=repr(value)), column=key)
    elif not lowest <= value <= highest:
        cause = Message("must be from {lowest} to {highest}, not {value}", lowest=lowest, highest=highest, value=value)
        yield Problem(cause, column=key)
    elif whole and not isinstance(value, int):
        yield Problem(Message("must be a whole number, not {value}", value=value), column=key)


def _unknown_key(key: str, known: list[str]) -> Problem:
    if close := get_close_matches(key, known, n=1):
        return Problem(Message("is not a setting; did you mean {setting}?", setting=close[0]), column=key)
    return Problem(Message("is not a setting"), column=key)
