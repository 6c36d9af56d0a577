"""What people type that leads to no Dutch door, however much it looks like an address."""

import re

from routing.addresses.parse import NUMBER, TypedAddress
from routing.addresses.towns import Towns
from routing.errors import Message
from routing.files.text import squeeze, words

COUNTRIES = {
    *("belgie", "belgium", "belgique", "belgien", "duitsland", "deutschland", "germany", "luxemburg", "luxembourg"),
    *(
        "frankrijk",
        "france",
        "engeland",
        "england",
        "koninkrijk",
        "kingdom",
        "denemarken",
        "denmark",
        "polen",
        "poland",
    ),
    *("oostenrijk", "austria", "zwitserland", "switzerland", "spanje", "spain", "italie", "italy", "buitenland"),
}
FOREIGN_POSTCODE = re.compile(r"\b(B|BE|D|DE|F|L)-\d{4,5}\b")
POST_BOX = re.compile(r"\b(postbus|antwoordnummer|antwoordnr|p\.?o\.? box)(?![a-z])", re.IGNORECASE)
PLACEHOLDERS = {"onbekend", "nogonbekend", "adresonbekend", "unknown", "nvt", "ntb", "nb", "volgt", "thuis", "geen"}


def why_no_door(typed: TypedAddress, towns: Towns) -> Message | None:
    if _is_abroad(typed, towns):
        return Message("The address is abroad, and only Dutch addresses are looked up.")
    if POST_BOX.match(typed.line):
        return Message("A post office box is no place that a taxi can go to.")
    if is_placeholder(typed.line):
        return Message("The address is not filled in.")
    return None


def is_placeholder(line: str) -> bool:
    return squeeze(line) in PLACEHOLDERS or set(line) == {"?"}


def _is_abroad(typed: TypedAddress, towns: Towns) -> bool:
    """Streets and a few hamlets are named after countries, so only what follows the street is read."""
    street_end = NUMBER.search(typed.line) or re.search(",", typed.line)
    after_street = typed.line[street_end.start() :] if street_end else ""
    text = " ".join([after_street, typed.bad_postcode, *(town for town in typed.towns if not towns.called(town))])
    return not COUNTRIES.isdisjoint(words(text)) or bool(FOREIGN_POSTCODE.search(text))
