"""The return ride that a row holds in a column of its own, where a planner has said so."""

import datetime as dt
from collections.abc import Container
from dataclasses import replace
from zoneinfo import ZoneInfo

from routing.errors import Message
from routing.files.moments import clock_change_cause, parse_time_from
from routing.files.table import Row
from routing.files.values import NO
from routing.model.booking import LONGEST_ID, SERVICE_DAY_STARTS, Booking

KEY = "return_time"


def return_id(booking_id: str) -> str:
    return f"{booking_id[: LONGEST_ID - 2]}-R"


def read_return(row: Row, outward: Booking, zone: ZoneInfo, ids: Container[str]) -> Booking | None:
    """On the same service day, from where the outward ride ends."""
    if row.text(KEY).casefold() in NO or not (read := row.optional(KEY, parse_time_from, None)):
        return None
    _, time = read
    date = outward.service_day + dt.timedelta(days=time < SERVICE_DAY_STARTS)
    if (date, time) <= (outward.date, outward.time):
        row.refuse(KEY, Message("the return is not after the outward ride"))
    elif return_id(outward.id) in ids:
        row.refuse(KEY, Message("the return would get the id {id}, which another row has", id=return_id(outward.id)))
    elif cause := clock_change_cause(date, time, zone):
        row.refuse(KEY, cause)
    back = replace(outward, origin=outward.destination, destination=outward.origin, arrive_by=False)
    return replace(back, id=return_id(outward.id), date=date, time=time)
