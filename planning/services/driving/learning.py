"""Learning from the stored actual times of a period, and adopting what is learnt."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from django.conf import settings

from planning.messages import Conflict
from planning.models import Actual, Event, EventSource, Plan, Progress, RuleSet, Stop, User
from planning.models.driving import NOT_BOARDED
from planning.services.rules.changes import changing_settings
from planning.services.rules.rule_sets import save_rule_set
from planning.services.rules.traffic import save_traffic
from routing.errors import Message
from routing.learning.lessons import Lessons, learn
from routing.learning.observations import DrivenRoute, DrivenStop
from routing.model.plan import StopKind
from routing.model.traffic import day_kind

MOST_ROUTES = 1500  # of each kind of day. They put a busy hour's factor within 0.01, and more would only be slower
STOP_COLUMNS = ("route", "position", "kind", "booking", "time", "drive_s", "free_s", "wait_s", "aboard", "ferries")
ACTUAL_COLUMNS = ("route", "kind", "booking", "repeat", "arrived", "departed", "outcome")


class Learnt(NamedTuple):
    lessons: Lessons
    reported_routes: int  # in the period; the lessons may rest on a sample of them
    has_made_up_times: bool


def learn_from(first: dt.date, last: dt.date, rule_set: RuleSet) -> Learnt:
    reported = Progress.objects.filter(service_day__range=(first, last), route__isnull=False)
    by_kind = defaultdict(list)
    for date, route_id, plan_id in reported.order_by("service_day", "pk").values_list(
        "service_day", "route", "route__plan"
    ):
        by_kind[day_kind(date, settings.TIME_ZONE)].append((route_id, plan_id))
    sample = dict(pair for pairs in by_kind.values() for pair in pairs[:: math.ceil(len(pairs) / MOST_ROUTES)])
    made_up = Event.objects.filter(service_day__range=(first, last), source=EventSource.DEMO)
    lessons = learn(_driven_routes(sample), rule_set.to_engine())
    return Learnt(lessons, sum(map(len, by_kind.values())), made_up.exists())


def adopt(lessons: Lessons, rule_set: RuleSet, user: User, *, table_name: str, with_boarding: bool) -> None:
    """The factors become a new traffic table of the rule set, which must still be as the lessons found it."""
    with changing_settings(user):
        stored = RuleSet.objects.filter(pk=rule_set.pk).first()
        if stored is None or stored.settings != rule_set.settings:
            raise Conflict(Message("Somebody has just changed this rule set. Look at the figures again."))
        if with_boarding:
            stored.settings |= lessons.settings()
            save_rule_set(stored)
        save_traffic(lessons.traffic(table_name), use_in=[stored])


def _driven_routes(plan_by_route: dict[int, int]) -> Iterator[DrivenRoute]:
    """Rows are read as plain values, since there are tens of thousands."""
    plans = Plan.objects.in_bulk(set(plan_by_route.values()))
    actuals = Actual.objects.filter(route__in=plan_by_route).values_list(*ACTUAL_COLUMNS, named=True)
    by_stop = {(actual.route, actual.kind, actual.booking, actual.repeat): actual for actual in actuals}
    stops = Stop.objects.filter(route__in=plan_by_route)
    rows = stops.values_list(*STOP_COLUMNS, "order__aid", "booking__erased_at", named=True)
    for route_id, own in groupby(rows, attrgetter("route")):
        cleaning_s, seen, driven = 60 * plans[plan_by_route[route_id]].rules.cleaning_minutes, Counter[Any](), []
        for stop in own:
            key = route_id, stop.kind, stop.booking
            driven.append(_driven_stop(stop, by_stop.get((*key, seen[key])), cleaning_s))
            seen[key] += 1
        yield driven


def _driven_stop(stop: Any, actual: Any, cleaning_s: int) -> DrivenStop:
    is_pickup, boarded = stop.kind == StopKind.PICKUP, actual is not None and actual.outcome not in NOT_BOARDED
    was_there = actual is not None and (boarded or is_pickup)
    cleaning_s = cleaning_s if is_pickup and not stop.aboard and stop.position > 1 else 0
    knows_aid = stop.booking and not stop.booking__erased_at
    return DrivenStop(
        planned=stop.time.timestamp(),
        arrived=actual.arrived.timestamp() if was_there and actual.arrived else None,
        departed=actual.departed.timestamp() if was_there and actual.departed else None,
        free_s=0 if stop.ferries else stop.drive_s if stop.free_s is None else stop.free_s,
        wait_s=stop.wait_s - cleaning_s,
        cleaning_s=cleaning_s,
        aids=(stop.order__aid,) if boarded and knows_aid else (),
        is_pickup=is_pickup,
    )
