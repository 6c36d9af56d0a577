"""Figures kept as sums and maxima, so that a period's figures follow from its days' without reading a route."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import accumulate
from typing import Self

from routing.model.booking import Booking
from routing.model.plan import Plan, Route, StopKind
from routing.model.rules import Rules
from routing.review.load import aboard_after_each_stop
from routing.review.prices import cents_for
from routing.review.timing import after_booked_s, ride_times_s

MAXIMA = ("peak_vehicles", "worst_ride_factor", "earliest_pickup_s", "latest_pickup_s")


def _per(amount: float, count: float) -> float:
    return amount / count if count else 0.0


@dataclass(frozen=True, slots=True)
class Totals:
    """The figures of a route, a subcontractor, a day or a period."""

    routes: int = 0
    rides: int = 0
    combined_rides: int = 0  # those in a route with more than one
    unplanned: int = 0
    paid_m: int = 0
    driven_m: int = 0
    empty_m: int = 0
    operating_s: int = 0
    driving_s: int = 0
    fee_cents: int = 0
    revenue_cents: int = 0
    ride_factor_sum: float = 0.0  # of each ride's time over its direct time
    timed_pickups: int = 0  # rides booked by pickup time, which the next two sums are over
    pickup_delay_s: int = 0  # after the booked time; early counts as negative
    pickup_deviation_s: int = 0  # from the booked time, either way
    peak_vehicles: int = 0
    worst_ride_factor: float = 0.0
    earliest_pickup_s: int = 0  # the furthest before the booked time
    latest_pickup_s: int = 0
    forecast_rides: int = 0  # those whose punctuality is forecast, which the next two are over
    late_rides: float = 0.0  # expected
    long_rides: float = 0.0  # expected to be over the ride limit
    electric_m: int = 0
    charges: int = 0
    kwh: float = 0.0
    co2_g: float = 0.0
    nox_g: float = 0.0

    @classmethod
    def over(cls, parts: Iterable[Self]) -> Self:
        """The totals of several days. Their peak is the busiest day's."""
        parts = list(parts)
        columns = {field.name: [getattr(part, field.name) for part in parts] for field in fields(cls)}
        totals = {name: max(values, default=0) if name in MAXIMA else sum(values) for name, values in columns.items()}
        return cls(**totals)

    @property
    def paid_km(self) -> float:
        return self.paid_m / 1000

    @property
    def driven_km(self) -> float:
        return self.driven_m / 1000

    @property
    def empty_km(self) -> float:
        return self.empty_m / 1000

    @property
    def operating_hours(self) -> float:
        return self.operating_s / 3600

    @property
    def driving_hours(self) -> float:
        return self.driving_s / 3600

    @property
    def combination_ratio(self) -> float:
        return _per(self.paid_m, self.driven_m)

    @property
    def hourly_paid_km(self) -> float:
        return _per(self.paid_km, self.operating_hours)

    @property
    def paid_km_per_driving_hour(self) -> float:
        return _per(self.paid_km, self.driving_hours)

    @property
    def multi_ride_share(self) -> float:
        return _per(self.combined_rides, self.rides)

    @property
    def mean_ride_factor(self) -> float:
        return _per(self.ride_factor_sum, self.rides)

    @property
    def mean_pickup_delay_minutes(self) -> float:
        return _per(self.pickup_delay_s / 60, self.timed_pickups)

    @property
    def mean_pickup_deviation_minutes(self) -> float:
        return _per(self.pickup_deviation_s / 60, self.timed_pickups)

    @property
    def earliest_pickup_minutes(self) -> float:
        return self.earliest_pickup_s / 60

    @property
    def latest_pickup_minutes(self) -> float:
        return self.latest_pickup_s / 60

    @property
    def on_time(self) -> float | None:
        """None for plans from before there were forecasts."""
        return 1 - self.late_rides / self.forecast_rides if self.forecast_rides else None

    @property
    def within_ride_limit(self) -> float | None:
        return 1 - self.long_rides / self.forecast_rides if self.forecast_rides else None

    @property
    def electric_share(self) -> float:
        return _per(self.electric_m, self.driven_m)

    @property
    def co2_kg(self) -> float:
        return self.co2_g / 1000

    @property
    def nox_kg(self) -> float:
        return self.nox_g / 1000

    @property
    def margin_cents(self) -> int:
        return self.revenue_cents - self.fee_cents


