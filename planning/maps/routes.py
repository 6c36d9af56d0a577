"""Routes on the map."""

from collections.abc import Sequence

from django.utils.translation import gettext

from planning.maps.features import Feature, collection, line, marker
from planning.models import Route
from planning.services.itinerary import Visit
from planning.wording import address, clock
from routing.model.plan import StopKind


def route_features(route: Route, visits: Sequence[Visit]) -> Feature:
    located = [(visit, visit.location.point) for visit in visits if visit.location.point]
    points = [point for _, point in located]
    shapes = [list(leg) for leg in zip(points, points[1:], strict=False)]
    features = [
        line(shape, "loaded" if visit.stop.aboard else "empty")
        for (visit, _), shape in zip(located[1:], shapes, strict=True)
        if visit.stop.kind != StopKind.BREAK
    ]
    features.append(marker(route.base_point, "base", title=gettext("Base %(code)s") % {"code": route.base_code}))
    for visit, point in located:
        if booking := visit.stop.booking:
            title = f"{clock(visit.stop.time, route.plan)} {visit.stop.get_kind_display()}"
            title += f"\n{booking.passenger or booking.reference}\n{address(visit.location)}"
            features.append(marker(point, visit.stop.kind, label=visit.number, title=title, booking=booking.pk))
    return collection(features)
