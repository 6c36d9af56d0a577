"""What routes have in common: the firms' fair shares and the bases' vehicles."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.jit import inlined
from routing.search.problem import Record, Records, record
from routing.search.route import NO_BASE, has_bit

UNLIMITED = 10**6

FIRM = record(
    paid_m="f8",
    target_m="f8",
    band_m="f8",  # how far from the target is still fair
    price="f8",  # per metre, wherever the firm stands
    slope="f8",  # the penalty per metre outside the band
    step="f8",  # and for being outside at all
)


class Ledger(NamedTuple):
    firms: Records
    firm_of_base: NDArray[np.int32]
    free_vehicles: NDArray[np.int32]  # [base, vehicle type]

    def copy(self) -> "Ledger":
        return Ledger(self.firms.copy(), self.firm_of_base, self.free_vehicles.copy())


@inlined
def penalty(firm: Record, paid_m: float) -> float:
    outside_m = abs(paid_m - firm.target_m) - firm.band_m
    return firm.slope * outside_m + firm.step if outside_m > 0 else 0.0


@inlined
def added_penalty(firm: Record, paid_m: float) -> float:
    return penalty(firm, firm.paid_m + paid_m) - penalty(firm, firm.paid_m) + firm.price * paid_m


@inlined
def enter(ledger: Ledger, route: Record, sign: int) -> float:
    """Put a route in the ledger, or with sign -1 take it out. Returns the change in penalty."""
    if route.ride_count == 0 or route.base == NO_BASE:
        return 0.0
    firm = ledger.firms[ledger.firm_of_base[route.base]]
    change = added_penalty(firm, sign * route.paid_m)
    firm.paid_m += sign * route.paid_m
    ledger.free_vehicles[route.base, route.vehicle] -= sign
    return change


@inlined
def free_vehicle(ledger: Ledger, base: int, vehicle_types: int) -> int:
    """The smallest of these types that the base still has, or -1."""
    for vehicle in range(ledger.free_vehicles.shape[1]):
        if has_bit(vehicle_types, vehicle) and ledger.free_vehicles[base, vehicle] > 0:
            return vehicle
    return -1


@inlined
def free_types(ledger: Ledger, base: int, vehicle_types: int) -> int:
    """Those of these types that the base still has."""
    free = 0
    for vehicle in range(ledger.free_vehicles.shape[1]):
        free |= (ledger.free_vehicles[base, vehicle] > 0) << vehicle
    return free & vehicle_types


def enter_routes(ledger: Ledger, routes: Records, sign: int = 1) -> None:
    routes = routes[routes["base"] != NO_BASE]
    np.add.at(ledger.firms["paid_m"], ledger.firm_of_base[routes["base"]], sign * routes["paid_m"])
    np.add.at(ledger.free_vehicles, (routes["base"], routes["vehicle"]), -sign)
