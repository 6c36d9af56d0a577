"""Which routes come near a ride in place and time, as the crow flies. Only those are worth asking the roads about."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from routing.model.booking import Booking
from routing.model.bounds import METRES_A_DEGREE, metres_between
from routing.model.fleet import Fleet
from routing.model.place import Point
from routing.model.plan import Route, Stop, StopKind
from routing.model.rules import Rules
from routing.model.windows import window_of

SHORTLIST = 120
CROW_METRES_A_SECOND = 17  # about 80 km/h on roads that are a third longer than the straight line

Mark = tuple[str, float, float | None, float | None]  # a stop: its route's id, time, latitude and longitude


def point_of(stop: Stop, route: Route, bookings: Mapping[str, Booking], fleet: Fleet) -> Point | None:
    if stop.charger:
        return stop.charger.point
    if booking := bookings.get(stop.booking):
        return (booking.origin if stop.kind == StopKind.PICKUP else booking.destination).point
    return fleet.base_by_id[route.base].point


def track_of(route: Route, bookings: Mapping[str, Booking], fleet: Fleet) -> Iterator[Mark]:
    for stop in route.stops:
        if stop.kind != StopKind.BREAK:
            lat, lon = point_of(stop, route, bookings, fleet) or (None, None)
            yield route.id, stop.time.timestamp(), lat, lon


def nearby_routes(track: Sequence[Mark], booking: Booking, rules: Rules, most: int = SHORTLIST) -> list[str]:
    """Nearest first. `track` has each route's stops together and in order. Without positions, all are as near."""
    origin, destination = booking.origin.point, booking.destination.point
    if not (track and origin and destination):
        return list(dict.fromkeys(mark[0] for mark in track))
    codes, times, lats, lons = zip(*track, strict=True)
    starts = [number for number, code in enumerate(codes) if number == 0 or code != codes[number - 1]]
    squeeze = np.cos(np.radians(origin.lat))
    at = (np.array(lats, float) + 1j * squeeze * np.array(lons, float)) * METRES_A_DEGREE / CROW_METRES_A_SECOND
    ride_s = metres_between(origin, destination) / CROW_METRES_A_SECOND
    pickup = window_of(booking, rules).preferred - ride_s * booking.arrive_by
    out_of_the_way_s = np.zeros(len(starts))
    for point, time in ((origin, pickup), (destination, pickup + ride_s)):
        here = complex(point.lat, squeeze * point.lon) * METRES_A_DEGREE / CROW_METRES_A_SECOND
        by_leg = _out_of_the_way_s(at, np.array(times), here, time)
        by_leg[np.array(starts) - 1] = np.inf  # from one route's end to the next one's start
        out_of_the_way_s = np.maximum(out_of_the_way_s, np.minimum.reduceat(by_leg, starts))
    return [codes[starts[number]] for number in np.argsort(out_of_the_way_s, kind="stable")[:most]]


def _out_of_the_way_s(
    at: NDArray[np.complex128], times: NDArray[np.float64], here: complex, time: float
) -> NDArray[np.float64]:
    """For the leg from each stop: the detour by way of `here`, or by how much the vehicle would miss `time`."""
    to_s, onward_s = np.abs(at - here), np.roll(np.abs(at - here), -1)
    detour_s = to_s + onward_s - np.abs(np.roll(at, -1) - at)
    missed_s = np.maximum(times + to_s - time, time + onward_s - np.roll(times, -1))
    return np.nan_to_num(np.maximum(detour_s, missed_s), nan=0)
