"""The totals that are stored with each plan."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.db import connection, transaction
from django.db.models import Count, Q, QuerySet, Sum
from django.db.models.functions import Left, Trim
from django.utils import timezone

from planning.models import Booking as BookingRow
from planning.models import Figures, Plan, PlanStatus, Route, Subcontractor
from planning.models.figures import TOTALS
from planning.prepared import Prepared
from planning.services.fleet.storage import stored_fleet
from planning.services.plans.loading import load_routes, ordered_timings
from planning.services.plans.state import PlanState
from routing.model import plan as engine
from routing.model.booking import SERVICE_DAY_STARTS, Booking
from routing.model.place import Location, Point
from routing.model.plan import Mode, StopKind
from routing.review.areas import Areas
from routing.review.fairness import Standing, standings_from
from routing.review.totals import Totals, most_at_once, peak_vehicles, totals_by_subcontractor
from routing.review.workload import DAYS_AHEAD

BASELINES = (Mode.PER_SUBCONTRACTOR, Mode.SINGULAR)

_spans = Prepared(lambda plan_id: Route.objects.of_plan(plan_id).values_list("starts_at", "ends_at"))


@transaction.atomic
def store_figures(stored: Plan, plan: engine.Plan, bookings: Sequence[Booking]) -> None:
    """Replace the stored plan's rows for `plan.mode`, so that this stores a baseline too."""
    by_firm = totals_by_subcontractor(plan, {booking.id: booking for booking in bookings})
    unplanned = len(plan.unplanned) if plan.mode in BASELINES else len(PlanState(stored).unplanned)
    _store_rows(stored, plan.mode, by_firm, plan.shares, peak_vehicles(plan.routes), unplanned)
    if plan.mode in BASELINES:
        _hand_down(stored, plan.mode)
    elif stored.parent:
        for mode in BASELINES:
            _hand_down(stored.parent, mode)


def update_figures(draft: Plan, firms: Collection[str]) -> None:
    """After an edit, by reading the routes of these subcontractors alone."""
    state = PlanState(draft)
    codes = _codes_of_firms(draft.pk, firms)
    fresh = totals_by_subcontractor(load_routes(state, codes), ordered_timings(state, codes))
    by_firm = {code: Totals(*values) for code, *values in _totals_by_firm(draft.pk)}
    by_firm |= {code: fresh.get(code, Totals()) for code in firms}
    peak = most_at_once(_spans(draft.pk))
    _store_rows(draft, Mode.OPTIMISED, by_firm, draft.shares, peak, len(state.unplanned))


@Prepared
def _codes_of_firms(plan_id: int, firms: Collection[str]) -> QuerySet[Route, Any]:
    return Route.objects.of_plan(plan_id).filter(subcontractor__code__in=firms).values_list("code", flat=True)


@Prepared
def _totals_by_firm(plan_id: int) -> QuerySet[Figures, Any]:
    rows = Figures.objects.filter(plan=plan_id, mode=Mode.OPTIMISED.value, subcontractor__isnull=False)
    return rows.values_list("subcontractor__code", *TOTALS)


@transaction.atomic
def recount_unplanned(date: dt.date) -> None:
    """Whatever adds, cancels, restores or moves bookings calls this, so that reports need not read bookings."""
    _recount(_counted(date, date))


def recount_days_under_way(since: dt.datetime | None = None) -> None:
    """The clock or a driver's report can leave a rebooked passenger without a route, while no booking changes.

    It takes the coming days too, where two changes at once may have stored their counts in the wrong order.
    """
    first = timezone.localdate(since) - dt.timedelta(days=3)
    _recount(row for row in _counted(first, dt.date.max) if not row.plan.is_draft)


@Prepared
def _counted(first: dt.date, last: dt.date) -> QuerySet[Figures]:
    plans = Plan.objects.filter(service_day__gte=first, service_day__lte=last).exclude(status=PlanStatus.SUPERSEDED)
    totals = Figures.objects.filter(plan__in=plans, mode=Mode.OPTIMISED.value, subcontractor=None)
    return totals.select_related("plan").only("plan", "unplanned").order_by("pk")


def _recount(totals: Iterable[Figures]) -> None:
    for row in totals:
        if (unplanned := len(PlanState(row.plan).unplanned)) != row.unplanned:
            _whole(row.plan).update(unplanned=unplanned)


def store_published_figures(plan: Plan, previous: Plan | None, unplanned: int) -> None:
    """Shares follow the published version alone, so only that one keeps its demand."""
    if previous:
        _whole(previous).update(demand=None)
    _whole(plan).update(
        demand={**_demand(plan), "booked": _booked_ahead(plan.service_day)},
        unplanned=unplanned,
    )


