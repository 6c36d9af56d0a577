"""The columns of a subcontractors file, in English and Dutch."""

import re
from collections.abc import Sequence
from dataclasses import replace

from routing.errors import Message
from routing.files.address_cells import ADDRESS_COLUMNS, PART_NAMES
from routing.files.cells import Line
from routing.files.columns import Column, Columns, Concern, header_words, names, paired
from routing.files.fleet_values import CAR_WORDS, VAN_WORDS
from routing.files.points import LAT, LON, POSITION
from routing.files.text import squeeze

INSTEAD_OF_COORDINATES = ("position", "address", "postcode", "place")
VEHICLE_WORDS = re.compile(r"\bmax|auto|\bbus|\bvans?\b|\bcars?\b|voertuig|vehicle|wagen|rolstoel|wheelchair")
FIRM = names(
    "vervoerder vervoerders subcontractor onderaannemer taxibedrijf bedrijf firma partner leverancier supplier"
)
COUNTED = names("aantal max maxaantal number")
PHONE_WORDS = names("telefoon telefoonnummer telefoonnr tel telnr mobiel gsm telephone phonenumber")
BY_TYPE = {"cars": "car", "vans": "van"}  # the keys of columns that each tell of one vehicle type
IN_OTHER_WORDS = {  # the first that fits a header counts
    "": r"mail|factuur|post ?adres|postbus|contact|btw|korting|marge|tarief|vorig|kvk|\b(max|aantal)",
    "last_postcode": r"^(postcode|pc) (t m|tot|tot en met)$",
    "postcodes": r"^(postcode|pc) van(af)?$|(werk|verzorgings|postcode) ?(gebied|reeks)|service area",
    "share": r"aandeel|\bshare|procent|percent|quot[au]|verdeel|verdeling",
    "vehicles": r"voertuig|vehicle|wagenpark|materieel|vloot|fleet",
    "lat": r"breedte|\blat",
    "lon": r"lengtegr|\bl(on|ng)",
    "address": r"adres|address",
    "name": r"(bedrijf|vervoerder|onderneming|aannemer|firma|company|operator|carrier)(s?naam| name)?$",
    "opens": r"(open|geopend|beschikbaar|inzetbaar|available) (van|vanaf|from)$",
    "closes": r"(open|geopend|beschikbaar|inzetbaar|available) (tot|until|to)$",
}


def _of_a_base(headers: tuple[str, ...]) -> tuple[str, ...]:
    headers = tuple(header for header in headers if header not in ("nr", "nummer", "number"))
    return headers + paired(names("standplaats vestiging vestigings base depot bezoek garage"), headers)


class FleetColumns(Columns):
    concerns = {
        "vehicles": Concern(Message("vehicles or their limits"), VEHICLE_WORDS, re.compile("rolstoelbus")),
        "area": Concern(Message("the area"), re.compile("gebied|area"), re.compile(r"^\d{4}( \d{4})+$", re.MULTILINE)),
        "availability": Concern(
            Message("when a subcontractor is available"),
            re.compile(r"actief|active|beschikbaar|available|status|\bopen|sluit|tijden|einddatum"),
            re.compile(r"inactief|gestopt|beeindigd|failliet|opgezegd|geschorst"),
        ),
    }
    dispensable = ("base",)

    def missing(self, keys: Sequence[str], lines: Sequence[Line]) -> list[Sequence[str]]:
        stand_ins = {"name": "code"} | dict.fromkeys(BY_TYPE, "vehicles")
        return super().missing([stand_ins.get(key, key) for key in keys], lines)

    def keys_of(self, headers: Sequence[str], lines: Sequence[Line]) -> list[str]:
        """Where every base has its coordinates, the address is not read: "Postcode" may as well be the area."""
        keys = super().keys_of(headers, lines)
        firms = [place for place, header in enumerate(headers) if squeeze(header) in FIRM and not keys[place]]
        if firms and "name" not in keys:
            keys[firms[0]] = "name"
        _add_by_their_words(keys, headers)
        if "base" in keys and {"lat", *INSTEAD_OF_COORDINATES}.isdisjoint(keys) and "base" not in headers:
            keys[keys.index("base")] = "address"  # "Standplaats" is all that says where it is
        if "vehicles" in keys:
            keys = ["" if key in BY_TYPE else key for key in keys]
        if "lat" in keys and all("".join(line.cells[keys.index("lat") :][:1]).strip("0.,") for line in lines):
            return ["" if key in PART_NAMES else key for key in keys]
        return keys


