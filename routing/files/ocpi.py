"""The fast chargers in a file of OCPI locations, version 2.1 or 2.2, such as NDW publishes for the Netherlands."""

import codecs
import gzip
import io
import zlib
from collections import Counter
from collections.abc import Iterator
from typing import Any

import ijson

from routing.errors import MOST_PROBLEMS_SHOWN, InputError, Message, Problem
from routing.files.notices import Notice
from routing.files.points import misplaced_cause
from routing.files.values import BadValue
from routing.model.bounds import Bounds
from routing.model.charger import MOST_KW, Charger
from routing.model.place import Point

GZIP_MARK = b"\x1f\x8b"
MOST_UNPACKED_BYTES = 2 * 10**9  # the national file lists every kerbside post, so it is read as a stream
LONGEST_ID, LONGEST_NAME = 100, 200
FAST_KW = 50
CCS = "IEC_62196_T2_COMBO"
OUT_OF_USE = ("PLANNED", "REMOVED", "INOPERATIVE", "OUTOFORDER")

SLOW = Message("with no working CCS plug of {kw} kW or more", kw=FAST_KW)
PRIVATE = Message("not public")
PART_OF_THE_DAY = Message("not open day and night")


def is_ocpi(data: bytes) -> bool:
    return data.startswith(GZIP_MARK) or _first_sign(data) in (b"[", b"{")


def parse_locations(data: bytes, name: str, bounds: Bounds | None) -> tuple[tuple[Charger, ...], tuple[Notice, ...]]:
    """The chargers, and notices of what was left out."""
    chargers: dict[str, Charger] = {}
    passed_over, refused = Counter[Message](), list[Message]()
    for number, location in enumerate(_locations(data, name), 1):
        try:
            if unfit := _why_unfit(location):
                passed_over[unfit] += 1
                continue
            charger = _charger(location, bounds)
            if chargers.setdefault(charger.id, charger) is not charger:
                raise BadValue(Message("an earlier location has the id {charger}", charger=charger.id))
        except (BadValue, AttributeError, KeyError, TypeError, ValueError) as error:
            cause = error.cause if isinstance(error, BadValue) else Message("its id, position or power is unreadable")
            refused.append(Message("Location {number} is refused: {cause}", number=number, cause=cause))
    notices = [Message("Locations left out: {count}, {cause}", count=n, cause=c) for c, n in passed_over.items()]
    notices += refused[:MOST_PROBLEMS_SHOWN]
    if len(refused) > MOST_PROBLEMS_SHOWN:
        notices.append(Message("{count} more locations are refused", count=len(refused) - MOST_PROBLEMS_SHOWN))
    if not (chargers or notices):  # NDW also publishes GeoJSON, and tariffs
        raise InputError(Problem(Message("this JSON is no list of OCPI locations"), name))
    if not chargers:
        raise InputError(Problem(cause, name) for cause in [Message("the file has no public fast charger"), *notices])
    return tuple(chargers.values()), tuple(Notice(cause, name) for cause in notices)


def _first_sign(data: bytes) -> bytes:
    return data[:1000].removeprefix(codecs.BOM_UTF8).lstrip()[:1]


def _locations(data: bytes, name: str) -> Iterator[Any]:
    """From a bare list, or from the `data` of an OCPI answer."""
    try:
        file = gzip.GzipFile(fileobj=io.BytesIO(data)) if data.startswith(GZIP_MARK) else io.BytesIO(data)
        start = file.read(1000)
        file.seek(len(codecs.BOM_UTF8) if start.startswith(codecs.BOM_UTF8) else 0)
        for location in ijson.items(file, "item" if _first_sign(start) == b"[" else "data.item", use_float=True):
            if file.tell() > MOST_UNPACKED_BYTES:
                raise InputError(Problem(Message("the file is too large once it is unpacked"), name))
            yield location
    except (ijson.JSONError, OSError, EOFError, zlib.error, UnicodeDecodeError):
        raise InputError(Problem(Message("this is not a whole OCPI file: its JSON is damaged"), name)) from None


def _why_unfit(location: dict[str, Any]) -> Message | None:
    if _kw(location) < FAST_KW:
        return SLOW
    if location.get("publish") is False:
        return PRIVATE
    return PART_OF_THE_DAY if (location.get("opening_times") or {}).get("twentyfourseven") is False else None


def _kw(location: dict[str, Any]) -> float:
    """Of its strongest plug. Many operators give only volts and amperes."""
    watts = [0.0]
    for evse in location.get("evses") or ():
        for plug in evse.get("connectors") or ():
            if plug.get("standard") == CCS and evse.get("status") not in OUT_OF_USE:
                volts, amperes = (plug.get(f"max_{key}") or plug.get(key) or 0 for key in ("voltage", "amperage"))
                watts.append(float(plug.get("max_electric_power") or float(volts) * float(amperes)))
    return max(watts) / 1000


def _charger(location: dict[str, Any], bounds: Bounds | None) -> Charger:
    point = Point(*(float(location["coordinates"][axis]) for axis in ("latitude", "longitude")))
    key = "-".join(str(part) for part in (location.get("party_id"), location["id"]) if part)
    if not (location["id"] and key.isprintable() and len(key) <= LONGEST_ID and abs(point.lat + point.lon) < 360):
        raise ValueError
    if cause := misplaced_cause(point, bounds):
        raise BadValue(cause)
    if not (kw := _kw(location)) <= MOST_KW:
        raise BadValue(Message("a power of {kw} kW cannot be right", kw=f"{kw:g}"))
    words = ", ".join(dict.fromkeys(str(location[part]) for part in ("name", "address", "city") if location.get(part)))
    return Charger(key, point, kw, "".join(filter(str.isprintable, words))[:LONGEST_NAME])
