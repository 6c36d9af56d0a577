"""Old and new values, in words."""

from collections.abc import Mapping
from typing import Any

from django.apps import apps
from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning.models import HistoryEntry
from planning.services.fleet.forms import postcode_ranges
from planning.services.rules.in_words import write_setting
from planning.services.rules.labels import LABELS
from planning.wording import NOTHING
from routing.model.traffic import DAY_KINDS


def changes_in(entry: HistoryEntry) -> list[tuple[str, str, str]]:
    """The label, the old value and the new one of each field that changed."""
    model = apps.get_model("planning", entry.subject) if entry.subject else None
    fields = {field.name: field for field in model._meta.concrete_fields} if model else {}
    rows = []
    for change in entry.changes:
        name = change["field"]
        values: tuple[Any, ...] = (change["old"], change["new"])
        field = fields.get(name)
        label = field.verbose_name if field and name not in LABELS else LABELS.get(name, name)
        if name == "postcodes":
            values = (postcode_ranges(change["old"] or ()), postcode_ranges(change["new"] or ()))
        elif entry.subject == "ruleset" and name in LABELS:
            values = tuple(None if value is None else write_setting(name, value) for value in values)
        elif entry.subject == "traffictable" and name in DAY_KINDS and all(values):
            rows += _hours_that_differ(label_of(name, label), *values)
            continue
        old, new = (written(value, dict(field.choices or ()) if field else {}) for value in values)
        if old != new:
            rows.append((label_of(name, label), old, new))
    return rows


def _hours_that_differ(day: str, before: list[float], after: list[float]) -> list[tuple[str, str, str]]:
    hours = enumerate(zip(before, after, strict=True))
    return [(f"{day} {hour:02}:00", number_format(old), number_format(new)) for hour, (old, new) in hours if old != new]


def label_of(name: str, label: Any) -> str:
    """The fields of a ride's two ends have the same labels."""
    side = {"from": _("From"), "to": _("To")}.get(name.partition("_")[0])
    return f"{side}: {str(label).lower()}" if side else str(capfirst(label))


def written(value: Any, choices: Mapping[Any, Any]) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, int | float):
        return number_format(round(value, 6))
    if isinstance(value, dict):
        value = [f"{key} {written(part, choices)}" for key, part in value.items()]
    if isinstance(value, list):
        parts = (f"({written(part, choices)})" if isinstance(part, list) else written(part, choices) for part in value)
        return ", ".join(parts) or NOTHING
    return str(choices.get(value, value or NOTHING))
