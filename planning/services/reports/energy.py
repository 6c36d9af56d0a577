"""Km, electricity and emissions by vehicle type. Stored figures are not by type, so this adds up routes."""

from collections import defaultdict
from dataclasses import replace

from django.db.models import Count, QuerySet, Sum
from django.utils.translation import gettext as _

from planning.messages import ready_name
from planning.models import Plan, Route, Subcontractor, User
from planning.services.reports.measures import measures
from planning.services.reports.periods import Period
from planning.spreadsheets import Column, Table
from routing.review.totals import Totals, energy_totals

BY_TYPE = measures("routes driven_km electric_share kwh co2_kg nox_kg")


def by_vehicle_type(routes: QuerySet[Route]) -> dict[str, Totals]:
    """Each route counts under the rules of its own plan."""
    rows = list(routes.values_list("plan", "vehicle").annotate(Count("pk"), Sum("driven_m")).order_by("vehicle"))
    plans, parts = Plan.objects.in_bulk({plan_id for plan_id, *_rest in rows}), defaultdict(list)
    for plan_id, vehicle, count, driven_m in rows:
        parts[vehicle].append(replace(energy_totals(vehicle, driven_m, plans[plan_id].rules), routes=count))
    return {vehicle: Totals.over(own) for vehicle, own in parts.items()}


def energy_in(user: User, period: Period, subcontractor: Subcontractor | None = None) -> dict[str, Totals]:
    routes = Route.objects.visible_to(user).published().filter(plan__service_day__range=period)
    return by_vehicle_type(routes.filter(subcontractor=subcontractor) if subcontractor else routes)


def energy_table(by_type: dict[str, Totals]) -> Table:
    columns = [Column(_("Vehicle type")), *(Column(measure.label, measure.kind) for measure in BY_TYPE)]
    named = [*by_type.items(), (_("All types"), Totals.over(by_type.values()))]
    rows = [[ready_name(name), *(measure.of(totals) for measure in BY_TYPE)] for name, totals in named]
    return Table(_("By vehicle type"), columns, rows)
