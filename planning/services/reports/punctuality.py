"""How punctual the rides were on the road, beside what their plans expected."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from django.db import transaction
from django.db.models import F, Max, OuterRef, Q, QuerySet, Subquery, Sum
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.models import (
    Acceptance,
    Actual,
    CutoffSettings,
    Event,
    EventSource,
    Plan,
    PunctualityTally,
    Route,
    Stop,
    Subcontractor,
    User,
)
from planning.models.driving import NOT_BOARDED
from planning.models.punctuality import SUMS, Punctuality
from planning.services.reports.periods import Period
from planning.services.reports.summaries import published_plans, steps_of
from planning.services.reports.tables import step_column
from planning.spreadsheets import Column, Kind, Table
from routing.model.booking import SERVICE_DAY_STARTS
from routing.model.plan import StopKind
from routing.punctuality.simulation import RIDE_GRACE_S

FIGURES = {  # by attribute of `Punctuality`, which is also the name in the API
    "rides": Column(gettext_lazy("Rides"), Kind.WHOLE),
    "reported_share": Column(gettext_lazy("Reported"), Kind.PERCENT),
    "on_time": Column(gettext_lazy("On time"), Kind.PERCENT),
    "expected_on_time": Column(gettext_lazy("Expected on time"), Kind.PERCENT),
    "late": Column(gettext_lazy("Late rides"), Kind.WHOLE),
    "mean_late_minutes": Column(gettext_lazy("Late by, mean (min)"), Kind.TENTHS),
    "worst_late_minutes": Column(gettext_lazy("Late by, worst (min)"), Kind.WHOLE),
    "over_limit_share": Column(gettext_lazy("Over the ride limit"), Kind.PERCENT),
    "expected_over_limit": Column(gettext_lazy("Expected over the limit"), Kind.PERCENT),
    "no_shows": Column(gettext_lazy("No-shows"), Kind.WHOLE),
}
Tally = dict[tuple[int, int], Punctuality]  # by the subcontractor's id and the booked hour


@dataclass(frozen=True)
class PunctualityReport:
    by_day: Mapping[dt.date, Punctuality]
    by_subcontractor: Mapping[Subcontractor, Punctuality]
    by_hour: Mapping[int, Punctuality]

    @property
    def total(self) -> Punctuality:
        return sum(self.by_day.values(), Punctuality())

    @property
    def by_code(self) -> dict[str, Punctuality]:
        return {firm.code: sums for firm, sums in self.by_subcontractor.items()}

    def tables(self) -> list[Table]:
        """By period, subcontractor and hour."""
        steps = steps_of(self.by_day)
        by_step = {step.first: sum(map(self.by_day.__getitem__, dates), Punctuality()) for step, dates in steps.items()}
        firms = {str(firm): sums for firm, sums in self.by_subcontractor.items()}
        hours = {f"{hour:02d}:00": sums for hour, sums in self.by_hour.items()}
        return [
            _table(_("Punctuality over time"), step_column(steps), by_step),
            _table(_("Punctuality by subcontractor"), Column(_("Subcontractor")), firms),
            _table(_("Punctuality by hour"), Column(_("Booked hour")), hours),
        ]


def punctuality_report(user: User, period: Period, subcontractor: Subcontractor | None = None) -> PunctualityReport:
    firms = Subcontractor.objects.visible_to(user).in_bulk([subcontractor.pk] if subcontractor else None)
    stored = PunctualityTally.objects.filter(service_day__range=period)
    own = stored.visible_to(user).filter(subcontractor__in=firms)
    by_day: dict[Any, Punctuality] = defaultdict(Punctuality, {day: sums for (day,), sums in _sums(own, "service_day")})
    cells = list(_sums(own, "subcontractor", "hour"))
    days = published_plans(user, period).filter(service_day__lte=timezone.localdate())
    for date in days.exclude(service_day__in=stored.values("service_day")).values_list("service_day", flat=True):
        for cell, sums in tally(date, list(firms)).items():
            by_day[date] += sums
            cells.append((cell, sums))
    by_firm: dict[int, Punctuality] = defaultdict(Punctuality)
    by_hour: dict[int, Punctuality] = defaultdict(Punctuality)
    for (firm_id, hour), sums in cells:
        by_firm[firm_id] += sums
        by_hour[hour] += sums
    hours = sorted(by_hour, key=lambda hour: (hour < SERVICE_DAY_STARTS.hour, hour))
    return PunctualityReport(
        by_day=dict(sorted(by_day.items())),
        by_subcontractor={firm: by_firm[key] for key, firm in firms.items() if key in by_firm},
        by_hour={hour: by_hour[hour] for hour in hours},
    )


def tally_closed_days() -> None:
    """A later event deletes its day's tally. One that comes in during the count makes it wait for the next time."""
    closed = Plan.objects.published().filter(service_day__lte=CutoffSettings.current().last_closed_day)
    untallied = closed.exclude(service_day__in=PunctualityTally.objects.values("service_day"))
    for date in untallied.values_list("service_day", flat=True):
        events = Event.objects.filter(service_day=date)
        count = events.count()
        rows = [
            PunctualityTally(service_day=date, subcontractor_id=firm_id, hour=hour, **asdict(sums))
            for (firm_id, hour), sums in tally(date, list(Subcontractor.objects.values_list("pk", flat=True))).items()
        ]
        with transaction.atomic():
            if events.count() == count:
                PunctualityTally.objects.bulk_create(rows, batch_size=500, ignore_conflicts=True)


