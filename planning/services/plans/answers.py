"""A subcontractor's answer to its published routes."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from planning.messages import Conflict
from planning.models import Acceptance, Actual, DayOut, Plan, PlanStatus, Route, Subcontractor, User
from planning.models.driving import NOT_BOARDED
from planning.prepared import Prepared
from planning.services.accounts.history import named, note
from planning.services.plans.closing import require_open
from planning.services.plans.figures import recount_unplanned
from planning.services.plans.numbering import rides_by_code
from planning.services.plans.state import NOTICE
from routing.errors import InputError, Message, Problem
from routing.model.plan import StopKind

LONGEST_REASON = 500
ANSWER = ("acceptance", "rejection_reason", "answered_at")
CREW = ("driver", "licence_plate")


def accept(route: Route, user: User) -> None:
    if route.acceptance == Acceptance.ACCEPTED:  # software repeats itself, and must not queue for the lock to do so
        return
    require_open(route.plan.service_day)
    _require_in(route.subcontractor, route.plan.service_day)
    with _still_published(route):
        _answer([route], user, Acceptance.ACCEPTED)


def accept_open_routes(plan: Plan, user: User) -> int:
    """Those of the user's own firm that have no answer yet. Returns how many."""
    require_open(plan.service_day)
    _require_in(user.subcontractor, plan.service_day)
    with _still_published(plan):
        routes = list(plan.routes.filter(subcontractor=user.subcontractor, acceptance=Acceptance.OPEN))
        _answer(routes, user, Acceptance.ACCEPTED)
    return len(routes)


def reject(route: Route, user: User, reason: str) -> None:
    reason = _given(reason)
    require_open(route.plan.service_day)
    _require_nobody_boarded(route)
    with _still_published(route):
        _answer([route], user, Acceptance.REJECTED, reason)


def reject_day(plan: Plan, user: User, reason: str) -> int:
    """All routes of the user's own subcontractor that have yet to leave, accepted or not. Returns how many."""
    reason = _given(reason)
    require_open(plan.service_day)
    with _still_published(plan):
        to_come = plan.routes.filter(subcontractor=user.subcontractor, starts_at__gt=timezone.now())
        routes = list(to_come.exclude(acceptance=Acceptance.REJECTED))
        _answer(routes, user, Acceptance.REJECTED, reason)
    return len(routes)


def note_crew(route: Route, **crew: str) -> None:
    """`driver`, `licence_plate` or both."""
    with _still_published(route):
        for name, value in crew.items():
            setattr(route, name, value)
        route.save(update_fields=list(crew))


def carry_answers(routes: Sequence[Route], date: dt.date) -> None:
    """Give a draft's own routes what their subcontractors have said of the published ones.

    An acceptance holds only for the very same route. A rejection holds for what is made of it at that subcontractor.
    """
    if not routes:
        return
    earlier = _answered(date, {route.subcontractor_id for route in routes})
    by_fingerprint = {route.fingerprint: route for route in earlier}
    rejections = _rejections(routes, [route for route in earlier if route.acceptance == Acceptance.REJECTED])
    namesakes = {(route.subcontractor_id, route.code): route for route in earlier}
    blank, changed = Route(), []
    for route in routes:
        twin = by_fingerprint.get(route.fingerprint)
        crewed = twin or namesakes.get((route.subcontractor_id, route.code))
        values = {name: getattr(twin or rejections.get(route) or blank, name) for name in ANSWER}
        values |= {name: getattr(crewed or blank, name) for name in CREW}
        if any(getattr(route, name) != value for name, value in values.items()):
            changed.append(Route(pk=route.pk, **values))
    Route.objects.bulk_update(changed, [*ANSWER, *CREW], batch_size=100)


@Prepared
def _answered(date: dt.date, firms: Collection[int]) -> QuerySet[Route]:
    published = Route.objects.published().filter(plan__service_day=date, subcontractor__in=firms)
    return published.exclude(acceptance=Acceptance.OPEN, driver="", licence_plate="")


def _given(reason: str) -> str:
    if not reason.strip():
        raise InputError(
            Problem(Message("say why, so that the planner can find another subcontractor"), column="reason")
        )
    return reason.strip()


