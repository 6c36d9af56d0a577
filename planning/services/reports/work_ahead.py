"""What a subcontractor can expect in the coming week."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models import Acceptance, Availability, Booking, DayOut, Figures, Plan, Route, Subcontractor
from planning.services.fleet.shares import usual_shares
from planning.services.plans.days import today
from planning.services.plans.figures import booked_by
from routing.model.plan import Mode
from routing.review import workload
from routing.review.totals import most_at_once
from routing.review.workload import DAYS_AHEAD, DAYS_OF_HISTORY, FEWEST_DAYS, OwnDay, PastDay, Range

ROUTES, HOURS = "all routes", "all hours"  # the other measures are vehicle types, whose names are one word
NONE = Range(0, 0, 0)


class Basis(models.TextChoices):
    PUBLISHED = "published", _("Published")
    FORECAST = "forecast", _("Forecast")
    OUT = "out", _("Out for the day")
    UNKNOWN = "unknown", _("Too little history")


@dataclass(frozen=True)
class DayAhead:
    subcontractor: Subcontractor
    date: dt.date
    basis: Basis
    routes: Range | None = None
    hours: Range | None = None
    peak_vehicles: Mapping[str, Range] = field(default_factory=dict)  # by type


class WorkAhead:
    """Reads the national picture once, for any number of subcontractors."""

    def __init__(self) -> None:
        self._today = today()
        self.dates = [self._today + dt.timedelta(days) for days in range(1, DAYS_AHEAD + 1)]
        self._span = (self._today - dt.timedelta(DAYS_OF_HISTORY), self.dates[-1])
        self._plans = Plan.objects.published().filter(service_day__range=self._span)
        self._published = set(self._plans.values_list("service_day", flat=True))
        self._figures = Figures.objects.filter(plan__in=self._plans, mode=Mode.OPTIMISED.value)
        whole = self._figures.filter(subcontractor=None, rides__gt=0, operating_s__gt=0)
        rows = whole.values_list("plan__service_day", "rides", "operating_s", "demand__booked")
        self._past = {date: PastDay(date, rides, seconds / 3600, booked) for date, rides, seconds, booked in rows}
        self._shares = usual_shares(self.dates[0])
        self._out = set(DayOut.objects.filter(date__in=self.dates).values_list("date", "subcontractor__code"))
        self._limits = {date: Availability.limits_on(date) for date in self.dates}
        has_history = len(self._past) >= FEWEST_DAYS
        self._rides = {date: self._likely_rides(date) for date in self.dates if has_history}

    def of(self, firm: Subcontractor) -> list[DayAhead]:
        work, absent = self._work_by_day(firm), self._days_absent(firm)
        shares = self._figures.filter(subcontractor=firm, target_m__gt=0)
        own = [
            OwnDay(self._past[date].rides, target_m / all_m, work[date])
            for date, target_m, all_m in shares.values_list("plan__service_day", "target_m", "all_paid_m")
            if date in self._past and (date in work or date not in absent)
        ]
        types = list(dict.fromkeys(name for base in firm.bases.all() for name in base.vehicles))
        days = []
        for date in self.dates:
            if date in self._published:
                driven = self._work_by_day(firm, driven_on=date)[date]
                basis, ranges = Basis.PUBLISHED, {name: Range(value, value, value) for name, value in driven.items()}
            elif (date, firm.code) in self._out:
                basis, ranges = Basis.OUT, {}
            elif len(own) >= FEWEST_DAYS:
                basis, ranges = Basis.FORECAST, self._forecast(firm, own, date)
            else:
                days.append(DayAhead(firm, date, Basis.UNKNOWN))
                continue
            peaks = {name: ranges.get(name, NONE) for name in types}
            days.append(DayAhead(firm, date, basis, ranges.get(ROUTES, NONE), ranges.get(HOURS, NONE), peaks))
        return days

    def _days_absent(self, firm: Subcontractor) -> set[dt.date]:
        """If it was left without routes on such a day, that says nothing of what its share brings."""
        rejected = firm.routes.filter(plan__service_day__range=self._span, acceptance=Acceptance.REJECTED)
        out = firm.days_out.filter(date__range=self._span)
        return {*rejected.values_list("plan__service_day", flat=True), *out.values_list("date", flat=True)}

    def _likely_rides(self, date: dt.date) -> workload.Estimate:
        bookings = Booking.objects.filter(service_day=date)
        booked, so_far = bookings.filter(booked_by(self._today)).count(), bookings.active().count()
        rides = workload.likely_rides(list(self._past.values()), date, (date - self._today).days, booked)
        return rides._replace(value=max(rides.value, so_far))

    def _forecast(self, firm: Subcontractor, own: list[OwnDay], date: dt.date) -> dict[str, Range]:
        present = sum(share for code, share in self._shares.items() if (date, code) not in self._out)
        share = self._shares.get(firm.code, 0) / present if present else 0
        ranges = workload.likely_work(own, self._rides[date], share, workload.growth_of(list(self._past.values())))
        most: dict[str, float] = defaultdict(float)
        for base in firm.bases.all():
            limits = base.vehicle_limits | self._limits[date].get(base.code, {})
            for name in base.vehicles:
                most[name] += limits.get(name, math.inf)
        most[ROUTES] = sum(most.values())
        if ROUTES in ranges and ranges[ROUTES].likely:
            most[HOURS] = most[ROUTES] * ranges[HOURS].likely / ranges[ROUTES].likely
        return {name: one.at_most(most[name]) for name, one in ranges.items()}

    def _work_by_day(self, firm: Subcontractor, driven_on: dt.date | None = None) -> dict[dt.date, dict[str, float]]:
        """What it was offered on each published day, or what it has not rejected on one."""
        routes = Route.objects.filter(plan__in=self._plans, subcontractor=firm)
        if driven_on:
            routes = routes.filter(plan__service_day=driven_on).exclude(acceptance=Acceptance.REJECTED)
        shifts = defaultdict(list)
        for date, vehicle, *times in routes.values_list("plan__service_day", "vehicle", "starts_at", "ends_at"):
            shifts[date, vehicle].append(times)
        work: dict[dt.date, dict[str, float]] = defaultdict(lambda: {ROUTES: 0, HOURS: 0})
        for (date, vehicle), own in shifts.items():
            work[date][vehicle] = most_at_once([(starts, ends) for starts, ends in own])
            work[date][ROUTES] += len(own)
            work[date][HOURS] += sum((ends - starts).total_seconds() for starts, ends in own) / 3600
        return work
