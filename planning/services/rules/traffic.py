"""The stored traffic tables, and the rule sets that use them. Write inside `changing_settings`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from planning.models import RuleSet, TrafficTable
from routing.errors import InputError, Message, Problem
from routing.files.limits import check_bytes
from routing.files.notices import Notice
from routing.files.table import parse_table
from routing.files.traffic import TRAFFIC_COLUMNS, traffic_from
from routing.model.traffic import STANDARD_TRAFFIC, Traffic

LONGEST_NAME = 100


def known_traffic() -> dict[str, Traffic]:
    """By name, the standard table first."""
    return {STANDARD_TRAFFIC.name: STANDARD_TRAFFIC} | {row.name: row.to_engine() for row in TrafficTable.objects.all()}


def rule_sets_using(name: str) -> list[RuleSet]:
    return [one for one in RuleSet.objects.all() if (traffic := one.to_engine().traffic) and traffic.name == name]


def traffic_in_file(file: UploadedFile, name: str) -> tuple[Traffic, list[Notice]]:
    """Under this name, with what was not read of the file."""
    check_bytes(file.size or 0, file.name or "")
    table = parse_table(file.read(), file.name or "", TRAFFIC_COLUMNS)
    return replace(traffic_from(table), name=name), table.notices


@transaction.atomic
def save_traffic(
    traffic: Traffic, *, table: TrafficTable | None = None, use_in: Iterable[RuleSet] = ()
) -> TrafficTable:
    """A new table, or in place of `table`. The rule sets that used that one follow, and those in `use_in` join them."""
    table = table or TrafficTable()
    name = traffic.name
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError(Problem(Message("give a name of 1 to {most} characters", most=LONGEST_NAME), column="name"))
    if name != table.name and name in known_traffic():
        raise InputError(Problem(Message("there is already a traffic table named {name}", name=name), column="name"))
    users = {*rule_sets_using(table.name), *use_in}
    for field, value in traffic.to_dict().items():
        setattr(table, field, value)
    table.save()
    for rule_set in users:
        rule_set.settings |= {"traffic": traffic.to_dict()}
        rule_set.save(update_fields=["settings"])
    return table


def delete_traffic(table: TrafficTable) -> None:
    if users := rule_sets_using(table.name):
        names = ", ".join(one.name for one in users)
        raise InputError(Message("Give {rule_sets} another traffic table first.", rule_sets=names))
    table.delete()


def stored_setting(setting: Any) -> dict[str, Any] | None:
    """For a rule set, from a table's name or from its factors. Factors under a new name are stored as a table."""
    known = known_traffic()
    if setting is None:
        return None
    if isinstance(setting, str):
        if setting not in known:
            raise InputError(Problem(Message("there is no traffic table named {name}", name=setting), column="traffic"))
        return known[setting].to_dict()
    traffic = Traffic.from_setting(setting)
    if traffic != known.get(traffic.name):
        save_traffic(traffic)
    return traffic.to_dict()
