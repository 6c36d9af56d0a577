"""Routes on the map."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from operator import itemgetter

from django.db.models import QuerySet
from django.utils.translation import gettext

from planning.models import Booking, Route, Stop
from planning.services.maps.features import Feature, collection, line, marker
from planning.services.plans.itinerary import ItineraryStop
from planning.services.roads.maps import roads_of
from planning.wording import address, clock, duration
from routing.day.timed_travel import roads_during
from routing.model.place import Location, Point
from routing.model.plan import StopKind


def route_features(route: Route, visits: Sequence[ItineraryStop]) -> Feature:
    located = [(visit, visit.location.point) for visit in visits if visit.location.point]
    roads, shapes = roads_of(route.plan), []
    for (before, start), (visit, end) in pairwise(located):
        then = roads and roads_during(roads, before.stop.time, visit.stop.time, route.plan.rules)
        shapes.append(then.shapes([start, end])[0] if then else [start, end])
    features = [
        line(shape, "loaded" if visit.stop.aboard else "empty")
        for (visit, _), shape in zip(located[1:], shapes, strict=True)
        if visit.stop.kind != StopKind.BREAK
    ]
    features.append(marker(route.base_point, "base", title=gettext("Base %(code)s") % {"code": route.base_code}))
    for visit, point in located:
        if booking := visit.stop.booking:
            title = f"{clock(visit.stop.time, route.plan)} {visit.stop.get_kind_display()}"
            title += f"\n{booking.passenger or booking.reference}\n{_where(visit.location)}"
            features.append(marker(point, visit.stop.kind, label=visit.number, title=title, booking=booking.pk))
        elif visit.stop.charger:
            title = f"{clock(visit.stop.time, route.plan)} {visit.stop.get_kind_display()}"
            title += f" {duration(visit.stop.charge_s)}\n{address(visit.location)}"
            features.append(marker(point, visit.stop.kind, title=title))
    return collection(features) | ({"attribution": roads.credit} if roads else {})


def overview_features(routes: QuerySet[Route]) -> Feature:
    """Straight lines from stop to stop, and the bases. Road shapes and text wait until a route is chosen."""
    codes = dict(routes.values_list("pk", "code"))
    ends = [f"order__{end}_{part}" for end in ("from", "to") for part in ("lat", "lon")]
    stops = Stop.objects.filter(route__in=routes, order__from_lat__isnull=False, order__to_lat__isnull=False)
    features = []
    for route_id, rows in groupby(stops.values_list("route_id", "kind", *ends), itemgetter(0)):
        points = (Point(*both[:2]) if kind == StopKind.PICKUP else Point(*both[2:]) for _, kind, *both in rows)
        features.append(line(points, "route", id=route_id, title=codes[route_id]))
    for code, lat, lon in routes.values_list("base_code", "base_lat", "base_lon").order_by().distinct():
        features.append(marker(Point(lat, lon), "dot", title=gettext("Base %(code)s") % {"code": code}))
    return collection(features)


def booking_features(booking: Booking) -> Feature:
    ends = (("pickup", "A", booking.origin), ("dropoff", "B", booking.destination))
    pins = [marker(end.point, kind, label=label, title=_where(end)) for kind, label, end in ends if end.point]
    points = [end.point for _, _, end in ends if end.point]
    return collection([line(points, "empty"), *pins] if len(points) == len(ends) else pins)


def _where(location: Location) -> str:
    return f"{address(location)} ({gettext('Approximate')})" if location.approximate else address(location)
