"""The totals that are stored with each plan."""

from collections.abc import Sequence

from planning.models import Figures, Plan, Subcontractor
from routing.model import plan as engine
from routing.model.booking import Booking


def store_figures(stored: Plan, plan: engine.Plan, bookings: Sequence[Booking]) -> None:
    """Replace the stored plan's rows for `plan.mode`, so that this stores a baseline too."""
    firm_ids = dict(Subcontractor.objects.values_list("code", "pk"))
    whole = Figures(plan=stored, mode=plan.mode.value)
    codes = {*plan.shares, *(route.subcontractor for route in plan.routes)}
    firms = {code: Figures(plan=stored, mode=plan.mode.value, subcontractor_id=firm_ids[code]) for code in codes}
    for route in plan.routes:
        for row in (whole, firms[route.subcontractor]):
            rides = len(route.bookings)
            row.routes += 1
            row.rides += rides
            row.multi_rides += rides if rides > 1 else 0
            row.paid_m += plan.paid_m(route)
            row.driven_m += route.driven_m
            row.operating_s += route.operating_s
            row.driving_s += route.driving_s
            row.fee_cents += route.fee_cents
    whole.target_m = whole.paid_m
    for code, row in firms.items():
        row.target_m = round(plan.shares.get(code, 0) * whole.paid_m)
    stored.figures.filter(mode=plan.mode.value).delete()
    Figures.objects.bulk_create([whole, *firms.values()])
