"""Where each service day stands."""

import datetime as dt
from dataclasses import dataclass, field

from django.db import models
from django.db.models import Count, Q
from django.utils.translation import gettext_lazy as _

from planning.models import Acceptance, Booking, Plan, PlanStatus, Run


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
    routes: int = 0
    accepted: int = 0
    rejected: int = 0

    @property
    def state(self) -> DayState:
        if self.run:
            return DayState.RUNNING
        if self.published:
            return DayState.ACCEPTED if 0 < self.routes == self.accepted else DayState.PUBLISHED
        if self.drafts:
            return DayState.DRAFT
        return DayState.BOOKINGS if self.bookings else DayState.EMPTY


def days_between(first: dt.date, last: dt.date) -> list[DaySummary]:
    days = {date: DaySummary(date) for date in (first + dt.timedelta(n) for n in range((last - first).days + 1))}
    within = Q(service_day__range=(first, last))
    for date, count in Booking.objects.active().filter(within).values_list("service_day").annotate(Count("pk")):
        days[date].bookings = count
    for date, pk in Run.objects.planning().unfinished().filter(within).order_by("-pk").values_list("service_day", "pk"):
        days[date].run = pk
    for date, pk in Plan.objects.filter(within, status=PlanStatus.DRAFT).values_list("service_day", "pk"):
        days[date].drafts.append(pk)
    answers = [
        Count("routes", filter=Q(routes__acceptance=answer)) for answer in (Acceptance.ACCEPTED, Acceptance.REJECTED)
    ]
    published = Plan.objects.published().filter(within).values_list("service_day", "pk")
    for date, *values in published.annotate(total=Count("routes"), accepted=answers[0], rejected=answers[1]):
        day = days[date]
        day.published, day.routes, day.accepted, day.rejected = values
    return list(days.values())
