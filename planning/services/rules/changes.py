"""Changing subcontractors, bases, rules, prices and settings: one writer at a time, and all of it on record."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Model

from planning.models import (
    Base,
    CutoffSettings,
    DayOut,
    PricingRule,
    RuleSet,
    ShareSettings,
    Subcontractor,
    TellingSettings,
    TrafficTable,
    User,
)
from planning.prepared import Prepared
from planning.services.accounts.history import differences, note
from planning.services.rules.rule_sets import default_rule_set
from routing.errors import Message

SETTINGS_LOCK = 0x56414C59  # any number that no other advisory lock in the database has


class _Stored(NamedTuple):
    name: Message
    values: dict[str, Any]


@contextmanager
def changing_settings(user: User | None) -> Iterator[None]:
    """Read the rows inside the block. There is one lock for all, as shares and areas are checked across rows."""
    with transaction.atomic():
        if connection.vendor == "postgresql":  # SQLite's transaction already excludes other writers
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [SETTINGS_LOCK])
        default_rule_set()  # made on first use, which is nobody's change
        before = _all_settings()
        yield
        after = _all_settings()
        for key in before | after:
            _note_change(user, key[0], before.get(key), after.get(key))


def _note_change(user: User | None, subject: str, old: _Stored | None, new: _Stored | None) -> None:
    if old and new:
        message = Message("Changed {what}", what=new.name)
    elif new:
        message = Message("Added {what}", what=new.name)
    elif old:
        message = Message("Deleted {what}", what=old.name)
    if changes := differences(old.values if old else {}, new.values if new else {}):
        note(user, message, subject=subject, changes=changes)


@cache
def _all_of(model: type[Model]) -> Prepared:
    return Prepared(lambda: model._default_manager.select_related())


def _rows(model: type[Model]) -> list[Any]:
    return _all_of(model)()


def _all_settings() -> dict[tuple[str, int], _Stored]:
    named: list[tuple[Model, Message]] = [
        (ShareSettings.current(), Message("the horizon of the shares")),
        (TellingSettings.current(), Message("when passengers are told")),
        (CutoffSettings.current(), Message("the cutoff and closing time")),
    ]
    named += [(firm, Message("subcontractor {code}", code=firm.code)) for firm in _rows(Subcontractor)]
    named += [(base, Message("base {code}", code=base.code)) for base in _rows(Base)]
    for out in _rows(DayOut):
        named.append((out, Message("a day out of {code}", code=out.subcontractor.code)))
    named += [(rules, Message("rule set {rule_set}", rule_set=rules.name)) for rules in _rows(RuleSet)]
    named += [(table, Message("traffic table {name}", name=table.name)) for table in _rows(TrafficTable)]
    for pricing in _rows(PricingRule):
        named.append((pricing, Message("the prices from {date}", date=str(pricing.valid_from))))
    return {(str(row._meta.model_name), row.pk): _Stored(name, _values(row)) for row, name in named}


def _values(row: Model) -> dict[str, Any]:
    fields = [field.name for field in row._meta.concrete_fields if field.editable and not field.primary_key]
    values = {name: getattr(row, name) for name in fields}
    if isinstance(row, Base | DayOut):
        values["subcontractor"] = row.subcontractor.code
    if isinstance(row, RuleSet):
        del values["settings"]
        values |= row.to_engine().to_dict()
    return values
