"""Subcontractors files: one row per base."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from routing.errors import Message, Problem
from routing.files.address_cells import read_address
from routing.files.cells import as_shown
from routing.files.fleet_columns import BY_TYPE, COUNTED, FLEET_COLUMNS
from routing.files.fleet_values import parse_postcodes, parse_share, parse_vehicle_limits, parse_vehicles
from routing.files.moments import parse_time
from routing.files.notices import Notice
from routing.files.points import has_point, misplaced_cause, read_point
from routing.files.table import Reading, Row, Table, open_table
from routing.files.text import squeeze
from routing.files.values import (
    NO,
    PHONE_IS_ROUNDED,
    ROUNDED,
    YES,
    BadValue,
    identifier,
    quoted,
    text_up_to,
    whole_number,
    whole_phone,
)
from routing.files.writing import write_csv
from routing.model.bounds import Bounds
from routing.model.fleet import Base, Fleet, Subcontractor, opens_before_it_closes
from routing.model.place import Location, Point
from routing.model.rules import Rules

BASE_MARGIN_M = 2000  # as far as a point is ever moved to reach a road
LONGEST_CODE, LONGEST_PHONE = 32, 30
CODE, NAME = identifier(LONGEST_CODE), text_up_to(100)
FROM_AND_TO = re.compile(r"(.+?) ?(?:[-–]|tot|to) ?(\d.*)")
MOST_VEHICLES = 999_999
ALWAYS_OPEN: tuple[dt.time | None, dt.time | None] = (None, None)
COUNT_AND_TYPE = re.compile(r"([1-9]\d*) ?x? ([^\s,;]+)")
COUNT_IS_A_LIMIT = Message("a number of vehicles is read as the most routes a day of that type")
ONE_PHONE = Message("a subcontractor has one phone number, so only its first is kept")
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")

Locate = Callable[[Location], Location]  # gives an address its position, if it can


class BaseRow(NamedTuple):
    firm: Subcontractor
    base: Base


def read_fleet(path: Path, rules: Rules, bounds: Bounds | None = None, locate: Locate | None = None) -> Fleet:
    """A base that has only an address needs `locate`, such as `routing.addresses.locate.locate_address`."""
    return fleet_of(parse_fleet(open_table(path, FLEET_COLUMNS), rules, bounds, locate).all_or_nothing())


def fleet_of(rows: Iterable[BaseRow]) -> Fleet:
    rows = list(rows)
    return Fleet(tuple({row.firm.code: row.firm for row in rows}.values()), tuple(row.base for row in rows))


def parse_fleet(
    table: Table, rules: Rules, bounds: Bounds | None = None, locate: Locate | None = None
) -> Reading[BaseRow]:
    rows = list(table.rows())
    _refuse_doubtful_shares(rows)
    _refuse_mixed_shares(rows)
    firms: dict[str, tuple[Subcontractor, Row]] = {}
    base_rows: dict[str, int] = {}
    area_rows: dict[str, int] = {}
    reading = Reading[BaseRow]()
    if "code" not in table.positions:
        reading.notices.append(Notice(Message("no column has codes, so each name serves as one"), table.name))
    for row, base_id in zip(rows, _base_ids(rows), strict=True):
        firm, base = _read_firm(row, firms), _read_base(row, base_id, rules, _read_position(row, bounds, locate))
        if base:
            _refuse_what_is_taken(row, base, base_rows, area_rows)
        reading.add(row, BaseRow(firm, base) if firm and base else None)
    if not reading.problems and not any(firm.share for firm, _ in reading.good.values()):
        return Reading(problems=[Problem(Message("the shares are all zero"), table.name, column="share")])
    return reading


def write_fleet(fleet: Fleet, path: Path) -> None:
    write_csv(path, list(fleet_cells(fleet)))


def fleet_cells(fleet: Fleet) -> Iterator[dict[str, object]]:
    firms = {firm.code: firm for firm in fleet.subcontractors}
    has_phones = any(firm.phone for firm in firms.values())
    for base in fleet.bases:
        firm = firms[base.subcontractor]
        yield {
            "code": firm.code,
            "name": firm.name,
            "base": base.id,
            **base.point._asdict(),
            "share": firm.share,
            "vehicles": " ".join(base.vehicles),
            "postcodes": " ".join(sorted(base.postcodes)),
            "vehicle_limits": " ".join(f"{name}:{most}" for name, most in base.vehicle_limits.items()),
            "opens": base.opens.isoformat("minutes") if base.opens else "",
            "closes": base.closes.isoformat("minutes") if base.closes else "",
        } | ({"phone": firm.phone} if has_phones else {})


def firm_code(row: Row) -> str:
    """In a file without codes, the name serves as one."""
    if "code" in row.table.positions:
        return as_shown(row.text("code"))
    return " ".join(row.text("name").split())[:LONGEST_CODE].strip()


def _base_ids(rows: list[Row]) -> Iterator[str | None]:
    """Many lists have no codes for bases, or call them after a town in which several firms have one."""
    firms_at, numbers = defaultdict(set), Counter[str]()
    for row in rows:
        firms_at[row.text("base")].add(firm_code(row))
    for row in rows:
        code = firm_code(row)
        if "base" in row.table.positions and (row.table.has_our_headers or len(firms_at[row.text("base")]) == 1):
            yield row.required("base", CODE)
        else:
            numbers[code] += 1
            row.notice("", Message("the base has no code of its own, so it is numbered after its subcontractor"))
            yield f"{code[: LONGEST_CODE - 1 - len(str(numbers[code]))]}-{numbers[code]}"


def _read_firm(row: Row, firms: dict[str, tuple[Subcontractor, Row]]) -> Subcontractor | None:
    """A firm's later rows may leave its name and share empty, but may not contradict the first."""
    code = (
        row.required("code", CODE) if "code" in row.table.positions else row.required("name", NAME) and firm_code(row)
    )
    if code not in firms:
        name, share = row.optional("name", NAME, code or ""), row.required("share", parse_share)
        if code is None or share is None:
            return None
        firms[code] = Subcontractor(code, name, share, phone=_read_phone(row)), row
        return firms[code][0]
    firm, first = firms[code]
    again = replace(
        firm, name=row.optional("name", NAME, firm.name), share=row.optional("share", parse_share, firm.share)
    )
    for key in ("name", "share"):
        if getattr(again, key) != getattr(firm, key):
            values = {"value": quoted(first.text(key)), "row": first.number, "code": code}
            row.refuse(key, Message("differs from {value}, which row {row} gives for {code}", **values))
    phone = _read_phone(row)
    if phone and not firm.phone:
        firms[code] = (firm := replace(firm, phone=phone)), first
    elif phone and phone != firm.phone:
        row.notice("phone", ONE_PHONE)
    return firm


