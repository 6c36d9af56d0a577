"""The chargers that electric routes may use."""

from collections.abc import Sequence

from django.db import transaction

from planning.models import Charger, User
from planning.services.accounts.history import note
from planning.services.roads.maps import map_bounds
from routing.errors import Message
from routing.files.chargers import parse_chargers
from routing.files.notices import Notice
from routing.model import charger as engine

BATCH = 500


def chargers_in_use() -> tuple[engine.Charger, ...]:
    return tuple(charger.to_engine() for charger in Charger.objects.filter(active=True))


def import_chargers(data: bytes, name: str, user: User | None) -> tuple[Message, Sequence[Notice]]:
    """In place of those that were there. Returns what was done, and what was left out."""
    chargers, notices = parse_chargers(data, name, map_bounds())
    with transaction.atomic():
        removed = store_chargers(chargers)
        counts = {"count": len(chargers), "removed": removed}
        done = Message("Loaded {count} chargers from {file}, and removed {removed}", file=name, **counts)
        note(user, done)
    return done, notices


def store_chargers(chargers: Sequence[engine.Charger]) -> int:
    """Returns how many others were removed. One that is switched off stays so."""
    gone = list(set(Charger.objects.values_list("code", flat=True)) - {charger.id for charger in chargers})
    for first in range(0, len(gone), BATCH):
        Charger.objects.filter(code__in=gone[first : first + BATCH]).delete()
    rows = [Charger(code=one.id, name=one.name, kw=one.kw, **one.point._asdict()) for one in chargers]
    changing = ["name", "lat", "lon", "kw"]
    Charger.objects.bulk_create(rows, BATCH, update_conflicts=True, unique_fields=["code"], update_fields=changing)
    return len(gone)


@transaction.atomic
def switch(charger: Charger, user: User, *, on: bool) -> None:
    if Charger.objects.filter(pk=charger.pk, active=not on).update(active=on):
        code = {"code": charger.code}
        note(
            user,
            Message("Switched on charger {code}", **code) if on else Message("Switched off charger {code}", **code),
        )
    charger.active = on