def tally(date: dt.date, firm_ids: list[int]) -> Tally:
    """A ride counts for the subcontractor that reported it, also when a later version has taken it away."""
    here = {"service_day": date, "subcontractor__in": firm_ids}
    made_up = set(Event.objects.filter(**here, source=EventSource.DEMO).values_list("route_code", flat=True))
    routes = Route.objects.published().filter(plan__service_day=date, subcontractor__in=firm_ids)
    has_window = Q(kind=StopKind.PICKUP, order__arrive_by=False) | Q(kind=StopKind.DROPOFF, order__arrive_by=True)
    stops = routes.exclude(acceptance=Acceptance.REJECTED).stops().filter(has_window, time__lte=timezone.now())
    rides: dict[tuple[int, int | None], dt.time] = {
        (firm, order): time for firm, order, time in stops.values_list("route__subcontractor", "order", "order__time")
    }

    stop = Stop.objects.filter(route=OuterRef("route"), order=OuterRef("order"), kind=OuterRef("kind")).order_by()
    risks = {name: Subquery(stop.values(name)[:1]) for name in ("late_risk", "long_risk")}
    actuals = Actual.objects.filter(**here, order__isnull=False).annotate(booked=F("order__time"), **risks)
    cells: dict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for actual in actuals:
        ride, sums = (actual.subcontractor_id, actual.order_id), cells[actual.subcontractor_id, actual.booked.hour]
        _count(actual, sums)
        if actual.late_s is not None:
            rides[ride] = actual.booked
            sums["made_up"] += actual.route_code in made_up
        elif actual.kind == StopKind.PICKUP and actual.outcome in NOT_BOARDED:
            rides.pop(ride, None)  # it had to arrive by a time, so there is nothing more to report
    for (firm_id, _order), booked in rides.items():
        cells[firm_id, booked.hour]["rides"] += 1
    return {cell: Punctuality(**sums) for cell, sums in cells.items()}


def _count(actual: Any, sums: Counter[str]) -> None:
    sums["no_shows"] += actual.kind == StopKind.PICKUP and actual.outcome in NOT_BOARDED
    if actual.late_s is not None:
        sums.update(reported=1, late=actual.late_s > 0, late_s=max(actual.late_s, 0))
        sums["worst_late_s"] = max(sums["worst_late_s"], actual.late_s)
        sums.update(forecast=actual.late_risk is not None, late_risk=actual.late_risk or 0)
    if actual.over_limit_s is not None:
        sums.update(timed=1, over_limit=actual.over_limit_s > RIDE_GRACE_S)
        sums.update(timed_forecast=actual.long_risk is not None, long_risk=actual.long_risk or 0)


def _sums(rows: QuerySet[PunctualityTally], *keys: str) -> Iterator[tuple[Any, Punctuality]]:
    totals = {f"all_{name}": Max(name) if name == "worst_late_s" else Sum(name) for name in SUMS}
    for row in rows.values_list(*keys).annotate(**totals):
        yield row[: len(keys)], Punctuality(*row[len(keys) :])


def _table(name: str, first: Column, rows: Mapping[Any, Punctuality]) -> Table:
    figures = dict(FIGURES)
    if any(sums.made_up for sums in rows.values()):
        figures["made_up"] = Column(_("Made up"), Kind.WHOLE)
    lines = [[label, *(getattr(sums, figure) for figure in figures)] for label, sums in rows.items()]
    return Table(name, [first, *figures.values()], lines)
