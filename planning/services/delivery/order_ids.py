"""The ids of SUTI orders. An order that replaces another never has the same id."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db.models import Min, QuerySet

from planning.models import Holding, Route, SentRoute
from planning.prepared import Prepared


@Prepared
def _first_versions(dates: Collection[dt.date], codes: Collection[str]) -> QuerySet[Route, Any]:
    published = Route.objects.filter(plan__service_day__in=dates, code__in=codes, first_version__gt=0)
    return published.values_list("plan__service_day", "code").annotate(Min("first_version"))


def order_ids(routes: Collection[Route]) -> dict[Route, str]:
    """The day and the code; and for a route that replaces one of that code, the version that brought it."""
    firsts = _first_versions({route.plan.service_day for route in routes}, {route.code for route in routes})
    first_version = {(date, code): version for date, code, version in firsts}

    def order_id(route: Route) -> str:
        date = route.plan.service_day
        if not route.first_version:
            return f"{date}-{route.code}-draft{route.pk}"
        if route.first_version == first_version[date, route.code]:
            return f"{date}-{route.code}"
        return f"{date}-{route.code}-v{route.first_version}"

    return {route: order_id(route) for route in routes}


def ids_for_a_file(routes: Collection[Route]) -> tuple[dict[Route, str], list[str]]:
    """For routes of one subcontractor: their ids, and those of the orders that they leave behind.

    Nobody knows which earlier files were loaded, so a file cancels all that those could have ordered. Where a webhook
    has ordered a route, the file uses the same id.
    """
    firm, days = next(iter(routes)).subcontractor, defaultdict(list)
    for route in routes:
        days[route.plan].append(route)
    ordered, cancelled = order_ids(routes), set()
    for plan, own in days.items():
        held = SentRoute.objects.filter(subcontractor=firm, service_day=plan.service_day, holding=Holding.HELD)
        sent_as = {(row.code, row.fingerprint): row.order_id for row in held}
        ordered |= {route: sent_as[key] for route in own if (key := (route.code, route.fingerprint)) in sent_as}
        left_out = plan.routes.filter(subcontractor=firm).exclude(pk__in=[route.pk for route in own])
        earlier = firm.routes.filter(plan__service_day=plan.service_day, plan__version__lt=plan.version or 0)
        cancelled |= set(order_ids(earlier.exclude(code__in=left_out.values("code")).select_related("plan")).values())
    return ordered, sorted(cancelled - set(ordered.values()))
