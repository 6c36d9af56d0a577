"""The record of who changed what."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from planning.messages import pack
from planning.models import HistoryEntry, Plan, User
from routing.errors import Message

MOST_NAMED = 12


def note(user: User | None, message: Message, **about: Any) -> HistoryEntry:
    """`about` is what `entry` takes."""
    noted = entry(user, message, **about)
    noted.save()
    return noted


def entry(
    user: User | None,
    message: Message,
    *,
    plan: Plan | None = None,
    date: dt.date | None = None,
    violations: Sequence[str] = (),
    **fields: Any,
) -> HistoryEntry:
    return HistoryEntry(
        username=user.get_username() if user else "",
        service_day=plan.service_day if plan else date,
        plan=plan,
        packed_message=pack(message),
        broken_rules=[pack(violation) for violation in violations],
        **fields,
    )


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[dict[str, Any]]:
    """For an entry's `changes`."""
    changed = [name for name in {**old, **new} if old.get(name) != new.get(name)]
    return [{"field": name, "old": _storable(old.get(name)), "new": _storable(new.get(name))} for name in changed]


def _storable(value: Any) -> Any:
    return value.isoformat() if isinstance(value, dt.date | dt.time) else value


def named(codes: Sequence[str]) -> str:
    listed = ", ".join(codes[:MOST_NAMED])
    if len(codes) <= MOST_NAMED:
        return listed
    return Message("{some} and {count} more", some=listed, count=len(codes) - MOST_NAMED)