def is_out(firm: Subcontractor | None, date: dt.date) -> bool:
    return DayOut.objects.filter(subcontractor=firm, date=date).exists()


def _require_in(firm: Subcontractor | None, date: dt.date) -> None:
    if is_out(firm, date):
        raise Conflict(Message("You are out on this day, so you cannot accept routes."))


def _require_nobody_boarded(route: Route) -> None:
    """A rejected route goes to another as a whole, which would send a second taxi for those who have had theirs."""
    name = {"service_day": route.plan.service_day, "subcontractor": route.subcontractor_id, "route_code": route.code}
    served = Actual.objects.filter(**name, kind__in=(StopKind.PICKUP, StopKind.DROPOFF))
    if served.exclude(outcome__in=NOT_BOARDED).exclude(departed=None, kind=StopKind.PICKUP).exists():
        raise Conflict(
            Message("A passenger has already boarded this route. Ring the planner, who can move its other rides.")
        )


def _rejections(routes: Sequence[Route], rejected: Sequence[Route]) -> dict[Route, Route]:
    """The rejected route that each goes on from: under its code, or with no rides but rejected ones."""
    if not rejected:
        return {}
    rides = rides_by_code(Route.objects.filter(pk__in=[route.pk for route in routes]))
    rejected_rides = rides_by_code(Route.objects.filter(pk__in=[route.pk for route in rejected]))
    by_ride = {(old.subcontractor_id, ride): old for old in rejected for ride in rejected_rides[old.code]}
    by_code = {(old.subcontractor_id, old.code): old for old in rejected}
    found = {}
    for route in routes:
        sources = [by_ride.get((route.subcontractor_id, ride)) for ride in sorted(rides[route.code])]
        if namesake := by_code.get((route.subcontractor_id, route.code)):
            found[route] = namesake
        elif sources[0] and all(sources):
            found[route] = sources[0]
    return found


@contextmanager
def _still_published(row: Plan | Route) -> Iterator[None]:
    """Publishing locks the day's plans too, so an answer either reaches the next version or is refused."""
    date = row.service_day if isinstance(row, Plan) else row.plan.service_day
    with transaction.atomic():
        if connection.vendor == "postgresql":  # SQLite's transaction already excludes other writers
            with connection.cursor() as cursor:  # Django has only the exclusive lock, for which all firms would queue
                table = Plan._meta.db_table
                cursor.execute(f"SELECT 1 FROM {table} WHERE service_day = %s ORDER BY id FOR SHARE", [date])
        if not type(row).objects.published().filter(pk=row.pk).exists():
            raise Conflict(Message("A new version of this day has just been published. Look at your routes again."))
        yield


def _answer(routes: list[Route], user: User, acceptance: Acceptance, reason: str = "") -> None:
    answer = {"acceptance": acceptance, "rejection_reason": reason, "answered_at": timezone.now()}
    turned = [route for route in routes if Acceptance.REJECTED in (route.acceptance, acceptance)]
    Route.objects.filter(pk__in=[route.pk for route in routes]).update(**answer)
    for route in routes:
        vars(route).update(answer)
    if routes:
        _pass_on(routes, user)
    if any(route.starts_at < timezone.now() + NOTICE for route in turned):  # a rejected route has no no-shows
        recount_unplanned(routes[0].plan.service_day)


def _pass_on(routes: list[Route], user: User) -> None:
    """The drafts of the next version must know too, or Improve would take an accepted route apart."""
    first, codes = routes[0], named([route.code for route in routes])
    for draft in Plan.objects.filter(service_day=first.plan.service_day, status=PlanStatus.DRAFT):
        own = draft.own_routes.filter(subcontractor=first.subcontractor_id).exclude(dropped_from=draft)
        carry_answers(list(own), draft.service_day)
    if first.acceptance == Acceptance.REJECTED:
        note(user, Message("Rejected {routes}", routes=codes), plan=first.plan, reason=first.rejection_reason)
    else:
        note(user, Message("Accepted {routes}", routes=codes), plan=first.plan)
