"""Routes for a subcontractor's own software. Column names are the same in every language, and are only added to."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpResponse

from planning.download import download
from planning.models import Route, User
from planning.services.accounts.audit import record_export
from planning.services.delivery.route_json import RouteDetailSerializer, local
from planning.services.delivery.suti import suti_orders
from planning.services.plans.itinerary import Visit, itineraries
from planning.spreadsheets import Column, Kind, Table, dutch_csv, workbook
from routing.errors import InputError, Message

Itineraries = Mapping[Route, Sequence[Visit]]
JSON_FORMAT = 1
MOST_ROUTES = 5000

ROUTE_COLUMNS = [
    *(Column("date", Kind.DATE), Column("route"), Column("version", Kind.WHOLE), Column("subcontractor")),
    *(Column("base"), Column("vehicle"), Column("start", Kind.MOMENT), Column("end", Kind.MOMENT)),
    *(Column("rides", Kind.WHOLE), Column("paid_km", Kind.TENTHS), Column("driven_km", Kind.TENTHS)),
    *(Column("fee_euro", Kind.EURO), Column("acceptance"), Column("driver"), Column("licence_plate")),
]
BOOKING_COLUMNS = [
    *(Column("booking_id"), Column("passenger"), Column("phone"), Column("persons", Kind.WHOLE), Column("aid")),
    *(Column(flag, Kind.WHOLE) for flag in ("guide_dog", "front_seat", "solo", "cancelled")),
    *(Column("pickup_time"), Column("arrive_by"), Column("notes")),
]
STOP_COLUMNS = [
    *(Column("date", Kind.DATE), Column("route"), Column("vehicle"), Column("stop", Kind.WHOLE), Column("kind")),
    *(Column("time", Kind.MOMENT), Column("address"), Column("postcode"), Column("place")),
    *(Column("lat", Kind.DEGREES), Column("lon", Kind.DEGREES), Column("approximate", Kind.WHOLE)),
    *(Column("drive_km", Kind.TENTHS), Column("persons_aboard", Kind.WHOLE), *BOOKING_COLUMNS),
]


def as_json(routes: Itineraries) -> bytes:
    content = RouteDetailSerializer(list(routes), many=True, context={"itineraries": routes}).data
    return json.dumps({"format": JSON_FORMAT, "routes": content}, ensure_ascii=False, indent=1).encode()


def as_suti(routes: Itineraries) -> bytes:
    firms = {route.subcontractor for route in routes}
    if len(firms) != 1:
        raise InputError(Message("A SUTI file holds one or more routes of one subcontractor."))
    return suti_orders(firms.pop(), routes)


def as_workbook(routes: Itineraries) -> bytes:
    return workbook([_stop_table(routes), Table("routes", ROUTE_COLUMNS, [_route_row(route) for route in routes])])


def as_csv(routes: Itineraries) -> bytes:
    return dutch_csv(_stop_table(routes))


class FileType(NamedTuple):
    label: str
    extension: str
    write: Callable[[Itineraries], bytes]


FILE_TYPES = {
    "xlsx": FileType("Excel", "xlsx", as_workbook),
    "csv": FileType("CSV", "csv", as_csv),
    "json": FileType("JSON", "json", as_json),
    "suti": FileType("SUTI 2000", "xml", as_suti),
}


def load_itineraries(routes: QuerySet[Route]) -> dict[Route, list[Visit]]:
    """In the order in which they leave."""
    ordered = routes.select_related("subcontractor").prefetch_related("plan").order_by("starts_at", "code")
    if len(chosen := list(ordered[: MOST_ROUTES + 1])) > MOST_ROUTES:
        raise InputError(Message("A file holds at most {most} routes. Choose fewer days.", most=MOST_ROUTES))
    return itineraries(chosen)


def hand_out(user: User, routes: QuerySet[Route], subject: str) -> dict[Route, list[Visit]]:
    """Load routes for a file or for paper, and put on record that passengers' details left."""
    loaded = load_itineraries(routes)
    record_export(user, subject, sum(route.rides for route in loaded))
    return loaded


def routes_download(user: User, routes: QuerySet[Route], name: str, file_type: str) -> HttpResponse:
    chosen = FILE_TYPES[file_type]
    return download(chosen.write(hand_out(user, routes, f"{name} ({chosen.label})")), name, chosen.extension)


def _route_row(route: Route) -> list[Any]:
    return [
        *(route.plan.service_day, route.code, route.plan.version, route.subcontractor.code),
        *(route.base_code, route.vehicle, local(route.starts_at, route), local(route.ends_at, route)),
        *(route.rides, route.paid_m / 1000, route.driven_m / 1000),
        *(route.fee_cents / 100, route.acceptance, route.driver, route.licence_plate),
    ]


def _stop_table(routes: Itineraries) -> Table:
    return Table("stops", STOP_COLUMNS, [_stop_row(route, visit) for route in routes for visit in routes[route]])


def _stop_row(route: Route, visit: Visit) -> list[Any]:
    stop, where = visit.stop, visit.location
    row = [
        *(route.plan.service_day, route.code, route.vehicle, visit.number, stop.kind),
        *(local(stop.time, route), where.address, where.postcode, where.place),
        *(*(where.point or (None, None)), where.approximate),
        *(stop.drive_m / 1000, visit.persons_aboard),
    ]
    if (booking := stop.booking) is None:
        return row + [None] * len(BOOKING_COLUMNS)
    booked = f"{booking.time:%H:%M}"
    return [
        *(*row, booking.reference, booking.passenger, booking.phone, booking.persons, booking.aid),
        *(booking.guide_dog, booking.front_seat, booking.solo, booking.cancelled_at is not None),
        *(None if booking.arrive_by else booked, booked if booking.arrive_by else None, booking.notes),
    ]
