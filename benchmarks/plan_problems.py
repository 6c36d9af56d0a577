"""One day as the nearest problem that each peer can express, and our engine on that same problem."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.plan_check import Job, Route, cost_if_allowed, from_best_base
from routing.day.encoded_day import EncodedDay
from routing.day.optimise import first_solution
from routing.day.sites import Sites
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.rules import MINUTES_A_DAY, VEHICLES, Rules
from routing.model.windows import most_after_pickup_s, window_of
from routing.search.annealing import Annealer
from routing.search.route import stops_of
from routing.search.settings import SearchSettings

# No peer has our break, threshold or fairness. Whatever fits a car fits a van, and costs the same there.
RULES = Rules(
    max_work_stretch_minutes=MINUTES_A_DAY, min_hourly_paid_km=0, fairness=False, vehicles={"van": VEHICLES["van"]}
)
# The van's layouts as sums: a wheelchair place takes the floor of two seats, and a solo ride takes all of it.
FLOOR, WHEELCHAIR_PLACES, FRONT_SEATS = 6, 2, 1
MARGIN_S = 12 * 3600  # the clock starts this long before the first window, since the peers take no negative times


class Variant(NamedTuple):
    description: str
    ride_limits: bool = False  # without, a ride keeps only the windows that its limit implies
    driving_only: bool = False  # least driving, in shifts of any length

    @property
    def rules(self) -> Rules:
        return replace(RULES, max_shift_minutes=MINUTES_A_DAY) if self.driving_only else RULES


class Answer(NamedTuple):
    after_s: float
    routes: list[Route]
    claimed_s: int | None  # the cost by the solver's own count, if it counts the same thing


def make_job(bookings: Sequence[Booking], bases: Sequence[Base], sites: Sites, variant: Variant) -> Job:
    places = [*sites.of_stops(bookings), *sites.of_bases(bases)]
    drive_s = sites.travel.seconds(places, places).astype(np.int64)
    windows, limits, loads = [], [], []
    for booking in bookings:
        ride, (opens, _, closes) = sites.rides[booking.id], window_of(booking, RULES)
        least, most = RULES.boarding_s(booking.aid) + ride.direct_s, most_after_pickup_s(booking, ride, RULES)
        if booking.arrive_by:
            pickup, dropoff = (opens - most, closes - least), (opens, closes)
        else:
            pickup, dropoff = (opens, closes), (opens + least, closes + most)
        windows += [pickup, dropoff]
        limits.append(most if variant.ride_limits else dropoff[1] - pickup[0])
        floor = max(booking.seats + 2 * booking.wheelchair_places, FLOOR * booking.solo)
        loads.append((floor, booking.wheelchair_places, booking.needs_front_seat))
    earliest, latest = (np.array(windows) - np.min(windows) + MARGIN_S).T
    return Job(
        drive_s,
        earliest,
        latest,
        np.repeat([RULES.boarding_s(booking.aid) for booking in bookings], 2),
        np.array(limits),
        np.array(loads),
        np.array([FLOOR, WHEELCHAIR_PLACES, FRONT_SEATS]),
        60 * variant.rules.max_shift_minutes,
        variant.driving_only,
    )


def servable(bookings: Sequence[Booking], bases: Sequence[Base], sites: Sites) -> list[Booking]:
    """Those that a van can serve alone, so that every solver can be held to serving all."""
    bookings = [booking for booking in bookings if booking.id in sites.rides]
    job = make_job(bookings, bases, sites, Variant("", ride_limits=True))
    alone = (from_best_base(job, [job.bases[0], 2 * ride, 2 * ride + 1]) for ride in range(len(bookings)))
    return [booking for booking, route in zip(bookings, alone, strict=True) if cost_if_allowed(job, route) < np.inf]


def our_answer(
    bookings: Sequence[Booking], bases: Sequence[Base], sites: Sites, variant: Variant, settings: SearchSettings
) -> Answer:
    began = time.perf_counter()
    vans = [replace(base, vehicles=("van",), vehicle_limits={}) for base in bases]
    day = EncodedDay(bookings, vans, variant.rules, sites)
    pickups, dropoffs = day.problem.stops[0::2], day.problem.stops[1::2]
    if not variant.ride_limits:
        dropoffs["most_after_pickup_s"] = dropoffs["latest"] - pickups["earliest"]
    if variant.driving_only:
        day.problem.limits["time_weight"], day.problem.limits["drive_weight"] = 0, 1
    solution, ledger = first_solution(day)
    deadline = settings.seconds and time.monotonic() + settings.seconds - (time.perf_counter() - began)
    annealer = Annealer(day.problem, ledger, solution, settings, deadline)
    annealer.run()
    after_s = time.perf_counter() - began

    ride_of = {booking.id: ride for ride, booking in enumerate(bookings)}
    job_stop = np.array([2 * ride_of[booking.id] + end for booking in day.bookings for end in (0, 1)])
    routes = [[len(job_stop) + int(route["base"]), *job_stop[stops_of(route)].tolist()] for route in annealer.best]
    return Answer(after_s, routes, int(annealer.best["drive_cost" if variant.driving_only else "duration_s"].sum()))
