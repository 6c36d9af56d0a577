"""A subcontractor's answer to its published routes."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.utils import timezone

from planning.messages import Conflict
from planning.models import Acceptance, Plan, PlanStatus, Route, User
from planning.services.accounts.history import named, note
from planning.services.plans.storage import ANSWER
from routing.errors import InputError, Message, Problem

LONGEST_REASON = 500


def accept(route: Route, user: User) -> None:
    if route.acceptance == Acceptance.ACCEPTED:  # software repeats itself, and must not queue for the lock to do so
        return
    with _still_published(route.plan_id):
        _answer([route], user, Acceptance.ACCEPTED)


def accept_open_routes(plan: Plan, user: User) -> int:
    """Those of the user's own firm that have no answer yet. Returns how many."""
    with _still_published(plan.pk):
        routes = list(plan.routes.filter(subcontractor=user.subcontractor, acceptance=Acceptance.OPEN))
        _answer(routes, user, Acceptance.ACCEPTED)
    return len(routes)


def reject(route: Route, user: User, reason: str) -> None:
    if not reason.strip():
        raise InputError(
            Problem(Message("say why, so that the planner can find another subcontractor"), column="reason")
        )
    with _still_published(route.plan_id):
        _answer([route], user, Acceptance.REJECTED, reason.strip())


def note_crew(route: Route, **crew: str) -> None:
    """`driver`, `licence_plate` or both."""
    with _still_published(route.plan_id):
        for name, value in crew.items():
            setattr(route, name, value)
        route.save(update_fields=list(crew))


@contextmanager
def _still_published(plan_id: int) -> Iterator[None]:
    """Publishing locks the plan too, so an answer either reaches the next version or is refused."""
    with transaction.atomic():
        if connection.vendor == "postgresql":  # SQLite's transaction already excludes other writers
            with connection.cursor() as cursor:  # Django has only the exclusive lock, for which all firms would queue
                cursor.execute(f"SELECT 1 FROM {Plan._meta.db_table} WHERE id = %s FOR SHARE", [plan_id])
        if not Plan.objects.published().filter(pk=plan_id).exists():
            raise Conflict(Message("A new version of this day has just been published. Look at your routes again."))
        yield


def _answer(routes: list[Route], user: User, acceptance: Acceptance, reason: str = "") -> None:
    answer = {"acceptance": acceptance, "rejection_reason": reason, "answered_at": timezone.now()}
    Route.objects.filter(pk__in=[route.pk for route in routes]).update(**answer)
    for route in routes:
        vars(route).update(answer)
    if routes:
        _pass_on(routes, user)


def _pass_on(routes: list[Route], user: User) -> None:
    """The drafts of the next version must know too, or Improve would take an accepted route apart."""
    first, codes = routes[0], named([route.code for route in routes])
    drafts = Route.objects.filter(plan__service_day=first.plan.service_day, plan__status=PlanStatus.DRAFT)
    twins = drafts.filter(fingerprint__in=[route.fingerprint for route in routes])
    twins.update(**{name: getattr(first, name) for name in ANSWER})
    if first.acceptance == Acceptance.REJECTED:
        note(user, Message("Rejected {routes}", routes=codes), plan=first.plan, reason=first.rejection_reason)
    else:
        note(user, Message("Accepted {routes}", routes=codes), plan=first.plan)
