from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models import Booking, Route, Stop, Subcontractor


class EditKind(models.TextChoices):
    """All but the first two are remedies: each deals with every finding of a kind."""

    MOVE = "move", _("Move a ride")
    GIVE = "give", _("Give a route to another subcontractor")
    PLACE = "place", _("Place all new bookings")
    REPAIR = "repair", _("Repair after cancellations and changes")
    REROUTE = "reroute", _("Repair the late routes")
    RECHARGE = "recharge", _("Find other chargers")
    REASSIGN = "reassign", _("Give the routes to others")
    CATCH_UP = "catch_up", _("Catch up with the clock")
    REORDER = "reorder", _("Put the rides in order")


@dataclass(frozen=True)
class Finding:
    subject: str
    detail: str
    route: Route | None = None
    booking: Booking | None = None
    firm: Subcontractor | None = None

    @property
    def number(self) -> str:
        """Names it where no passenger may be named, as in mail."""
        return str(self.booking or self.route or (self.firm and self.firm.code) or "")


@dataclass(frozen=True)
class Concern:
    """All findings of one kind. It can be counted and sliced, so a `Paginator` takes one."""

    key: str
    label: str
    read: Callable[[], Any]  # gives a queryset or a list, worst first
    finding: Callable[[Any], Finding]  # of one of those rows
    size: Callable[[], int] | None = None  # if that is known without reading the rows
    urgent: bool = False  # somebody may be left standing
    remedy: EditKind | None = None
    link: tuple[str, str] | None = None  # the label and address of a remedy that is not an edit
    needs_confirmation: str = ""  # why publishing is refused without it, as a `Message`
    part_of: str = ""  # the key of a concern that has these findings too
    api_only: bool = False  # pages have a better list, but programs may still ask for this one
    slow: bool = False  # it asks the roads, so the review shows it a moment later

    @cached_property
    def rows(self) -> Any:
        return self.read()

    @cached_property
    def _count(self) -> int:
        if self.size:
            return self.size()
        return len(self.rows) if isinstance(self.rows, list) else self.rows.count()

    def count(self) -> int:
        return self._count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, part: slice) -> list[Finding]:
        if not isinstance(part, slice):  # a template tries a name as a key first
            raise TypeError
        return [self.finding(row) for row in self.rows[part]]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self[:])


def who(booking: Booking) -> str:
    return f"{booking.passenger} ({booking.reference})" if booking.passenger else booking.reference


def about(stop: Stop, detail: str) -> Finding:
    return Finding(who(stop.booking) if stop.booking else stop.get_kind_display(), detail, stop.route, stop.booking)
