"""The columns for the two ends of a ride."""

from routing.errors import Message
from routing.files.address_cells import PART_NAMES as ADDRESS_NAMES
from routing.files.columns import Column, names, paired
from routing.files.points import LAT_NAMES, LON_NAMES, POSITION_NAMES, X_NAMES, Y_NAMES
from routing.files.text import words

SIDE_NAMES = {
    "from": names("from origin pickup van vertrek herkomst ophaal ophalen instap start afhaal departure vanaf")
    + names("haal halen instappen opstap"),
    "to": names(
        "to destination dropoff naar bestemming bestemmings aankomst afzet uitstap eind breng arrival doel aflever"
    )
    + names("brengen afzetten uitstappen afstap"),
}
AS_OFTEN_A_TIME = names("pickup vertrek aankomst ophalen dropoff start departure arrival eind vanaf")  # by themselves
AS_OFTEN_A_TIME += names("halen instappen brengen afzetten uitstappen")
PART_NAMES = ADDRESS_NAMES | {
    "lat": LAT_NAMES + Y_NAMES,
    "lon": LON_NAMES + X_NAMES,
    "position": POSITION_NAMES,
    "name": names("locatie location locatienaam instelling gebouw punt"),
    "approximate": names("approximate benaderd"),
}
PART_BY_NAME = {name: part for part, known in PART_NAMES.items() for name in known}


def _end(side: str, part: str, meaning: str, example: str | None = None) -> Column:
    headers = paired(SIDE_NAMES[side], PART_NAMES[part])
    if part in ("address", "number", "postcode", "place", "lat", "lon"):
        alone = [name for name in SIDE_NAMES[side] if name not in AS_OFTEN_A_TIME and part == "address"]
        unsure = [name for name in headers if len(name) < 4 or "start" in name]
        return Column(f"{side}_{part}", meaning, headers, example, vague=(*alone, *unsure))
    named = paired(SIDE_NAMES[side], ["naam", "name"]) if part == "name" else ()
    return Column(f"{side}_{part}", meaning, vague=(*headers, *named))


COLUMNS = [
    _end("from", "name", Message("From: name of the building")),
    _end("from", "address", Message("From: address"), "Voorbeeldstraat 14 d"),
    _end("from", "number", Message("From: house number")),
    _end("from", "letter", Message("From: house letter")),
    _end("from", "addition", Message("From: addition")),
    _end("from", "postcode", Message("From: postcode"), "3511 AB"),
    _end("from", "place", Message("From: town"), "Utrecht"),
    _end("from", "country", Message("From: country")),
    _end("from", "lat", Message("From: latitude"), "52.0907"),
    _end("from", "lon", Message("From: longitude"), "5.1214"),
    _end("from", "position", Message("From: both coordinates")),
    _end("from", "approximate", Message("From: position is approximate")),
    _end("to", "name", Message("To: name of the building")),
    _end("to", "address", Message("To: address"), "Proeflaan 2"),
    _end("to", "number", Message("To: house number")),
    _end("to", "letter", Message("To: house letter")),
    _end("to", "addition", Message("To: addition")),
    _end("to", "postcode", Message("To: postcode"), "8011 AB"),
    _end("to", "place", Message("To: town"), "Zwolle"),
    _end("to", "country", Message("To: country")),
    _end("to", "lat", Message("To: latitude"), "52.5125"),
    _end("to", "lon", Message("To: longitude"), "6.0944"),
    _end("to", "position", Message("To: both coordinates")),
    _end("to", "approximate", Message("To: position is approximate")),
]
END_KEYS = {column.key for column in COLUMNS}


def bare_part(header: str) -> str:
    """Also with a letter or digit that tells the ends apart, as in "Adres A" and "lat2"."""
    said = words(header)
    without_letters = "".join(word for word in said if len(word) > 1)
    return PART_BY_NAME.get("".join(said).rstrip("12")) or PART_BY_NAME.get(without_letters, "")
