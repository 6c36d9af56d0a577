"""What the kernels know of a day: read-only arrays that all threads share.

Ride r has two stops: 2r is its pickup and 2r + 1 its drop-off. They index the matrices too.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.model.rules import MOST_VEHICLE_TYPES
from routing.model.travel import UNREACHABLE_S

Record = Any  # one row of a structured array; kernels receive it by reference
Records = NDArray[Any]

NEVER = 10**9  # later than any time, and small enough to add to one in 32 bits
WHOLE_VEHICLE = 64  # a ride that shares takes 1 of it, and a solo ride all
LOAD_LIMIT = 64  # more seats or places than any vehicle has
CLOCK_HOURS = 96
KM_AN_HOUR = 3.6  # in a metre a second
MOST_BASES = 1 << 11
MOST_CHARGERS = 1 << 15
SECONDS, LENGTH = 0, 1  # the measures of `Problem.charger_legs`


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


STOP = record(
    earliest="i4",  # the window for the start of service
    latest="i4",
    service_s="i4",
    most_after_pickup_s="i4",  # of a drop-off: the ride limit, counted from the start of boarding
    paid_m="i4",  # of a pickup
    nearest_base_s="i4",  # from a base to a pickup, or from a drop-off to a base
    nearest_base_cost="i4",
    seats="i1",  # what comes aboard; negative at a drop-off
    places="i1",
    front_seats="i1",
    sharing="i1",
)

# What only margins, charging and a tight fleet need to know of a stop. Apart, so that a `STOP` stays small.
DETAIL = record(
    due="i4",  # the end of the booked window, or NEVER at the end of the ride that has none
    leaves="i4",  # the moment for which the legs from here are timed
    nearest_base_length="i4",
    nearest_charger="i4",
    urgency="f4",  # of a pickup: how much more than others its ride costs without a vehicle
)

# Of an electric vehicle type. Lengths are in the unit of `Problem.length`.
BATTERY = record(
    range="f8",
    kilojoules="f8",  # per unit of length
    kw="f8",
    outdone_by="i8",  # a bit per smaller type that goes as far and charges as fast
)

LIMITS = record(
    shift_s="i8",
    stretch_s="i8",
    break_s="i8",
    cleaning_s="i8",
    opens="i8",  # no vehicle leaves its base before this
    closes="i8",  # or returns after this
    last_in_first_out="?",
    bases_differ="?",  # in their hours or their batteries, so that a farther one may do what a nearer cannot
    route_cost="f8",
    min_hourly_paid_km="f8",
    time_weight="f8",  # a route also costs this x its duration, and `drive_weight` x the `drive_cost` of its legs
    drive_weight="f8",
    late_aim="f8",  # the part of the rides that the search may expect to be late
    long_aim="f8",  # and to last too long
    late_price="f8",  # of a ride that is late; 0 plans no margins
    long_price="f8",  # of one that lasts too long
    high_risk_price="f8",  # of each ride's risk above `high_risk_from`
    high_risk_from="f8",
    safe_deviations="f8",  # the margin that is worth waiting for
    leg_spread="f8",
    route_spread="f8",
    boarding_spread="f8",
    boards_early_s="i8",
    ride_grace_s="i8",
    clock_starts="i8",
    pace=("f8", (CLOCK_HOURS,)),  # per hour from then on: the free-flow seconds in a second
    free_flow_s=("f8", (CLOCK_HOURS,)),  # and those that fit before it
    types_for_load=("u2", (LOAD_LIMIT, LOAD_LIMIT)),  # [places, seats]: a bit per vehicle type that holds them
    type_count="i8",
    electric_types="i8",  # a bit for each that some base has
    fuel_types="i8",
    plug_s="i8",
    most_kw="f8",
    batteries=(BATTERY, (MOST_VEHICLE_TYPES,)),
    base_opens=("i4", (MOST_BASES,)),
    base_closes=("i4", (MOST_BASES,)),
    charger_kw=("f8", (MOST_CHARGERS,)),
)


class Legs(NamedTuple):
    """One measure of driving, as uint16."""

    between_stops: NDArray[np.uint16]  # [from, to]
    with_bases: NDArray[np.uint16]  # [stop, base]: from the base to a pickup, or from a drop-off to the base


class Problem(NamedTuple):
    stops: Records
    details: Records
    limits: Record
    drive_s: NDArray[np.uint16]
    drive_cost: NDArray[np.uint16]  # the same array as `drive_s`, unless the objective is distance
    base_s: NDArray[np.uint16]
    base_cost: NDArray[np.uint16]
    # These are empty without electric vehicles.
    length: NDArray[np.uint16] = np.zeros((0, 0), np.uint16)
    base_length: NDArray[np.uint16] = np.zeros((0, 0), np.uint16)
    # [row, measure, charger]. A row is a stop, as in `Legs.with_bases`; then each base has one from and one to them.
    charger_legs: NDArray[np.uint16] = np.zeros((0, 0, 0), np.uint16)


def new_limits(vehicle_types: Sequence[Sequence[tuple[int, int]]], **values: float) -> Record:
    """Vehicle types are lists of (places, seats), smallest first. A limit that is not given does not bind."""
    limits = np.zeros(1, LIMITS)[0]
    for name, value in ({"shift_s": NEVER, "stretch_s": NEVER, "opens": -NEVER, "closes": NEVER} | values).items():
        limits[name] = value
    limits["base_opens"], limits["base_closes"] = limits["opens"], limits["closes"]
    for number, layouts in enumerate(vehicle_types):
        for places, seats in layouts:
            limits["types_for_load"][: places + 1, : seats + 1] |= 1 << number
    return limits


def new_problem(stops: Records, limits: Record, seconds: Legs, cost: Legs) -> Problem:
    """Complete `stops`, in which the windows, service times, ride limits and the pickups' loads are filled in."""
    pickups, dropoffs = stops[0::2], stops[1::2]
    for load in ("seats", "places", "front_seats", "sharing"):
        dropoffs[load] = -pickups[load]
    stops["nearest_base_s"] = seconds.with_bases.min(axis=1, initial=UNREACHABLE_S)
    stops["nearest_base_cost"] = cost.with_bases.min(axis=1, initial=UNREACHABLE_S)

    pickups["earliest"] = np.maximum(pickups["earliest"], limits["opens"] + pickups["nearest_base_s"])
    home_s = dropoffs["service_s"] + dropoffs["nearest_base_s"]
    dropoffs["latest"] = np.minimum(dropoffs["latest"], limits["closes"] - home_s)
    # Each end's window implies one for the other end, and narrow windows are what prunes the search.
    soonest = pickups["service_s"] + seconds.between_stops.diagonal(1)[0::2]
    longest = dropoffs["most_after_pickup_s"]
    pickups["earliest"] = np.maximum(pickups["earliest"], dropoffs["earliest"] - longest)
    pickups["latest"] = np.minimum(pickups["latest"], dropoffs["latest"] - soonest)
    dropoffs["earliest"] = np.maximum(dropoffs["earliest"], pickups["earliest"] + soonest)
    dropoffs["latest"] = np.minimum(dropoffs["latest"], pickups["latest"] + longest)
    tables = seconds.between_stops, cost.between_stops, seconds.with_bases, cost.with_bases
    return Problem(stops, np.zeros(len(stops), DETAIL), limits, *tables)
