"""What looking up an address gives."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from routing.model.place import Point


class Status(StrEnum):
    FOUND = "found"  # the door
    APPROXIMATE = "approximate"  # the middle of its postcode or town
    REVIEW = "review"  # a person must choose
    NOT_FOUND = "not_found"


class Candidate(NamedTuple):
    point: Point
    town: str
    postcode: str = ""
    street: str = ""  # empty for the middle of a postcode or town
    house: str = ""  # the number with its letter and addition
    region: str = ""  # the municipality or province, to tell towns of one name apart
    name: str = ""  # of a hospital, care home or station

    @property
    def approximate(self) -> bool:
        return not (self.house or self.name)

    @property
    def address(self) -> str:
        return ", ".join(filter(None, (self.name, f"{self.street} {self.house}".strip())))

    @property
    def label(self) -> str:
        region = "" if self.region in ("", self.town) else f" ({self.region})"
        town = f"{self.postcode} {self.town}".strip() + region
        return ", ".join(filter(None, (self.address, town)))


@dataclass(frozen=True)
class Result:
    status: Status
    candidates: tuple[Candidate, ...] = ()  # the likeliest first
    reason: str = ""  # why it is not simply found

    @property
    def match(self) -> Candidate | None:
        """The position to plan with. There is none while a person must choose."""
        return self.candidates[0] if self.status in (Status.FOUND, Status.APPROXIMATE) else None
