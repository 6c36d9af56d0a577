"""The days on which a subcontractor has published routes."""

import datetime as dt
from typing import NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet
from django.utils import timezone

from planning.models import Acceptance, Route, Stop, User
from routing.model.booking import service_day
from routing.model.plan import StopKind
from routing.review.vehicle_days import Use, vehicle_days


class FirmDay(NamedTuple):
    date: dt.date
    routes: int
    unanswered: int


def routes_on(user: User, date: dt.date) -> QuerySet[Route]:
    return Route.objects.visible_to(user).published().filter(plan__service_day=date)


def vehicles_for(routes: QuerySet[Route]) -> list[list[Route]]:
    """For each vehicle that one day's routes need, those that it drives in turn. Rejected ones need none."""
    driven = list(routes.exclude(acceptance=Acceptance.REJECTED).prefetch_related("plan"))
    if not driven:
        return []
    left_m = dict(Stop.objects.filter(route__in=routes, kind=StopKind.END).values_list("route", "range_m"))
    uses = {
        Use(one.code, one.base_code, one.vehicle, one.starts_at, one.ends_at, left_m[one.pk]): one for one in driven
    }
    return [[uses[use] for use in day] for day in vehicle_days(uses, driven[0].plan.rules)]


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
        .annotate(
            count=Count("pk", filter=~Q(acceptance=Acceptance.REJECTED)),
            unanswered=Count("pk", filter=Q(acceptance=Acceptance.OPEN)),
        )
    )
    earlier = days.filter(plan__service_day__lte=date).order_by("-plan__service_day")[: each_side + 1]
    later = days.filter(plan__service_day__gt=date).order_by("plan__service_day")[:each_side]
    found = {date: FirmDay(date, 0, 0)} | {row[0]: FirmDay(*row) for row in (*earlier, *later)}
    return sorted(found.values())
