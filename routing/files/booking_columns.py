"""The columns of a bookings file, in English and Dutch."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from routing.errors import Message
from routing.files import end_columns
from routing.files.aids import CYCLE, GUIDE_DOG, kind_of_aid
from routing.files.booking_concerns import CONCERNS
from routing.files.booking_phrases import read_phrases
from routing.files.cells import Line, as_shown
from routing.files.columns import BEFORE_THE_NAME, FILLERS, Column, Columns, Match, header_words, names, paired
from routing.files.heading_dates import dates_from_headings
from routing.files.moments import split_moment
from routing.files.text import squeeze
from routing.files.values import NO, YES
from routing.model.booking import DETAILS, Aid

TIME_KEYS = ("pickup_time", "arrive_by")
A_TIME = re.compile(r"\d[:.,u]\d\d(:\d\d)?( ?(u|uur|[ap]m))?$|^\d\d? ?uur$", re.IGNORECASE)
TIME = names("tijd tijdstip time moment datumtijd datetime")
LEAVING = names("ophaal ophalen vertrek instap instappen pickup departure")
ARRIVING = names("aankomst arrival")
BRINGING = names("brengen afzetten uitstappen")  # as a time, this may be when the passenger is brought home
PERSON = names("reiziger passagier klant client pashouder passenger customer traveller bewoner deelnemer patient")
NUMBER = names("id nummer nr number no code ref referentie reference")
COMPANIONS = names(
    "begeleider begeleiders begeleiding medereiziger medereizigers meereizenden meereizigers medepassagiers "
    "reisgenoten companion companions escort escorts carer carers"
)
MORE_PERSONS = paired(
    names("extra aantalextra overige additional mee"), names("personen reizigers passagiers persons passengers")
)
CANCELLED = names("cancelled canceled geannuleerd vervallen afgemeld afgezegd")
TICKED_AIDS = {
    Aid.ROLLATOR: Message("Yes or no: rollator"),
    Aid.FOLDING_WHEELCHAIR: Message("Yes or no: folding wheelchair"),
    Aid.WHEELCHAIR: Message("Yes or no: wheelchair"),
    Aid.SCOOTER: Message("Yes or no: mobility scooter"),
    CYCLE: Message("Yes or no: cycle"),
}
VAGUE_DETAILS = {
    "persons": names("aantal aant pers aantalpers pax ap partysize party groepsgrootte")
    + names("totaalpersonen totaalaantalpersonen")
    + paired(names("number num aant count"), names("persons passengers people passenger personen pers reizigers")),
    "aid": names("aids mobility mobilityaids mobiliteit mobiliteitshulpmiddel loophulpmiddel hulpm hm equipment")
    + paired(names("soort type overige extra mee"), names("hulpmiddel hulpmiddelen aid mobilityaid")),
    "front_seat": names("voorinzit zitvoorin voorinplaats voorinzitgarantie voorbank"),
    "solo": names("solovervoer alleenreizend alleenvervoer nietcombineren privevervoer travelsalone travelalone"),
    "passenger": (*PERSON, *paired(PERSON, ["naam", "name"]), *names("volledigenaam fullname wie voorenachternaam")),
    "passenger_id": paired(names("reiziger passagier client bewoner deelnemer patient"), names("nr nummer id")),
    "phone": names("gsm mobielnummer mobielenummer mobieletelefoon telefoonnr telnummer 06 06nummer contactnummer")
    + paired(names("telefoon telefoonnummer tel telnr mobiel phone"), (*PERSON, "mobiel", "vast", "contact")),
    "notes": names("opm remark memo info informatie instructie instructies instructions bijzonderheid")
    + paired(
        names("opmerking opmerkingen info instructie notes note"), names("chauffeur voorchauffeur driver extra overige")
    ),
}
JOINERS = {"aid": ", ", "guide_dog": ", ", "phone": " / ", "notes": "; "}

BESIDE_AN_AID = FILLERS | set(names("aantal soort type has uses is met with ind indicator vlag flag jn"))
LAST_RESORTS = {  # headers that are read only where the file would otherwise be refused
    **dict.fromkeys(names("afspraakdatum datumafspraak begindatum startdatum"), "date"),
    **dict.fromkeys(names("woonadres huisadres thuisadres homeaddress"), "from_address"),
}
OWN_HEADERS = names("line column cause regel kolom oorzaak")  # of the workbook of refused rows


class BookingColumns(Columns):
    concerns = CONCERNS
    easily_mistaken = ("date", "pickup_time", "persons")
    dispensable = ("booking_id",)
    filled_in_advance = ("booking_id", "date")
    tables_add_up = True

    def match(self, header: str) -> Match:
        """An aid as a header, with all that is said of it, is a column of ticks."""
        said = header_words(BEFORE_THE_NAME.sub("", header))
        aid = kind_of_aid("".join(word for word in said if word not in BESIDE_AN_AID))
        if aid in (*TICKED_AIDS, GUIDE_DOG):
            return Match(str(aid))
        match = super().match(header)
        return Match() if match.key == "return_time" else match  # it makes bookings, so a person must choose it

    def keys_of(self, headers: Sequence[str], lines: Sequence[Line]) -> list[str]:
        matches = [_by_its_cells(header, place, lines) or self.match(header) for place, header in enumerate(headers)]
        matches = end_columns.place_by_position(headers, read_phrases(headers, matches))
        keys = self._with_last_resorts(self.settle(matches), headers, lines)
        # Beside a pickup time in the same row, an "appointment" is there for information.
        times = [keys.index(key) for key in TIME_KEYS if key in keys]
        if len(times) == 2 and any(all(_has_digit(line, place) for place in times) for line in lines):
            vague = [place for place in times if not matches[place].sure]
            if vague and vague[-1] == times[-1]:
                keys[vague[-1]] = ""
        return keys

    def missing(self, keys: Sequence[str], lines: Sequence[Line]) -> list[Sequence[str]]:
        """One column may hold both the date and the time."""
        if self._holds_moments(("date", *TIME_KEYS), keys, lines):
            keys = [*keys, "date", "pickup_time"]
        others = [key.replace("position", "lat").replace("name", "address") for key in keys]
        return super().missing(others, lines)

    def from_headings(
        self, keys: Sequence[str], headings: Sequence[Line], lines: Sequence[Line]
    ) -> dict[str, list[str]]:
        dates = [] if "date" in keys else dates_from_headings(headings, lines)
        return {"date": dates} if any(dates) else {}

    def resembled_key(self, header: str) -> str:
        """A bare Postcode is no misspelling of to_postcode."""
        return "" if end_columns.bare_part(header) else super().resembled_key(header)

    def concerns_in(self, header: str, cells: Iterable[str]) -> list[str]:
        return [] if squeeze(header) in OWN_HEADERS else super().concerns_in(header, cells)

    def _with_last_resorts(self, keys: list[str], headers: Sequence[str], lines: Sequence[Line]) -> list[str]:
        """In a list with rides back, the home address is not always the pickup."""
        for group in self.missing(keys, lines):
            places = [place for place, header in enumerate(headers) if LAST_RESORTS.get(squeeze(header)) in group]
            cells = (cell for line in lines for cell in line.cells)
            if len(places) == 1 and ("date" in group or "return" not in self.concerns_in(" ".join(headers), cells)):
                keys[places[0]] = LAST_RESORTS[squeeze(headers[places[0]])]
        return keys

    @staticmethod
    def _holds_moments(among: Sequence[str], keys: Sequence[str], lines: Sequence[Line]) -> bool:
        places = [place for place, key in enumerate(keys) if key in among]
        cells = (line.cells[place] for line in lines for place in places if place < len(line.cells))
        return any(split_moment(cell)[1].strip("0:.z+") for cell in cells)


def _by_its_cells(header: str, place: int, lines: Sequence[Line]) -> Match | None:
    """Vertrek and Aankomst may hold times or addresses."""
    said = [word for word in header_words(header) if word not in FILLERS]
    name = "".join(said[:-1] if len(said) == 2 and said[-1] in ("bij", "op", "naar", "at") else said)
    if name not in (*LEAVING, *ARRIVING, *BRINGING):
        return None
    cells = [line.cells[place] for line in lines[:50] if place < len(line.cells) and len(line.cells[place]) > 1]
    is_time = 2 * sum(bool(A_TIME.search(as_shown(cell))) for cell in cells) > len(cells)
    leaves = name in LEAVING
    if is_time or not cells:
        return None if name in BRINGING else Match("pickup_time" if leaves else "arrive_by")
    if all(cell.casefold() in YES | NO for cell in cells):
        return None
    return Match("from_address" if leaves else "to_address")


def _has_digit(line: Line, place: int) -> bool:
    return place < len(line.cells) and any(map(str.isdigit, line.cells[place]))


def _detail_column(key: str) -> Column:
    detail = DETAILS[key]
    column = Column(key, detail.label, names(detail.headers), detail.example)
    return replace(column, vague=VAGUE_DETAILS.get(key, ()), joiner=JOINERS.get(key, ""))


BOOKING_COLUMNS = BookingColumns(
    Column(
        "booking_id",
        Message("Booking number"),
        paired(names("booking ride boeking boekings rit"), names("id nummer nr number")),
        "B0001",
        vague=names("id booking boeking rit nr nummer no volgnummer volgnr ref referentie reference kenmerk order")
        + names("reservering reservation")
        + paired(names("order opdracht reservering reserverings reservation aanvraag trip reis job"), NUMBER)
        + paired(names("booking ride boeking boekings rit"), names("no code ref referentie reference")),
    ),
    Column(
        "date",
        Message("Date"),
        names("datum ritdatum reisdatum ridedate traveldate"),
        "13-03-2027",
        vague=names("dag day dat reisdag ritdag vervoersdatum vervoerdatum uitvoerdatum uitvoeringsdatum")
        + names("servicedate wanneer")
        + paired(LEAVING, ["datum", "date"]),
    ),
    Column(
        "pickup_time",
        Message("Pickup time"),
        names("departuretime ophaaltijd vertrektijd instaptijd ophaaltijdstip tijdophalen"),
        "09:30",
        vague=(*TIME, *paired((*LEAVING, "van", "start", "heen", "afhaal"), TIME))
        + names("datumentijd dateandtime hoelaat pickupat ophaaldatumentijd voorrijtijd"),
    ),
    Column(
        "arrive_by",
        Message("Latest arrival"),
        names(
            "arrivaltime latestarrival aankomsttijd aankomstuiterlijk uiterlijkeaankomst uitersteaankomst aankomstvoor"
        ),
        "11:00",
        vague=paired((*ARRIVING, *names("afspraak appointment naar bestemming afzet dropoff uiterlijk")), TIME)
        + names("uiterlijk uiterlijkeaankomsttijd uitersteaankomsttijd uiterlijkaanwezig aanwezig latestarrivaltime")
        + names("uiterlijkaankomen afspraakom"),
    ),
    Column(
        "time_kind",
        Message("Whether the time is the pickup or the arrival"),
        vague=paired(LEAVING, (*ARRIVING, "aankomen", "ofaankomst", "orarrival"))
        + paired(["tijd", "time", "tijds"], names("soort type kind is"))
        + names("va av"),
    ),
    Column("is_arrival", Message("Yes or no: the time is the arrival"), vague=names("aankomstgarantie aankomstrit")),
    Column("return_time", Message("Pickup time of a return ride")),
    *end_columns.COLUMNS,
    *map(_detail_column, DETAILS),
    *(Column(str(aid), meaning, joiner=", ") for aid, meaning in TICKED_AIDS.items()),
    Column(
        "companions",
        Message("Companions"),
        vague=(
            *COMPANIONS,
            *paired(names("aantal number num met mee extra sociaal sociale medisch medische"), COMPANIONS),
            *MORE_PERSONS,
        ),
        joiner=", ",
    ),
    Column(
        "first_name",
        Message("Passenger: first name"),
        vague=names("voornaam voornamen roepnaam voorletters voorl initialen firstname givenname initials"),
        joiner=" ",
    ),
    Column(
        "infix", Message("Passenger: prefix of the surname"), vague=names("tussenvoegsel tussenvoegsels voorvoegsel tv")
    ),
    Column(
        "surname",
        Message("Passenger: surname"),
        vague=(*names("achternaam familienaam surname lastname familyname"), *paired(["achternaam"], PERSON)),
    ),
    Column("status", Message("Status"), vague=names("status state ritstatus boekingsstatus bookingstatus")),
    Column(
        "cancelled",
        Message("Yes or no: cancelled"),
        vague=("annulering", *CANCELLED, *paired(CANCELLED, names("op on at is"))),
    ),
    needed=[
        ["booking_id"],
        ["date"],
        TIME_KEYS,
        ["from_lat", "from_address", "from_postcode", "from_place"],
        ["to_lat", "to_address", "to_postcode", "to_place"],
    ],
)
