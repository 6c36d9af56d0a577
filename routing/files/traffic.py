"""Traffic tables: a row per hour, with a factor for weekdays, Saturdays and Sundays."""

import re
from pathlib import Path

from routing.errors import Message, Problem
from routing.files.columns import Column, Columns, names
from routing.files.table import Reading, Table, open_table
from routing.files.values import BadValue, parse_number, whole_number
from routing.files.writing import write_csv
from routing.model.traffic import DAY_KINDS, HOURS, Traffic, bad_factor_cause

TRAFFIC_COLUMNS = Columns(
    Column("hour", Message("Hour"), names("uur hr")),
    Column("weekday", Message("Weekday"), names("weekdays werkdag werkdagen weekdag doordeweeks")),
    Column("saturday", Message("Saturday"), names("sat zaterdag za")),
    Column("sunday", Message("Sunday"), names("sun zondag zo")),
    needed=[[key] for key in ("hour", *DAY_KINDS)],
)


def read_traffic(path: Path) -> Traffic:
    return traffic_from(open_table(path, TRAFFIC_COLUMNS))


def traffic_from(table: Table) -> Traffic:
    """It is named after its file."""
    reading, row_of_hour = Reading[tuple[int | None, list[float | None]]](), dict[int, int]()
    for row in table.rows():
        hour = row.required("hour", _parse_hour)
        if hour is not None and row_of_hour.setdefault(hour, row.number) != row.number:
            row.refuse("hour", Message("hour {hour} is also in row {row}", hour=hour, row=row_of_hour[hour]))
        reading.add(row, (hour, [row.required(kind, _parse_factor) for kind in DAY_KINDS]))
    if missing := [hour for hour in range(HOURS) if hour not in row_of_hour]:
        cause = Message("there is no row for hour {hours}", hours=", ".join(map(str, missing)))
        reading.problems.append(Problem(cause, table.name, column="hour"))
    factors = dict(reading.all_or_nothing())
    return Traffic(Path(table.name).name, *zip(*(factors[hour] for hour in range(HOURS)), strict=True))


def traffic_records(traffic: Traffic) -> list[dict[str, float]]:
    return [{"hour": hour} | {kind: getattr(traffic, kind)[hour] for kind in DAY_KINDS} for hour in range(HOURS)]


def write_traffic(traffic: Traffic, path: Path) -> None:
    write_csv(path, traffic_records(traffic))


def _parse_hour(text: str) -> int:
    return whole_number(0, HOURS - 1)(re.sub(r"(:00){1,2}$", "", text))


def _parse_factor(text: str) -> float:
    if cause := bad_factor_cause(factor := parse_number(text)):
        raise BadValue(cause)
    return factor
