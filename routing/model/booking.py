import datetime as dt
from dataclasses import dataclass
from enum import StrEnum
from zoneinfo import ZoneInfo

from routing.model.place import Location

SERVICE_DAY_STARTS = dt.time(4)


class Aid(StrEnum):
    NONE = "none"
    ROLLATOR = "rollator"
    FOLDING_WHEELCHAIR = "folding_wheelchair"
    WHEELCHAIR = "wheelchair"
    SCOOTER = "scooter"


def service_day(date: dt.date, time: dt.time) -> dt.date:
    """The small hours belong to the evening before."""
    return date - dt.timedelta(days=time < SERVICE_DAY_STARTS)


@dataclass(frozen=True, slots=True)
class Booking:
    id: str
    date: dt.date  # the calendar date of `time`
    time: dt.time  # on the local clock: the pickup, or with `arrive_by` the latest arrival
    origin: Location
    destination: Location
    arrive_by: bool = False
    persons: int = 1
    aid: Aid = Aid.NONE
    guide_dog: bool = False
    front_seat: bool = False
    solo: bool = False
    passenger: str = ""
    phone: str = ""
    notes: str = ""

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
