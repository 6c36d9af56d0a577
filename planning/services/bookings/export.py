"""A list of bookings as a workbook."""

from typing import Any

from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Acceptance, Booking, User
from planning.services.accounts.audit import record_export
from planning.services.bookings.pickups import Pickup, planned_pickups
from planning.spreadsheets import Column, Kind, Table, workbook
from planning.wording import address
from routing.errors import InputError, Message

MOST_ROWS = 20_000


def bookings_workbook(bookings: QuerySet[Booking], user: User) -> bytes:
    rows = list(bookings[: MOST_ROWS + 1])
    if len(rows) > MOST_ROWS:
        raise InputError(Message("At most {most} bookings can be exported at once. Choose a day.", most=MOST_ROWS))
    columns = [
        Column(_("Booking number")),
        Column(capfirst(_("date")), Kind.DATE),
        *map(Column, (_("Pickup time"), _("Latest arrival"), _("From"), _("To"))),
        Column(_("Persons"), Kind.WHOLE),
        Column(_("Needs")),
        *(Column(translate(label)) for label, _text in Booking().texts),
        Column(_("State")),
        Column(_("Planned pickup"), Kind.MOMENT),
        *map(Column, (_("Route"), _("Subcontractor"), _("Plan"))),
    ]
    pickups = planned_pickups(rows)
    cells = [[*_booked(booking), *_planned(pickups.get(booking.pk))] for booking in rows]
    record_export(user, "a list of bookings", len(rows))
    return workbook([Table(_("Bookings"), columns, cells)])


def _booked(booking: Booking) -> list[Any]:
    time = f"{booking.time:%H:%M}"
    return [
        booking.reference,
        booking.date,
        *(("", time) if booking.arrive_by else (time, "")),
        address(booking.origin),
        address(booking.destination),
        booking.persons,
        ", ".join(map(str, booking.needs)),
        *(text for _label, text in booking.texts),
        _("Cancelled") if booking.cancelled_at else "",
    ]


def _planned(pickup: Pickup | None) -> list[Any]:
    if pickup is None or pickup.stop is None:
        return [None, "", "", ""]
    plan, stop = pickup.plan, pickup.stop
    doubts = {_("Changed since"): pickup.is_outdated, _("Rejected"): stop.route.acceptance == Acceptance.REJECTED}
    version = " ".join([str(plan), *(f"({doubt})" for doubt, holds in doubts.items() if holds)])
    return [stop.time.astimezone(plan.rules.zone), stop.route.code, stop.route.subcontractor.name, version]
