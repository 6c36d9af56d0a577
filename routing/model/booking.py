import datetime as dt
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from routing.errors import Message
from routing.model.place import Location

SERVICE_DAY_STARTS = dt.time(4)
MOST_PLACES = 60
LONGEST_ID = 100
LONGEST_PARTS = {"address": 200, "postcode": 20, "place": 100}  # of either end


class Aid(StrEnum):
    NONE = "none"
    ROLLATOR = "rollator"
    FOLDING_WHEELCHAIR = "folding_wheelchair"
    WHEELCHAIR = "wheelchair"
    SCOOTER = "scooter"


def service_day(date: dt.date, time: dt.time) -> dt.date:
    """The small hours belong to the evening before."""
    return date - dt.timedelta(days=time < SERVICE_DAY_STARTS)


class Detail(NamedTuple):
    """Declares an optional field of a booking to the file reader, the form, the API and the exports."""

    default: Any  # its type says how a cell is read
    label: str
    headers: str  # what files call it, besides its own name
    most: int = 0  # characters of a text, or the value of a number
    example: str = ""  # for the template; made up


def detail(default: Any, label: str, headers: str, most: int = 0, example: str = "") -> Any:
    example = "1, 0" if default is False else example
    return field(default=default, metadata={"detail": Detail(default, label, headers, most, example)})


@dataclass(frozen=True, slots=True)
class Booking:
    id: str
    date: dt.date  # the calendar date of `time`
    time: dt.time  # on the local clock: the pickup, or with `arrive_by` the latest arrival
    origin: Location
    destination: Location
    arrive_by: bool = False
    persons: int = detail(
        1,
        Message("Persons"),
        "people passengers personen aantal aantalpersonen passagiers aantalpassagiers reizigers aantalreizigers",
        most=MOST_PLACES,
        example="2",
    )
    aid: Aid = detail(Aid.NONE, Message("Aid"), "mobilityaid hulpmiddel hulpmiddelen", example=", ".join(Aid))
    guide_dog: bool = detail(
        False, Message("Guide dog"), "dog assistancedog hond hulphond geleidehond blindengeleidehond assistentiehond"
    )
    front_seat: bool = detail(False, Message("Front seat"), "voorin voorinzitten voorstoel zitplaatsvoorin")
    solo: bool = detail(
        False, Message("Travels alone"), "alone alleen alleenreizen solorit individueel individueelvervoer"
    )
    passenger: str = detail(
        "",
        Message("Passenger"),
        "name passengername naam passagier reiziger klant pashouder klantnaam naamreiziger naampassagier",
        most=100,
        example="A. Voorbeeld",
    )
    phone: str = detail(
        "", Message("Phone"), "telephone phonenumber mobile telefoon telefoonnummer tel telnr mobiel", 40, "06-00000000"
    )
    notes: str = detail(
        "",
        Message("Notes"),
        "note remarks comment comments opmerking opmerkingen notitie notities bijzonderheden toelichting",
        most=2000,
    )
    passenger_id: str = detail(
        "",
        Message("Passenger number"),
        "passengernumber customerid customernumber clientid pasnummer pasnr valyspas valyspasnummer pashoudernummer "
        "klantnummer klantnr clientnummer reizigersnummer reizigernummer",
        most=LONGEST_ID,
    )

    @property
    def service_day(self) -> dt.date:
        return service_day(self.date, self.time)

    @property
    def wheelchair_places(self) -> int:
        return int(self.aid in (Aid.WHEELCHAIR, Aid.SCOOTER))

    @property
    def seats(self) -> int:
        return self.persons - (self.aid == Aid.WHEELCHAIR)

    @property
    def needs_front_seat(self) -> bool:
        return self.guide_dog or self.front_seat

    def booked_at(self, zone: ZoneInfo) -> dt.datetime:
        """In UTC, because Python subtracts two times of one zone by the wall clock, wrongly when the clocks change."""
        return dt.datetime.combine(self.date, self.time, zone).astimezone(dt.UTC)


DETAILS: dict[str, Detail] = {each.name: each.metadata["detail"] for each in fields(Booking) if each.metadata}
