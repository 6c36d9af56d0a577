"""The days on which a subcontractor has published routes."""

import datetime as dt
from typing import NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet
from django.utils import timezone

from planning.models import Acceptance, Route, User
from routing.model.booking import service_day


class FirmDay(NamedTuple):
    date: dt.date
    routes: int
    unanswered: int


def routes_on(user: User, date: dt.date) -> QuerySet[Route]:
    return Route.objects.visible_to(user).published().filter(plan__service_day=date)


def opening_day(user: User) -> dt.date:
    """The first day from today that awaits an answer; else the first with routes; else the last that had any."""
    now = timezone.localtime()
    today = service_day(now.date(), now.time())
    coming = Q(plan__service_day__gte=today)
    days = Route.objects.visible_to(user).aggregate(
        waiting=Min("plan__service_day", filter=coming & Q(acceptance=Acceptance.OPEN)),
        coming=Min("plan__service_day", filter=coming),
        last=Max("plan__service_day"),
    )
    return days["waiting"] or days["coming"] or days["last"] or today


def days_around(user: User, date: dt.date, each_side: int = 3) -> list[FirmDay]:
    """The day itself, and the nearest ones that have routes."""
    days = (
        Route.objects.visible_to(user)
        .values_list("plan__service_day")
        .annotate(count=Count("pk"), unanswered=Count("pk", filter=Q(acceptance=Acceptance.OPEN)))
    )
    earlier = days.filter(plan__service_day__lte=date).order_by("-plan__service_day")[: each_side + 1]
    later = days.filter(plan__service_day__gt=date).order_by("plan__service_day")[:each_side]
    found = {date: FirmDay(date, 0, 0)} | {row[0]: FirmDay(*row) for row in (*earlier, *later)}
    return sorted(found.values())