def _read_phone(row: Row) -> str:
    """Of several columns the first that is filled. Planning can do without it, so no row is refused for it."""
    phone = whole_phone(as_shown(row.text("phone")))
    if len(row.filled("phone")) > 1:
        row.notice("phone", ONE_PHONE)
    if ROUNDED.fullmatch(phone):
        row.notice("phone", PHONE_IS_ROUNDED)
    elif phone.casefold() not in {"", *NO} and (len(phone) > LONGEST_PHONE or not re.search(r"\d", phone)):
        row.notice("phone", Message("{value} is not one phone number, so it is left out", value=quoted(phone)))
    elif phone.casefold() not in NO:
        return " ".join(phone.split())
    return ""


def _read_position(row: Row, bounds: Bounds | None, locate: Locate | None) -> Point | None:
    if has_point(row, "lat", "lon") or (typed := read_address(row)) == Location() or not locate:
        return read_point(row, "lat", "lon", bounds, BASE_MARGIN_M)
    found, key = locate(typed), next((key for key in ("address", "postcode", "place") if key in row.table.keys), "")
    if found.point is None:
        row.refuse(key, Message("the address is not found for certain; correct it, or give lat and lon"))
    elif cause := misplaced_cause(found.point, bounds, BASE_MARGIN_M):
        row.refuse(key, cause)
    elif found.approximate:
        row.notice(key, Message("the base is put in the middle of its postcode or town"), serious=True)
    return found.point


def _read_base(row: Row, base_id: str | None, rules: Rules, point: Point | None) -> Base | None:
    vehicles, counts = _read_vehicles(row, rules)
    last = f"-{row.text('last_postcode')}".rstrip("-")
    postcodes = row.optional("postcodes", lambda listed: parse_postcodes(listed + last), frozenset[str]())
    parse_limits = partial(parse_vehicle_limits, known=vehicles or rules.vehicles)
    limits = row.optional("vehicle_limits", parse_limits, counts)
    opens, closes = row.optional("hours", _parse_hours, ALWAYS_OPEN)
    opens, closes = row.optional("opens", _parse_hour, opens), row.optional("closes", _parse_hour, closes)
    if opens == dt.time() and closes in (dt.time(), dt.time(23, 59)):  # the usual way to write that it never closes
        opens = closes = None
        row.notice("opens" if row.text("opens") else "hours", Message("midnight to midnight is read as always open"))
    if not opens_before_it_closes(opens, closes):
        row.refuse("closes", Message("must be after the base opens; a service day runs from 04:00 to 04:00"))
    if base_id is None or point is None or vehicles is None:
        return None
    return Base(base_id, firm_code(row), point, vehicles, postcodes, limits, opens, closes)