def plan_totals(plan: Plan, bookings: Mapping[str, Booking]) -> Totals:
    return replace(_day_totals(plan.routes, plan, bookings), unplanned=len(plan.unplanned))


def totals_by_subcontractor(plan: Plan, bookings: Mapping[str, Booking]) -> dict[str, Totals]:
    """For every firm that has a share or a route."""
    routes: dict[str, list[Route]] = defaultdict(list, {code: [] for code in plan.shares})
    for route in plan.routes:
        routes[route.subcontractor].append(route)
    return {code: _day_totals(own, plan, bookings) for code, own in routes.items()}


def peak_vehicles(routes: Sequence[Route]) -> int:
    """The most routes under way at one moment. A vehicle that is back may leave again in the same second."""
    return most_at_once((route.stops[0].time, route.stops[-1].time) for route in routes)


def most_at_once(periods: Iterable[tuple[dt.datetime, dt.datetime]]) -> int:
    changes = [change for start, end in periods for change in ((start.timestamp(), 1), (end.timestamp(), -1))]
    return max(accumulate(change for _, change in sorted(changes)), default=0)


def route_totals(route: Route, plan: Plan, bookings: Mapping[str, Booking]) -> Totals:
    rules, rides, paid_m = plan.rules, len(route.bookings), plan.paid_m(route)
    ride_times = ride_times_s(route, bookings, rules)
    factors = [_per(ride_s, plan.rides[key].direct_s) or 1.0 for key, ride_s in ride_times.items()]
    pickups = (stop for stop in route.stops if stop.kind == StopKind.PICKUP)
    delays = [delay for stop in pickups if (delay := after_booked_s(stop, bookings[stop.booking], rules)) is not None]
    legs = zip(aboard_after_each_stop(route, bookings), route.stops[1:], strict=False)
    forecasts = [stop.forecast for stop in route.stops if stop.forecast]
    return replace(
        energy_totals(route.vehicle, route.driven_m, rules),
        routes=1,
        rides=rides,
        combined_rides=rides if rides > 1 else 0,
        paid_m=paid_m,
        empty_m=sum(stop.drive_m for aboard, stop in legs if not aboard),
        operating_s=route.operating_s,
        driving_s=route.driving_s,
        fee_cents=route.fee_cents,
        revenue_cents=cents_for(paid_m, rules.revenue_per_km),
        ride_factor_sum=sum(factors),
        timed_pickups=len(delays),
        pickup_delay_s=sum(delays),
        pickup_deviation_s=sum(map(abs, delays)),
        peak_vehicles=1,
        worst_ride_factor=max(factors),
        earliest_pickup_s=-min([0, *delays]),
        latest_pickup_s=max([0, *delays]),
        forecast_rides=rides if forecasts else 0,
        late_rides=sum(forecast.late_risk for forecast in forecasts),
        long_rides=sum(forecast.long_risk for forecast in forecasts),
        charges=sum(stop.kind == StopKind.CHARGE for stop in route.stops),
    )


def energy_totals(vehicle: str, driven_m: int, rules: Rules) -> Totals:
    km, battery, emissions = driven_m / 1000, rules.battery(vehicle), rules.emissions_of(vehicle)
    return Totals(
        driven_m=driven_m,
        electric_m=driven_m if battery else 0,
        kwh=km * battery.kwh_per_km if battery else 0.0,
        co2_g=km * emissions.co2_grams_per_km,
        nox_g=km * emissions.nox_grams_per_km,
    )


def _day_totals(routes: Sequence[Route], plan: Plan, bookings: Mapping[str, Booking]) -> Totals:
    totals = Totals.over(route_totals(route, plan, bookings) for route in routes)
    return replace(totals, peak_vehicles=peak_vehicles(routes))
