"""New bookings that start from an earlier one."""

import datetime as dt

from planning.models import Booking
from planning.models.booking import SAME_IN_ENGINE
from planning.services.bookings.addresses import PARTS, End
from routing.errors import InputError, Message, Problem
from routing.files.return_rides import return_id
from routing.model.booking import SERVICE_DAY_STARTS


def take_over(end: End, earlier: End) -> None:
    """With its position, which a planner may have chosen or a file given."""
    for part in PARTS:
        setattr(end.booking, f"{end.side}_{part}", getattr(earlier.booking, f"{earlier.side}_{part}"))


def return_moment(date: dt.date, time: dt.time, back_at: dt.time) -> dt.datetime:
    """On the outward ride's service day, so that 00:30 is after an evening out."""
    next_date = back_at < SERVICE_DAY_STARTS <= time
    return dt.datetime.combine(date + dt.timedelta(days=next_date), back_at)


def check_return(outward: dt.datetime, back: dt.datetime) -> None:
    if back <= outward:
        raise InputError(Problem(Message("the return is not after the outward ride"), column="return_time"))


def return_of(outward: Booking, moment: dt.datetime) -> Booking:
    """Unsaved. It is picked up at `moment`, also if the outward ride was booked by its arrival."""
    check_return(dt.datetime.combine(outward.date, outward.time), moment)
    back = Booking(**{name: getattr(outward, name) for name in SAME_IN_ENGINE})
    back.date, back.time, back.arrive_by = moment.date(), moment.time(), False
    take_over(End(back, "from"), End(outward, "to"))
    take_over(End(back, "to"), End(outward, "from"))
    back.derive()
    number = return_id(outward.reference)
    if not Booking.objects.filter(service_day=back.service_day, reference=number).exists():
        back.reference = number
    return back


def booked_return(outward: Booking) -> Booking | None:
    """The one that was booked with it, unless that is cancelled."""
    same_day = Booking.objects.active().filter(service_day=outward.service_day).exclude(pk=outward.pk)
    return same_day.filter(reference=return_id(outward.reference)).first()