def _read_vehicles(row: Row, rules: Rules) -> tuple[tuple[str, ...] | None, dict[str, int]]:
    """The types and how many of each, from a list or from a column per type."""
    parse_types = partial(parse_vehicles, known=rules.vehicles)
    if COUNT_AND_TYPE.match(row.text("vehicles")):
        as_limits = COUNT_AND_TYPE.sub(r"\2:\1", row.text("vehicles")).replace(" en ", " ")
        counts = row.optional("vehicles", lambda _: parse_vehicle_limits(as_limits, rules.vehicles), dict[str, int]())
        row.notice("vehicles", COUNT_IS_A_LIMIT)
        return tuple(counts) or None, counts
    if "vehicles" in row.table.positions:
        return row.required("vehicles", parse_types), {}
    types, counts = [], {}
    for key, name in BY_TYPE.items():
        if row.text(key) and row.text(key).casefold() not in NO:
            types.append(name)
            if _holds_counts(row.table, row.filled(key)[0]):
                counts[name] = row.optional(key, whole_number(1, MOST_VEHICLES), 1)
                row.notice(key, COUNT_IS_A_LIMIT)
    try:
        return parse_types(" ".join(types)), counts
    except BadValue as bad:
        row.refuse("vehicles", bad.cause)
        return None, {}


def _holds_counts(table: Table, position: int) -> bool:
    """A column of only ones and zeros holds ticks, unless its header says that it counts."""
    is_ticked = all(cell.casefold() in YES | NO for cell in table.cells_at(position))
    return not is_ticked or squeeze(table.header.cells[position]).startswith(COUNTED)


def _parse_hours(text: str) -> tuple[dt.time | None, dt.time | None]:
    if squeeze(text) in ("247", "24uur", "altijd"):
        return ALWAYS_OPEN
    if not (hours := FROM_AND_TO.fullmatch(text)):
        raise BadValue(Message("{value} is not two times, as in 06:00 - 23:00", value=quoted(text)))
    return _parse_hour(hours[1]), _parse_hour(hours[2])


def _parse_hour(text: str) -> dt.time:
    return dt.time() if text in ("24:00", "24.00") else parse_time(text).replace(second=0)


def _refuse_what_is_taken(row: Row, base: Base, base_rows: dict[str, int], area_rows: dict[str, int]) -> None:
    if (other := base_rows.setdefault(base.id, row.number)) != row.number:
        row.refuse("base", Message("duplicate id: {id} is also in row {row}", id=quoted(base.id), row=other))
    if taken := [code for code in sorted(base.postcodes) if area_rows.setdefault(code, row.number) != row.number]:
        values = {"postcode": taken[0], "row": area_rows[taken[0]]}
        row.refuse("postcodes", Message("postcode {postcode} is in two areas: also in that of row {row}", **values))


def _refuse_doubtful_shares(rows: list[Row]) -> None:
    """Beside 950, a share of 1.200 may be twelve hundred, unless another share shows that the point is decimal."""
    shares = {row: row.text("share") for row in rows}
    doubtful = {row: match[1] for row, text in shares.items() if (match := THOUSANDS_OR_DECIMALS.fullmatch(text))}
    others = [text for row, text in shares.items() if row not in doubtful]
    for row, sign in doubtful.items():
        if any(text.strip("0") for text in others) and not any(sign in text for text in others):
            cause = Message("in {value} the sign may mark decimals or thousands", value=quoted(shares[row]))
            row.refuse("share", cause)


def _refuse_mixed_shares(rows: list[Row]) -> None:
    """Beside 60%, a share of 40 would be sixty-seven times as large."""
    shares = {row: as_shown(row.text("share")) for row in rows}
    if percentage := next((row for row, text in shares.items() if text.endswith("%")), None):
        for row, text in shares.items():
            if re.fullmatch(r"[1-9][\d.,]*", text):
                values = {"value": quoted(text), "row": percentage.name}
                row.refuse("share", Message("{value} has no percent sign, while the share in row {row} has", **values))
