"""The figures of a plan file, which need no bookings. `totals` has the rest."""

from routing.model.plan import Plan
from routing.review.totals import Totals

KPIS = (
    "paid_km",
    "driven_km",
    "operating_hours",
    "driving_hours",
    "combination_ratio",
    "hourly_paid_km",
    "multi_ride_share",
)


def plan_kpis(plan: Plan) -> dict[str, float]:
    sizes = [len(route.bookings) for route in plan.routes]
    totals = Totals(
        rides=sum(sizes),
        combined_rides=sum(size for size in sizes if size > 1),
        paid_m=sum(plan.paid_m(route) for route in plan.routes),
        driven_m=sum(route.driven_m for route in plan.routes),
        operating_s=sum(route.operating_s for route in plan.routes),
        driving_s=sum(route.driving_s for route in plan.routes),
    )
    return {name: round(getattr(totals, name), 3) for name in KPIS} | _punctuality(plan)


def _punctuality(plan: Plan) -> dict[str, float]:
    """Nothing for a plan that has no forecast, such as one that an earlier release wrote."""
    forecasts = [stop.forecast for route in plan.routes for stop in route.stops if stop.forecast]
    if len(forecasts) < sum(len(route.stops) for route in plan.routes):
        return {}
    rides = max(1, len(plan.rides))
    return {
        "on_time": round(1 - sum(forecast.late_risk for forecast in forecasts) / rides, 4),
        "within_ride_limit": round(1 - sum(forecast.long_risk for forecast in forecasts) / rides, 4),
    }
