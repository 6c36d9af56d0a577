"""Importing subcontractors. The file replaces the bases of the firms in it; other firms stay as they are."""

from collections.abc import Iterator
from contextlib import nullcontext

from planning.models import User
from planning.services.fleet.storage import store_fleet, stored_fleet
from planning.services.imports.mappings import mapped
from planning.services.imports.outcome import Change, Outcome, differences
from planning.services.roads.maps import map_bounds
from planning.services.rules.changes import changing_settings
from planning.services.rules.rule_sets import default_rule_set
from routing.addresses.locate import locate_address
from routing.errors import Message, Problem
from routing.files.fleet import BaseRow, firm_code, fleet_cells, fleet_of, parse_fleet
from routing.files.fleet_columns import FLEET_COLUMNS
from routing.files.notices import Notice
from routing.files.table import Reading, Table, parse_table
from routing.model.fleet import Fleet


def import_fleet(data: bytes, name: str, user: User | None = None, **options: bool) -> Outcome:
    return import_fleet_table(mapped("subcontractors", parse_table(data, name, FLEET_COLUMNS)).table, user, **options)


def import_fleet_table(
    table: Table, user: User | None = None, *, good_rows: bool = False, dry_run: bool = False
) -> Outcome:
    reading = parse_fleet(table, default_rule_set().to_engine(), map_bounds(), locate_address)
    with nullcontext() if dry_run else changing_settings(user):
        stored = stored_fleet()
        _refuse_whole_firms(reading, table, stored)
        outcome = _compare(reading, stored)
        outcome.refused = len(table.lines) - len(reading.good)
        outcome.notices[:0] = [*table.notices, *reading.notices]
        if not dry_run:
            outcome.insist(good_rows=good_rows)
            store_fleet(fleet_of(reading.good.values()))
    return outcome


def _refuse_whole_firms(reading: Reading[BaseRow], table: Table, stored: Fleet) -> None:
    """Taking only a firm's good rows would remove its other bases. A refused firm keeps its area, which may clash."""
    codes = {row.number: firm_code(row) for row in table.rows()}
    while True:
        refused = {code for row, code in codes.items() if row not in reading.good}
        problems = [
            Problem(Message("another row of {code} is refused", code=firm.code), table.name, row)
            for row, (firm, _) in reading.good.items()
            if firm.code in refused
        ] or list(_clashes(reading, stored, table.name))
        if not problems:
            break
        reading.problems += problems
        for problem in problems:
            reading.good.pop(problem.row or 0, None)
    reading.problems.sort(key=lambda problem: problem.row or 0)


def _clashes(reading: Reading[BaseRow], stored: Fleet, name: str) -> Iterator[Problem]:
    replaced = {firm.code for firm, _ in reading.good.values()}
    staying = {base.id: base for base in stored.bases if base.subcontractor not in replaced}
    owners = {postcode: base.id for base in staying.values() for postcode in base.postcodes}
    for row, (_, base) in reading.good.items():
        if base.id in staying:
            cause = Message("{base} is a base of {code}", base=base.id, code=staying[base.id].subcontractor)
            yield Problem(cause, name, row, "base")
        elif taken := sorted(base.postcodes & owners.keys()):
            values = {"postcode": taken[0], "base": owners[taken[0]]}
            cause = Message("postcode {postcode} is in two areas: also in that of base {base}", **values)
            yield Problem(cause, name, row, "postcodes")


def _compare(reading: Reading[BaseRow], stored: Fleet) -> Outcome:
    outcome, fleet = Outcome(problems=reading.problems), fleet_of(reading.good.values())
    before = {cells["base"]: {"phone": ""} | cells for cells in fleet_cells(stored)}
    for (row, read), cells in zip(reading.good.items(), fleet_cells(fleet), strict=True):
        if not cells.get("phone"):
            cells.pop("phone", None)  # a stored one stays
        if read.base.id not in before:
            outcome.new.append(Change(str(row), read.base.id, read))
        elif fields := differences(before[read.base.id], cells, FLEET_COLUMNS):
            outcome.changed.append(Change(str(row), read.base.id, read, fields))
        else:
            outcome.unchanged += 1
    replaced = {firm.code for firm in fleet.subcontractors}
    outcome.changed += [
        Change("", base.id, note=Message("This base is not in the file, and is removed."))
        for base in stored.bases
        if base.subcontractor in replaced and base.id not in fleet.base_by_id
    ]
    if replaced and (others := [firm.code for firm in stored.subcontractors if firm.code not in replaced]):
        values = {"count": len(others), "example": others[0]}
        cause = Message(
            "Other subcontractors stay as they are, with their shares ({count}, such as {example}).", **values
        )
        outcome.notices.append(Notice(cause))
    return outcome
