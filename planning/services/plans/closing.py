"""A published day closes. From then on its plan, answers and fees are fixed, and only corrections are added."""

import datetime as dt

from django.db import transaction

from planning.messages import Conflict
from planning.models import Correction, CutoffSettings, Plan, Route, Subcontractor, User
from planning.services.accounts.history import note
from routing.errors import InputError, Message, Problem

MOST_CENTS = 100_000_000


def is_closed(date: dt.date) -> bool:
    """A past day with no published plan stays open, so that it can still be planned for study."""
    return date <= CutoffSettings.current().last_closed_day and _is_published(date)


def require_open(date: dt.date) -> None:
    if is_closed(date):
        raise Conflict(
            Message(
                "{date} is closed: its plan, answers and fees are fixed. A planner can correct a statement.",
                date=str(date),
            )
        )


@transaction.atomic
def add_correction(
    firm: Subcontractor, user: User, *, service_day: dt.date, cents: int, reason: str, route: str = ""
) -> Correction:
    routes = Route.objects.published().filter(plan__service_day=service_day)
    if not _is_published(service_day):
        raise InputError(Problem(Message("that day has no published plan"), column="service_day"))
    if route and not routes.filter(code=route).exists():
        raise InputError(Problem(Message("that day's plan has no route {route}", route=route), column="route"))
    if not cents:
        raise InputError(Message("A correction needs an amount other than zero."))
    message = Message("Corrected the statement of {firm} by {euros} euros", firm=firm.code, euros=f"{cents / 100:+.2f}")
    note(user, message, date=service_day, reason=reason)
    return firm.corrections.create(
        service_day=service_day, route=route, cents=cents, reason=reason, username=user.get_username()
    )


def _is_published(date: dt.date) -> bool:
    return Plan.published_on(date) is not None
