"""The record of acts that touch privacy or access."""

import logging
from contextlib import suppress
from typing import Any

from django.db import OperationalError
from redis import RedisError

from planning.cache import cache
from planning.models import Action, AuditEntry

API_ENTRY_COVERS_S = 3600

log = logging.getLogger(__name__)


def record(user: Any, action: Action, subject: str = "", bookings: int | None = None) -> None:
    """`user` is None for a command or a background job. `subject` must not identify a passenger."""
    username = user.get_username() if user else ""
    AuditEntry.objects.create(username=username, action=action, subject=subject, bookings=bookings)


def record_export(user: Any, subject: str, bookings: int | None = None) -> None:
    try:
        record(user, Action.EXPORT, subject, bookings)
    except OperationalError:  # a full disk must not keep a driver from a manifest, so the log is the record
        log.error("Export not on record", extra={"facts": {"user": user.pk, "subject": subject, "bookings": bookings}})


def record_api_answer(user: Any, endpoint: str) -> None:
    """Software polls, so one entry stands for an hour of a user's calls to an endpoint."""
    key = f"recorded-{user.pk}-{endpoint.replace(' ', '-')}"
    with suppress(RedisError):
        if cache.get(key):
            return
    record_export(user, endpoint)
    with suppress(RedisError):
        cache.set(key, True, API_ENTRY_COVERS_S)


def names_a_passenger(answer: Any) -> bool:
    if isinstance(answer, dict):
        return "passenger" in answer or any(map(names_a_passenger, answer.values()))
    return isinstance(answer, list) and any(map(names_a_passenger, answer))
