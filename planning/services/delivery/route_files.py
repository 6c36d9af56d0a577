"""Routes for a subcontractor's own software. Column names are the same in every language, and are only added to."""

import gc
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpResponse

from planning.download import download
from planning.models import Route, User
from planning.services.accounts.audit import record_export
from planning.services.delivery.order_ids import ids_for_a_file
from planning.services.delivery.quick_json import json_texts, representer
from planning.services.delivery.route_json import RouteDetailSerializer, StopSerializer, local
from planning.services.delivery.suti import suti_orders
from planning.services.plans.itinerary import ItineraryStop, itineraries
from planning.spreadsheets import Column, Kind, Table, dutch_csv, workbook
from routing.errors import InputError, Message
from routing.model.booking import DETAILS

Itineraries = Mapping[Route, Sequence[ItineraryStop]]
JSON_FORMAT = 1
MOST_ROUTES = 5000
ROUTES_AT_ONCE = 100  # so few that their stops stay in the processor's cache

ROUTE_COLUMNS = [
    *(Column("date", Kind.DATE), Column("route"), Column("version", Kind.WHOLE), Column("subcontractor")),
    *(Column("base"), Column("vehicle"), Column("start", Kind.MOMENT), Column("end", Kind.MOMENT)),
    *(Column("rides", Kind.WHOLE), Column("paid_km", Kind.TENTHS), Column("driven_km", Kind.TENTHS)),
    *(Column("fee_euro", Kind.EURO), Column("acceptance"), Column("driver"), Column("licence_plate")),
]
FIXED_ORDER = "booking_id passenger phone persons aid guide_dog front_seat solo cancelled pickup_time arrive_by notes"
FLAGS = ("cancelled", "about_to_change")
NUMBERS = {*FLAGS, *(name for name, detail in DETAILS.items() if isinstance(detail.default, int))}
BOOKING_COLUMNS = [
    Column(name, Kind.WHOLE if name in NUMBERS else Kind.TEXT)
    for name in dict.fromkeys([*FIXED_ORDER.split(), *FLAGS, *DETAILS])
]
STOP_COLUMNS = [
    *(Column("date", Kind.DATE), Column("route"), Column("vehicle"), Column("stop", Kind.WHOLE), Column("kind")),
    *(Column("time", Kind.MOMENT), Column("address"), Column("postcode"), Column("place")),
    *(Column("lat", Kind.DEGREES), Column("lon", Kind.DEGREES), Column("approximate", Kind.WHOLE)),
    *(Column("drive_km", Kind.TENTHS), Column("persons_aboard", Kind.WHOLE), *BOOKING_COLUMNS),
    *(Column("charger"), Column("charge_minutes", Kind.WHOLE), Column("range_km", Kind.TENTHS)),
]


def as_json(routes: Itineraries) -> bytes:
    detail, texts = RouteDetailSerializer(), []
    del detail.fields["stops"]
    head_of, stop = representer(detail), StopSerializer()
    ordered = list(routes)
    for first in range(0, len(ordered), ROUTES_AT_ONCE):
        some = ordered[first : first + ROUTES_AT_ONCE]
        stops = iter(json_texts(stop, [visit for route in some for visit in routes[route]]))
        for route in some:
            head = json.dumps(head_of(route), ensure_ascii=False).removesuffix("}")
            texts.append(f'{head}, "stops": [{", ".join(islice(stops, len(routes[route])))}]}}'.encode())
    return b'{"format": %d, "routes": [%b]}' % (JSON_FORMAT, b", ".join(texts))


def as_suti(routes: Itineraries) -> bytes:
    firms = {route.subcontractor for route in routes}
    if len(firms) != 1:
        raise InputError(Message("A SUTI file holds one or more routes of one subcontractor."))
    return suti_orders(firms.pop(), routes, *ids_for_a_file(routes))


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


def load_itineraries(routes: QuerySet[Route]) -> dict[Route, list[ItineraryStop]]:
    """In the order in which they leave."""
    ordered = routes.select_related("subcontractor").prefetch_related("plan").order_by("starts_at", "code")
    if len(chosen := list(ordered[: MOST_ROUTES + 1])) > MOST_ROUTES:
        raise InputError(Message("A file holds at most {most} routes. Choose fewer days.", most=MOST_ROUTES))
    return itineraries(chosen)


def hand_out(user: User, routes: QuerySet[Route], subject: str) -> dict[Route, list[ItineraryStop]]:
    """Load routes for a file or for paper, and put on record that passengers' details left."""
    loaded = load_itineraries(routes)
    record_export(user, subject, sum(route.rides for route in loaded))
    return loaded


def routes_download(user: User, routes: QuerySet[Route], name: str, file_type: str) -> HttpResponse:
    chosen = FILE_TYPES[file_type]
    gc.disable()  # a whole day makes a million objects, and looking for cycles among them takes a tenth of the time
    try:
        return download(chosen.write(hand_out(user, routes, f"{name} ({chosen.label})")), name, chosen.extension)
    finally:
        gc.enable()


def _route_row(route: Route) -> list[Any]:
    return [
        *(route.plan.service_day, route.code, route.plan.version, route.subcontractor.code),
        *(route.base_code, route.vehicle, local(route.starts_at, route), local(route.ends_at, route)),
        *(route.rides, route.paid_m / 1000, route.driven_m / 1000),
        *(route.fee_cents / 100, route.acceptance, route.driver, route.licence_plate),
    ]


def _stop_table(routes: Itineraries) -> Table:
    rows = [row for route, visits in routes.items() for row in _stop_rows(route, visits)]
    return Table("stops", STOP_COLUMNS, rows)


def _stop_rows(route: Route, visits: Sequence[ItineraryStop]) -> Iterator[tuple[Any, ...]]:
    date, zone = route.plan.service_day, route.plan.rules.zone
    rides = {visit.stop.order_id: visit for visit in visits}
    booked = {order_id: _booking_cells(visit) for order_id, visit in rides.items()}
    for visit in visits:
        stop, where = visit.stop, visit.location
        yield (
            *(date, route.code, route.vehicle, visit.number, stop.kind),
            *(stop.time.astimezone(zone), where.address, where.postcode, where.place),
            *(*(where.point or (None, None)), where.approximate),
            *(stop.drive_m / 1000, visit.persons_aboard, *booked[stop.order_id]),
            *((stop.charger["id"], stop.charge_s / 60) if stop.charger else (None, None)),
            None if stop.range_m is None else stop.range_m / 1000,
        )


def _booking_cells(visit: ItineraryStop) -> list[Any]:
    if (booking := visit.booking) is None:
        return [None] * len(BOOKING_COLUMNS)
    cells = {name: getattr(booking, name) for name in DETAILS}
    cells |= {"booking_id": booking.reference, "cancelled": booking.cancelled_at is not None}
    cells["about_to_change"] = visit.stop.about_to_change
    cells["arrive_by" if booking.arrive_by else "pickup_time"] = booking.time.isoformat("minutes")
    return [cells.get(column.title) for column in BOOKING_COLUMNS]
