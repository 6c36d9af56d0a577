"""Subcontractors files: one row per base."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from routing.errors import Message, Problem
from routing.files.address_cells import ADDRESS_COLUMNS, PART_NAMES, read_address
from routing.files.cells import Line, as_shown
from routing.files.columns import Column, Columns, Concern, names, paired
from routing.files.fleet_values import parse_postcodes, parse_share, parse_vehicle_limits, parse_vehicles
from routing.files.moments import parse_time
from routing.files.points import LAT, LON, POSITION, has_point, misplaced_cause, read_point
from routing.files.table import Reading, Row, Table, open_table
from routing.files.values import identifier, quoted, text_up_to
from routing.files.writing import write_csv
from routing.model.bounds import Bounds
from routing.model.fleet import Base, Fleet, Subcontractor, opens_before_it_closes
from routing.model.place import Location, Point
from routing.model.rules import Rules

BASE_MARGIN_M = 2000  # as far as a point is ever moved to reach a road
CODE, NAME = identifier(32), text_up_to(100)
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
INSTEAD_OF_COORDINATES = ("position", "address", "postcode", "place")
VEHICLE_WORDS = re.compile(r"\bmax|auto|\bbus|\bvans?\b|\bcars?\b|voertuig|vehicle|wagen|rolstoel|wheelchair")

Locate = Callable[[Location], Location]  # gives an address its position, if it can


def _of_a_base(headers: tuple[str, ...]) -> tuple[str, ...]:
    headers = tuple(header for header in headers if header not in ("nr", "nummer", "number"))
    return headers + paired(names("standplaats vestiging vestigings base depot"), headers)


class FleetColumns(Columns):
    concerns = {
        "vehicles": Concern(Message("vehicles or their limits"), VEHICLE_WORDS, re.compile("rolstoelbus")),
        "area": Concern(Message("the area"), re.compile("gebied|area"), re.compile(r"^\d{4}( \d{4})+$", re.MULTILINE)),
    }

    def keys_of(self, headers: Sequence[str], lines: Sequence[Line]) -> list[str]:
        """Where every base has its coordinates, the address is not read: "Postcode" may as well be the area."""
        keys = super().keys_of(headers, lines)
        if "lat" in keys and all("".join(line.cells[keys.index("lat") :][:1]).strip("0.,") for line in lines):
            return ["" if key in PART_NAMES else key for key in keys]
        return keys


FLEET_COLUMNS = FleetColumns(
    Column(
        "code",
        Message("Subcontractor's code"),
        names("subcontractor firmcode vervoerdercode bedrijfscode"),
        "S01",
        vague=(
            "vervoerder",
            *paired(names("vervoerder vervoerders subcontractor onderaannemer"), names("code id nr nummer")),
        ),
    ),
    Column(
        "name",
        Message("Subcontractor's name"),
        names("company naam bedrijf bedrijfsnaam vervoerdernaam"),
        "Voorbeeldtaxi",
        vague=names("taxibedrijf companyname subcontractorname"),
    ),
    Column(
        "base",
        Message("Base"),
        names("baseid depot standplaats vestiging basis"),
        "S01-1",
        vague=("garage", *paired(names("base depot standplaats vestiging vestigings"), names("code id"))),
    ),
    LAT,
    LON,
    POSITION,
    *(replace(column, names=(), vague=_of_a_base(column.names)) for column in ADDRESS_COLUMNS),
    Column(
        "share", Message("Share"), names("aandeel marktaandeel"), "2.5%", vague=names("percentage marketshare quotum")
    ),
    Column(
        "vehicles",
        Message("Vehicle types"),
        names("vehicletypes voertuigen voertuigtypen voertuigtypes"),
        "car van",
        vague=names("voertuig voertuigtype voertuigsoorten wagenpark vehicle"),
    ),
    Column(
        "postcodes",
        Message("Postcodes of the area"),
        names("area gebied werkgebied postcodegebied"),
        "3511 3520-3529",
        vague=names("postcodegebieden operatingarea verzorgingsgebied"),
    ),
    Column(
        "vehicle_limits",
        Message("Most vehicles by type"),
        names("maxvehicles maxvoertuigen aantalvoertuigen"),
        "car:10 van:3",
    ),
    Column("opens", Message("Opens at"), names("open opent geopend openingstijd openvanaf openfrom"), "06:00"),
    Column("closes", Message("Closes at"), names("sluit gesloten sluitingstijd opentot openuntil"), "01:00"),
    needed=[
        ["code"],
        ["base"],
        ["lat", *INSTEAD_OF_COORDINATES],
        ["lon", *INSTEAD_OF_COORDINATES],
        ["share"],
        ["vehicles"],
    ],
)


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
    for row in rows:
        firm, base = _read_firm(row, firms), _read_base(row, rules, _read_position(row, bounds, locate))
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
        }


def _read_firm(row: Row, firms: dict[str, tuple[Subcontractor, Row]]) -> Subcontractor | None:
    """A firm's later rows may leave its name and share empty, but may not contradict the first."""
    code = row.required("code", CODE)
    if code not in firms:
        name, share = row.optional("name", NAME, code or ""), row.required("share", parse_share)
        if code is None or share is None:
            return None
        firms[code] = Subcontractor(code, name, share), row
        return firms[code][0]
    firm, first = firms[code]
    again = replace(
        firm, name=row.optional("name", NAME, firm.name), share=row.optional("share", parse_share, firm.share)
    )
    for key in ("name", "share"):
        if getattr(again, key) != getattr(firm, key):
            values = {"value": quoted(first.text(key)), "row": first.number, "code": code}
            row.refuse(key, Message("differs from {value}, which row {row} gives for {code}", **values))
    return firm


def _read_position(row: Row, bounds: Bounds | None, locate: Locate | None) -> Point | None:
    if has_point(row, "lat", "lon") or (typed := read_address(row)) == Location() or not locate:
        return read_point(row, "lat", "lon", bounds, BASE_MARGIN_M)
    found, key = locate(typed), next(key for key in ("address", "postcode", "place", "base") if key in row.table.keys)
    if found.point is None:
        row.refuse(key, Message("the address is not found for certain; correct it, or give lat and lon"))
    elif cause := misplaced_cause(found.point, bounds, BASE_MARGIN_M):
        row.refuse(key, cause)
    elif found.approximate:
        row.notice(key, Message("the base is put in the middle of its postcode or town"), serious=True)
    return found.point


def _read_base(row: Row, rules: Rules, point: Point | None) -> Base | None:
    base_id = row.required("base", CODE)
    vehicles = row.required("vehicles", partial(parse_vehicles, known=rules.vehicles))
    postcodes = row.optional("postcodes", parse_postcodes, frozenset[str]())
    parse_limits = partial(parse_vehicle_limits, known=vehicles or rules.vehicles)
    limits = row.optional("vehicle_limits", parse_limits, dict[str, int]())
    opens, closes = row.optional("opens", _parse_hour, None), row.optional("closes", _parse_hour, None)
    if opens == dt.time() and closes in (dt.time(), dt.time(23, 59)):  # the usual way to write that it never closes
        opens = closes = None
    if not opens_before_it_closes(opens, closes):
        row.refuse("closes", Message("must be after the base opens; a service day runs from 04:00 to 04:00"))
    if base_id is None or point is None or vehicles is None:
        return None
    return Base(base_id, as_shown(row.text("code")), point, vehicles, postcodes, limits, opens, closes)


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