def booked_by(date: dt.date) -> Q:
    """The bookings that were known, and not yet cancelled, as that service day began."""
    began = timezone.make_aware(dt.datetime.combine(date, SERVICE_DAY_STARTS))
    return Q(created_at__lt=began) & ~Q(cancelled_at__lt=began)


def copy_figures(source: Plan, plan: Plan, modes: Collection[Mode] = tuple(Mode)) -> None:
    """All but the demand. In SQL, since building some 180 wide rows in Python takes a tenth of an edit."""
    copied = [str(field.column) for field in Figures._meta.fields if field.name not in ("id", "plan", "demand")]
    columns, table = ", ".join(map(connection.ops.quote_name, copied)), Figures._meta.db_table
    insert = (
        f"INSERT INTO {table} (plan_id, {columns}) SELECT %s, {columns} FROM {table} WHERE plan_id = %s AND mode = %s"
    )
    with connection.cursor() as cursor:
        cursor.executemany(insert, [(plan.pk, source.pk, mode.value) for mode in modes])


def copy_baselines(source: Plan, plan: Plan) -> None:
    for mode in BASELINES:
        if not plan.figures.filter(mode=mode.value).exists():
            copy_figures(source, plan, [mode])


def standings_in(plan: Plan, added_m: Mapping[str, int] | None = None) -> dict[str, Standing]:
    """By code. `added_m` is the paid metres that an edit would add to each subcontractor."""
    paid_m = Counter(dict(plan.routes.values_list("subcontractor__code").annotate(Sum("paid_m"))))
    paid_m.update(added_m or {})
    return standings_from(paid_m, plan.shares, plan.rules.fairness_tolerance)


def _whole(plan: Plan) -> QuerySet[Figures]:
    return plan.figures.filter(mode=Mode.OPTIMISED.value, subcontractor=None)


def _store_rows(
    stored: Plan, mode: Mode, by_firm: Mapping[str, Totals], shares: Mapping[str, float], peak: int, unplanned: int
) -> None:
    whole = replace(Totals.over(by_firm.values()), peak_vehicles=peak, unplanned=unplanned)
    shared = {"plan": stored, "mode": mode.value, "all_paid_m": whole.paid_m}
    rows = [Figures(**shared, **asdict(whole), target_m=whole.paid_m)]
    firm_ids = dict(Subcontractor.objects.values_list("code", "pk"))
    paid_m = {code: totals.paid_m for code, totals in by_firm.items() if totals.routes}
    rows += [
        Figures(
            **shared,
            **asdict(by_firm.get(code, Totals())),
            subcontractor_id=firm_ids[code],
            target_m=round(standing.target_m),
            band_m=round(standing.band_m),
            inside_band=standing.inside_band,
        )
        for code, standing in standings_from(paid_m, shares, stored.rules.fairness_tolerance).items()
    ]
    stored.figures.filter(mode=mode.value).delete()
    Figures.objects.bulk_create(rows)


def _hand_down(parent: Plan, mode: Mode) -> None:
    """Later versions of a plan keep its baseline, also when they were begun before it was ready."""
    for child in parent.children.exclude(figures__mode=mode.value):
        copy_figures(parent, child, [mode])
        _hand_down(child, mode)


def _booked_ahead(date: dt.date) -> list[int]:
    """How the day's bookings came in, for forecasts: the count 0, 1, 2... days before."""
    counts = {
        f"ahead_{days}": Count("pk", filter=booked_by(date - dt.timedelta(days))) for days in range(DAYS_AHEAD + 1)
    }
    return list(BookingRow.objects.filter(service_day=date).aggregate(**counts).values())


def _demand(plan: Plan) -> dict[str, Counter[str]]:
    bases = stored_fleet().bases
    areas, covered = Areas(bases), {postcode for base in bases for postcode in base.postcodes}
    pickups = plan.stops.filter(kind=StopKind.PICKUP).annotate(area=Left(Trim("order__from_postcode"), 4)).order_by()
    by_area = dict(pickups.values_list("area").annotate(Sum("paid_m")))
    by_postcode = Counter({area: paid_m for area, paid_m in by_area.items() if area in covered})
    by_firm: Counter[str] = Counter()
    elsewhere = pickups.filter(area__in=by_area.keys() - covered).exclude(order__from_lat=None)
    for lat, lon, paid_m in elsewhere.values_list("order__from_lat", "order__from_lon", "paid_m"):
        if base := areas.base_of(Location(Point(lat, lon))):
            by_firm[base.subcontractor] += paid_m
    return {"postcodes": by_postcode, "firms": by_firm}
