"""Forecasts for the plans that an upgraded installation made before there were any."""

from django.db import transaction
from django.db.models import Count, Q, Sum
from django.utils import timezone

from planning.models import Plan, PlanStatus, Stop
from planning.services.plans.loading import load_routes, ordered_bookings, to_engine
from planning.services.plans.state import PlanState
from routing.model.plan import Mode, StopKind
from routing.punctuality.forecast import with_forecasts

FIELDS = ("early_s", "late_s", "late_risk", "long_risk")


def forecast_older_plans() -> None:
    """Only those of days that are still to be driven."""
    plans = Plan.objects.filter(service_day__gte=timezone.localdate()).exclude(status=PlanStatus.SUPERSEDED)
    for plan in plans:
        _forecast_stops(plan)
        _add_up(plan)


def _forecast_stops(plan: Plan) -> None:
    stops = list(plan.stops.filter(late_s=None).select_related("route"))
    if not (codes := {stop.route.code for stop in stops}):
        return
    state = PlanState(plan)
    forecast = with_forecasts(load_routes(state, codes), to_engine(ordered_bookings(state, codes)))
    routes = {route.id: route for route in forecast.routes}
    for stop in stops:
        for name in FIELDS:
            setattr(stop, name, getattr(routes[stop.route.code].stops[stop.position].forecast, name))
    Stop.objects.bulk_update(stops, FIELDS, batch_size=200)


@transaction.atomic
def _add_up(plan: Plan) -> None:
    sums = {
        "forecast_rides": Count("late_s", filter=Q(kind=StopKind.PICKUP)),
        "late_rides": Sum("late_risk", default=0),
        "long_rides": Sum("long_risk", default=0),
    }
    for row in plan.figures.filter(mode=Mode.OPTIMISED.value):
        if row.forecast_rides < row.rides:
            stops = plan.stops.filter(route__subcontractor=row.subcontractor_id) if row.subcontractor_id else plan.stops
            plan.figures.filter(pk=row.pk).update(**stops.aggregate(**sums))