def _add_by_their_words(keys: list[str], headers: Sequence[str]) -> None:
    """Only for a key that no column has yet, and only where one header alone speaks of it."""
    said = [
        "" if key else " ".join(header_words(header.replace("%", " procent")))
        for key, header in zip(keys, headers, strict=True)
    ]
    meant = [next((key for key, words in IN_OTHER_WORDS.items() if re.search(words, text)), "") for text in said]
    for place, key in enumerate(meant):
        has_it_by_type = key == "vehicles" and not BY_TYPE.keys().isdisjoint(keys)
        if key and key not in keys and meant.count(key) == 1 and not has_it_by_type:
            keys[place] = key


FLEET_COLUMNS = FleetColumns(
    Column(
        "code",
        Message("Subcontractor's code"),
        names("subcontractor firmcode vervoerdercode bedrijfscode"),
        "S01",
        vague=("vervoerder", *paired((*FIRM, "crediteur", "relatie"), names("code id nr nummer"))),
    ),
    Column(
        "name",
        Message("Subcontractor's name"),
        names("company naam bedrijf bedrijfsnaam vervoerdernaam"),
        "Voorbeeldtaxi",
        vague=("taxibedrijf", "handelsnaam", "companyname", *paired(FIRM, ["naam", "name"])),
    ),
    Column(
        "phone",
        Message("Phone"),
        example="030-0000000",
        vague=(*PHONE_WORDS, *paired(PHONE_WORDS, (*FIRM, "planning", "centrale", "contact", "contactpersoon"))),
        joiner=" / ",
    ),
    Column(
        "base",
        Message("Base"),
        names("baseid depot standplaats vestiging basis"),
        "S01-1",
        vague=("garage", *paired(names("base depot standplaats vestiging vestigings"), names("code id naam name"))),
    ),
    *(replace(column, vague=(*column.vague, *_of_a_base(column.names))) for column in (LAT, LON)),
    POSITION,
    *(replace(column, names=(), vague=_of_a_base(column.names)) for column in ADDRESS_COLUMNS),
    Column(
        "share",
        Message("Share"),
        names("aandeel marktaandeel"),
        "2.5%",
        vague=names("percentage marketshare quotum verdeling contractaandeel ritaandeel aandeelritten")
        + names("aandeelin aandeelinprocenten"),
    ),
    Column(
        "vehicles",
        Message("Vehicle types"),
        names("vehicletypes voertuigen voertuigtypen voertuigtypes"),
        "car van",
        vague=names("voertuig voertuigtype voertuigsoorten wagenpark vehicle")
        + paired(names("soort soorten type typen"), names("voertuig voertuigen")),
    ),
    Column("cars", Message("Cars: yes, no or how many"), vague=(*CAR_WORDS, *paired(COUNTED, CAR_WORDS))),
    Column("vans", Message("Vans: yes, no or how many"), vague=(*VAN_WORDS, *paired(COUNTED, VAN_WORDS))),
    Column(
        "postcodes",
        Message("Postcodes of the area"),
        names("area gebied werkgebied postcodegebied"),
        "3511 3520-3529",
        vague=names("postcodegebieden operatingarea verzorgingsgebied"),
    ),
    Column("last_postcode", Message("Last postcode of the area")),
    Column(
        "vehicle_limits",
        Message("Most vehicles by type"),
        names("maxvehicles maxvoertuigen aantalvoertuigen"),
        "car:10 van:3",
    ),
    Column("opens", Message("Opens at"), names("open opent geopend openingstijd openvan openvanaf openfrom"), "06:00"),
    Column("closes", Message("Closes at"), names("sluit gesloten sluitingstijd opentot openuntil"), "01:00"),
    Column("hours", Message("Opening hours, from and to"), vague=names("openingstijden openingsuren openinghours")),
    needed=[
        ["code"],
        ["base"],
        ["lat", *INSTEAD_OF_COORDINATES],
        ["lon", *INSTEAD_OF_COORDINATES],
        ["share"],
        ["vehicles"],
    ],
)
