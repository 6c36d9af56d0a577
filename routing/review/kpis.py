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
    return {name: round(getattr(totals, name), 3) for name in KPIS}
