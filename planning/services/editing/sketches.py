"""All of a day's routes, read as lightly as `least_added_s` allows."""

import datetime as dt
from collections import defaultdict
from functools import cache
from typing import Any

from django.db.models import QuerySet

from planning.models import Order, Route, Stop
from routing.editing.prospects import Halt, Sketch
from routing.model.booking import Aid, Booking
from routing.model.place import Location, Point
from routing.model.plan import Ride, StopKind
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s, windows_of_ends
from routing.punctuality.price import RiskPrice

ROUTE_COLUMNS = ("pk", "code", "base_lat", "base_lon", "operating_s")
STOP_COLUMNS = ("route", "kind", "order", "drive_s", "direct_s", "late_risk", "long_risk")
ORDER_COLUMNS = ("pk", "from_lat", "from_lon", "to_lat", "to_lon", "date", "time", "arrive_by", "aid")


def sketches_of(routes: QuerySet[Route], rules: Rules) -> dict[str, Sketch]:
    rows: dict[int, Any] = {pk: rest for pk, *rest in routes.values_list(*ROUTE_COLUMNS)}
    stops = Stop.objects.filter(route__in=list(rows))
    orders = {pk: rest for pk, *rest in Order.objects.filter(pk__in=stops.values("order")).values_list(*ORDER_COLUMNS)}
    halts, risks, timing = defaultdict(list), defaultdict(list), cache(_timing)
    limits, is_after_a_charge = {}, False
    for route, kind, order, drive_s, direct_s, *risk in stops.values_list(*STOP_COLUMNS):
        least_s = 0 if is_after_a_charge else drive_s  # the charge may move, and the leg without it is not known
        if kind in (StopKind.BREAK, StopKind.CHARGE):
            is_after_a_charge |= kind == StopKind.CHARGE
            continue
        is_after_a_charge = False
        if order is None:
            _, lat, lon, _ = rows[route]
            halts[route].append(Halt(Point(lat, lon), least_s))
            continue
        from_lat, from_lon, to_lat, to_lon, *terms = orders[order]
        booking, ride = timing(*terms), Ride(direct_s, 0)
        if kind == StopKind.PICKUP:
            window, limits[order] = windows_of_ends(booking, ride, rules)
            halt = Halt(Point(from_lat, from_lon), least_s, *window, rules.boarding_s(booking.aid), order)
        else:
            most_s = most_after_pickup_s(booking, ride, rules)
            halt = Halt(Point(to_lat, to_lon), least_s, *limits[order], rules.boarding_s(booking.aid), order, most_s)
        halts[route].append(halt)
        if risk[0] is not None:
            risks[route].append(risk)
    price = RiskPrice.of(rules)
    return {
        code: Sketch(halts[pk], operating_s + price.of_stops(risks[pk])) for pk, (code, *_, operating_s) in rows.items()
    }


def _timing(date: dt.date, time: dt.time, arrive_by: bool, aid: str) -> Booking:
    return Booking("", date, time, Location(), Location(), arrive_by, aid=Aid(aid))
