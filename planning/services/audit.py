"""The record of acts that touch privacy or access."""

from typing import Any

from planning.models import Action, AuditEntry


def record(user: Any, action: Action, subject: str = "", bookings: int | None = None) -> None:
    """`user` is None for a command or a background job. `subject` must not identify a passenger."""
    username = user.get_username() if user else ""
    AuditEntry.objects.create(username=username, action=action, subject=subject, bookings=bookings)


def record_export(user: Any, subject: str, bookings: int | None = None) -> None:
    record(user, Action.EXPORT, subject, bookings)
