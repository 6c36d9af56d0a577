"""Where each service day stands."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.db.models import Count, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models import Acceptance, Booking, CutoffSettings, Figures, Plan, PlanStatus, Route, Run
from planning.prepared import Prepared
from planning.services.plans.findings import urgent_concerns
from planning.services.plans.findings.concern import Concern
from routing.model.booking import service_day
from routing.model.plan import Mode


class DayState(models.TextChoices):
    EMPTY = "empty", _("No bookings")
    BOOKINGS = "bookings", _("To plan")
    RUNNING = "running", _("Running")
    DRAFT = "draft", _("Draft")
    PUBLISHED = "published", _("Published")
    ACCEPTED = "accepted", _("Accepted")


@dataclass
class DaySummary:
    date: dt.date
    bookings: int = 0
    run: int | None = None  # the id of the first run that is under way
    drafts: list[int] = field(default_factory=list)  # plan ids
    published: int | None = None  # the plan's id; the counts below are of its routes
    closed: bool = False
    routes: int = 0
    accepted: int = 0
    rejected: int = 0
    unplanned: int = 0  # active bookings that have no published route
    urgent: list[Concern] = field(default_factory=list)  # of the published plan, or else of the last draft

    @property
    def plan(self) -> int | None:
        """The id of the plan that `urgent` is about."""
        return self.published or max(self.drafts, default=None)

    @property
    def state(self) -> DayState:
        if self.run:
            return DayState.RUNNING
        if self.published:
            is_settled = 0 < self.routes == self.accepted and not (self.urgent or self.unplanned)
            return DayState.ACCEPTED if is_settled else DayState.PUBLISHED
        if self.drafts:
            return DayState.DRAFT
        return DayState.BOOKINGS if self.bookings else DayState.EMPTY


def days_between(first: dt.date, last: dt.date) -> list[DaySummary]:
    days = {date: DaySummary(date) for date in (first + dt.timedelta(n) for n in range((last - first).days + 1))}
    for date, count in _booked(first, last):
        days[date].bookings = days[date].unplanned = count
    for date, pk in _running(first, last):
        days[date].run = pk
    last_closed = CutoffSettings.current().last_closed_day
    shown: dict[dt.date, Plan] = {}
    for plan in _plans(first, last):
        day = days[plan.service_day]
        if plan.is_draft:
            day.drafts.append(plan.pk)
        else:
            day.published, day.closed = plan.pk, day.date <= last_closed
        if day.published in (None, plan.pk):
            shown[day.date] = plan
    _count_published(days)
    for date, plan in shown.items():
        if date >= today():  # after that nobody can be helped, and the stored count is all that is read
            days[date].urgent = urgent_concerns(plan)
            if not plan.is_draft:
                days[date].unplanned = sum(one.count() for one in days[date].urgent if one.key == "unplanned")
    return list(days.values())


def today() -> dt.date:
    """The service day that is being driven."""
    now = timezone.localtime()
    return service_day(now.date(), now.time())


def _count_published(days: dict[dt.date, DaySummary]) -> None:
    by_plan = {day.published: day for day in days.values() if day.published}
    for plan_id, acceptance, count in _answers(by_plan.keys()):
        day = by_plan[plan_id]
        day.routes += count
        day.accepted += count * (acceptance == Acceptance.ACCEPTED)
        day.rejected += count * (acceptance == Acceptance.REJECTED)
    for plan_id, unplanned in _unplanned(by_plan.keys()):
        by_plan[plan_id].unplanned = unplanned


def _within(first: dt.date, last: dt.date) -> Q:
    return Q(service_day__gte=first, service_day__lte=last)


@Prepared
def _booked(first: dt.date, last: dt.date) -> QuerySet[Booking, Any]:
    return Booking.objects.active().filter(_within(first, last)).values_list("service_day").annotate(Count("pk"))


@Prepared
def _running(first: dt.date, last: dt.date) -> QuerySet[Run, Any]:
    runs = Run.objects.planning().unfinished().filter(_within(first, last))
    return runs.order_by("-pk").values_list("service_day", "pk")


@Prepared
def _plans(first: dt.date, last: dt.date) -> QuerySet[Plan]:
    return Plan.objects.filter(_within(first, last)).exclude(status=PlanStatus.SUPERSEDED).order_by("pk")


@Prepared
def _answers(plans: Collection[int]) -> QuerySet[Route, Any]:
    return Route.objects.filter(plan__in=plans).values_list("plan", "acceptance").annotate(Count("pk"))


@Prepared
def _unplanned(plans: Collection[int]) -> QuerySet[Figures, Any]:
    totals = Figures.objects.filter(plan__in=plans, mode=Mode.OPTIMISED.value, subcontractor=None)
    return totals.values_list("plan", "unplanned")
