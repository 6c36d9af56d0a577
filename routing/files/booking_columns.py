"""The columns of a bookings file, in English and Dutch."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from routing.errors import Message
from routing.files import end_columns
from routing.files.aids import CYCLE, GUIDE_DOG, kind_of_aid
from routing.files.booking_concerns import CONCERNS, OF_THE_OFFICE
from routing.files.cells import Line
from routing.files.columns import BEFORE_THE_NAME, Column, Columns, Match, header_words, names, paired, split_remark
from routing.files.directions import BACK, OUT
from routing.files.headings import dates_from_headings, directions_from_headings, labelled_in_headings
from routing.files.inference.clues import Clues, clues_of
from routing.files.inference.contents import Contents
from routing.files.inference.details import infer_details
from routing.files.inference.ends import NO_PLACES, infer_ends, is_by_home_and_venue, side_of
from routing.files.inference.senses import SMALL_WORDS, Sense, senses_of
from routing.files.inference.times import TIME_KEYS, infer_times, is_in_doubt
from routing.files.moments import split_moment
from routing.files.text import squeeze
from routing.files.values import NO, YES
from routing.model.booking import DETAILS, Aid

TIME = names("tijd tijdstip time moment datumtijd datetime")
LEAVING = names("ophaal ophalen vertrek instap instappen pickup departure")
ARRIVING = names("aankomst arrival")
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

BESIDE_AN_AID = SMALL_WORDS | {
    *PERSON,
    *names("soort type has uses van mee reist ind indicator vlag flag jn hulpmiddel"),
}
OF_ANY_HEADER = {Sense.DATE, Sense.TIME, Sense.WHERE, Sense.FROM, Sense.TO, "address", "postcode"}
NOT_HELD = {  # what the cells of a column with a vague header cannot hold
    "booking_id": (*NO_PLACES, Contents.ADDRESSES),
    "date": (Contents.WEEKDAYS, Contents.TIMES),
    **dict.fromkeys(TIME_KEYS, (Contents.DATES, Contents.ADDRESSES)),
    **dict.fromkeys(("from_address", "to_address"), NO_PLACES),
    **dict.fromkeys(("from_position", "to_position"), (Contents.LATITUDES, Contents.LONGITUDES)),
}
ONLY_IF_CHOSEN_OR_INFERRED = names("return_time year month minute journey direction may_share")
OWN_HEADERS = names("line column cause regel kolom oorzaak")  # of the workbook of refused rows


class BookingColumns(Columns):
    concerns = CONCERNS
    easily_mistaken = ("date", "pickup_time", "persons")
    dispensable = ("booking_id",)
    filled_in_advance = ("booking_id", "date")
    tables_add_up = True

    def match(self, header: str) -> Match:
        """An aid as a header, with all that is said of it, is a column of ticks."""
        stem, remark = split_remark(BEFORE_THE_NAME.sub("", header))
        is_aside = senses_of(remark).isdisjoint((Sense.OTHER, Sense.BACK))
        for text in (f"{stem} {remark}", stem if is_aside else ""):
            aid = kind_of_aid("".join(word for word in header_words(text) if word not in BESIDE_AN_AID))
            if aid in (*TICKED_AIDS, GUIDE_DOG):
                return Match(str(aid))
        match = super().match(header)
        if match.key == "passenger" and (part := super().match(remark)).key in ("first_name", "infix", "surname"):
            return part  # "Naam (Voornaam)"
        return Match() if match.key in ONLY_IF_CHOSEN_OR_INFERRED else match

    def gist_of(self, header: str) -> Hashable:
        if (key := self.key_of(header)) or any(map(str.isdigit, header)):
            return key
        return senses_of(header) if senses_of(header) & OF_ANY_HEADER else ""

    def keys_of(self, headers: Sequence[str], lines: Sequence[Line]) -> list[str]:
        """Known names come first. The rest follows from the words of the headers and from what the cells hold."""
        if not any(headers):
            return [""] * len(headers)  # a tick for a wheelchair would be lost
        columns = clues_of(headers, lines)
        for column in columns:
            column.key, column.sure = self.match(column.header)
            if not column.sure and _is_belied(column):
                column.key = ""
        users = [column for column in columns if squeeze(column.header) not in OWN_HEADERS]
        for infer in (infer_times, infer_ends, infer_details):
            infer(users)
        return self.settle([Match(column.key, column.sure) for column in columns])

    def guesses(self, headers: Sequence[str], keys: Sequence[str]) -> list[int]:
        named = [key == self.key_of(header) for header, key in zip(headers, keys, strict=True)]
        places = [
            place
            for place, key in enumerate(keys)
            if key in ("date", *TIME_KEYS) and not named[place] and is_in_doubt(headers[place], key)
        ]
        places += [place for place, key in enumerate(keys) if key in (*TICKED_AIDS, GUIDE_DOG)]
        for side in end_columns.SIDE_NAMES:
            own = [place for place, key in enumerate(keys) if key.startswith(f"{side}_")]
            if not any(named[place] or side_of(headers[place]) == side for place in own):
                places += own[:1]
        return places

    def missing(self, keys: Sequence[str], lines: Sequence[Line]) -> list[Sequence[str]]:
        """One column may hold both the date and the time."""
        if self._holds_moments(("date", *TIME_KEYS), keys, lines):
            keys = [*keys, "date", "pickup_time"]
        if "journey" in keys:
            keys = [*keys, "from_address", "to_address"]
        others = [key.replace("position", "lat").replace("name", "address") for key in keys]
        return super().missing(others, lines)

    def from_headings(
        self, headers: Sequence[str], keys: Sequence[str], headings: Sequence[Line], lines: Sequence[Line]
    ) -> dict[str, list[str]]:
        missing = {key for group in self.missing(keys, lines) for key in group}
        found = {
            key: labelled_in_headings(key, headings, lines)
            for key in ("from_address", "to_address", *TIME_KEYS)
            if key in missing
        }
        if "date" not in keys:
            found["date"] = dates_from_headings(headers, headings, lines)
        if "direction" not in keys and is_by_home_and_venue(headers, keys):
            found["direction"] = directions_from_headings(headings, lines)
        return {key: cells for key, cells in found.items() if any(cells)}

    def resembled_key(self, header: str) -> str:
        """A bare Postcode is no misspelling of to_postcode."""
        return "" if end_columns.bare_part(header) else super().resembled_key(header)

    def concerns_in(self, header: str, cells: Iterable[str]) -> list[str]:
        """No list of words is complete, so a yes or no about a ride may matter unless it is known not to."""
        if squeeze(header) in OWN_HEADERS:
            return []
        said = {cell.casefold() for cell in cells}
        is_a_tick = said <= YES | NO or ("0" in said and said <= set("01234"))
        is_a_choice = header and is_a_tick and said != {"-"} and not OF_THE_OFFICE.search(squeeze(header))
        return super().concerns_in(header, said) or (["choice"] if is_a_choice else [])

    @staticmethod
    def _holds_moments(among: Sequence[str], keys: Sequence[str], lines: Sequence[Line]) -> bool:
        places = [place for place, key in enumerate(keys) if key in among]
        cells = (line.cells[place] for line in lines for place in places if place < len(line.cells))
        return any(split_moment(cell)[1].strip("0:.z+") for cell in cells)


def _is_belied(column: Clues) -> bool:
    """Under "Van" there may be times, and under "Rit" the words heen and terug."""
    if column.key == "booking_id" and column.filled and all(squeeze(cell) in OUT | BACK for cell in column.filled):
        return True
    return column.key in NOT_HELD and column.contents in NOT_HELD[column.key]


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
        + names("datumentijd dateandtime hoelaat pickupat ophaaldatumentijd"),
    ),
    Column(
        "arrive_by",
        Message("Latest arrival"),
        names(
            "arrivaltime latestarrival aankomsttijd aankomstuiterlijk uiterlijkeaankomst uitersteaankomst aankomstvoor"
        ),
        "11:00",
        vague=paired((*ARRIVING, *names("afspraak appointment naar bestemming afzet dropoff uiterlijk")), TIME)
        + names("uiterlijk uiterlijkeaankomsttijd uitersteaankomsttijd uiterlijkaanwezig aanwezig latestarrivaltime"),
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
    Column("year", Message("Year, beside a day")),
    Column("month", Message("Month, beside a day")),
    Column("minute", Message("Minutes, beside an hour")),
    *end_columns.COLUMNS,
    Column("journey", Message("From and to in one cell")),
    Column("direction", Message("Out or back: on a ride back, from and to change places")),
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
    Column("may_share", Message("Yes or no: may share the taxi")),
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
