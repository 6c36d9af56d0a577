"""An address that a table spreads over several columns."""

import re

from routing.errors import Message
from routing.files.cells import as_shown
from routing.files.columns import Column, names
from routing.files.moments import MONTHS
from routing.files.table import Row
from routing.files.text import squeeze
from routing.files.values import BadValue, quoted, text_up_to
from routing.model.booking import LONGEST_PARTS
from routing.model.place import Location

PART_NAMES = {
    "address": names(
        "address street streetaddress adres straat straatnaam straatenhuisnummer straathuisnummer straatennummer "
        "straatnr straathuisnr streetname"
    ),
    "number": names("number housenumber huisnummer huisnr nummer nr hnr houseno"),
    "letter": names("letter huisletter houseletter"),
    "addition": names("addition toevoeging huisnummertoevoeging huisnrtoevoeging toev suffix"),
    "postcode": names("postcode postalcode zip zipcode pc"),
    "place": names("place town city plaats woonplaats plaatsnaam stad postcodeplaats postcodeenplaats"),
    "country": names("country land landcode countrycode"),
}
PART_MEANINGS = {
    "address": Message("Address"),
    "number": Message("House number"),
    "letter": Message("House letter"),
    "addition": Message("Addition"),
    "postcode": Message("Postcode"),
    "place": Message("Town"),
    "country": Message("Country"),
}
ADDRESS_COLUMNS = [Column(part, meaning, PART_NAMES[part]) for part, meaning in PART_MEANINGS.items()]
ADDRESS, POSTCODE, PLACE = (text_up_to(LONGEST_PARTS[part]) for part in ("address", "postcode", "place"))
HOUSE = text_up_to(20)
HOME_COUNTRY = ("", *names("nl nld ned nederland netherlands thenetherlands holland"))
NEIGHBOURS = dict.fromkeys(names("b be bel"), "België") | dict.fromkeys(names("d de deu dui"), "Duitsland")
LONGEST_COUNTRY_CODE = 3
BECAME_A_DATE = re.compile(rf"20\d\d-\d\d-\d\d.*|\d\d?[-/]\d\d?[-/]20\d\d|\d\d?-({'|'.join(MONTHS)})", re.IGNORECASE)


def read_address(row: Row, prefix: str = "") -> Location:
    """Without a position. `prefix` stands before each key, as in "from_postcode"."""
    number = row.optional(f"{prefix}number", _parse_house, "") + row.optional(f"{prefix}letter", HOUSE, "")
    addition = row.optional(f"{prefix}addition", _parse_house, "")
    address = street_line(row.optional(f"{prefix}address", ADDRESS, ""), number, addition)
    place = row.optional(f"{prefix}place", PLACE, "")
    if country := row.optional(f"{prefix}country", _parse_country, ""):
        place = f"{place}, {country}".lstrip(", ")
    return Location(None, address, row.optional(f"{prefix}postcode", POSTCODE, ""), place)


def street_line(street: str, number: str, addition: str) -> str:
    house = "-".join(filter(None, (number, addition.lstrip("-"))))
    return " ".join(f"{street} {house}".replace("\n", ", ").split())


def _parse_house(text: str) -> str:
    if BECAME_A_DATE.fullmatch(text):
        values = {"value": quoted(text)}
        raise BadValue(
            Message("Excel has made the date {value} of a number such as 3-1; type it again as text", **values)
        )
    return HOUSE(re.sub(r"^(\d+)[.,]0+$", r"\1", as_shown(text)))


def _parse_country(text: str) -> str:
    """Nothing for the Netherlands. A bare code such as FR would be taken for a province."""
    name = squeeze(text)
    if name in HOME_COUNTRY:
        return ""
    return NEIGHBOURS.get(name) or (f"{text} (buitenland)" if len(name) <= LONGEST_COUNTRY_CODE else PLACE(text))
