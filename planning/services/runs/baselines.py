"""The two plans that a central plan's savings are measured against."""

from collections.abc import Sequence

from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.plan import Mode, Plan
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.roads.road_map import RoadMap
from routing.search.settings import SearchSettings


def plan_baselines(
    bookings: Sequence[Booking], fleet: Fleet, rules: Rules, roads: RoadMap, settings: SearchSettings
) -> list[Plan]:
    modes = (Mode.SINGULAR, Mode.PER_SUBCONTRACTOR)
    return [plan_day(bookings, fleet, rules, roads, settings, mode=mode) for mode in modes]
