"""Routes laid out against the clock. Positions are percentages of the width, written for SVG."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from planning.models import Plan, Route, Stop
from planning.wording import clock
from routing.model.plan import StopKind

HOUR_S = 3600
MOST_TICKS = 8
LEGEND = {
    "empty": _("Empty"),
    "loaded": _("One booking aboard"),
    "shared": _("Shared"),
    "waiting": _("Waiting"),
    "break": _("Break"),
    "charge": _("Charging"),
}


@dataclass(frozen=True)
class Axis:
    first_s: float
    span_s: float

    def x(self, second: float) -> str:
        return self.width(second - self.first_s)

    def width(self, seconds: float) -> str:
        return f"{100 * seconds / self.span_s:.2f}%"


def spans(stops: Sequence[Stop]) -> list[tuple[str, float, float]]:
    """What the vehicle does, from which second to which. Boarding and alighting count as loaded."""
    found: list[tuple[str, float, float]] = []
    for before, stop in zip(stops, stops[1:], strict=False):
        arrives = stop.time.timestamp() - stop.wait_s
        leaves = arrives - stop.drive_s
        standing = (
            before.kind if before.kind in (StopKind.BREAK, StopKind.CHARGE) else _load(max(before.aboard, stop.aboard))
        )
        parts = [
            (standing, before.time.timestamp(), leaves),
            (_load(stop.aboard), leaves, arrives),
            ("waiting", arrives, stop.time.timestamp()),
        ]
        for kind, start, end in parts:
            if end > start:
                found.append((kind, found.pop()[1] if found and found[-1][0] == kind else start, end))
    return found


def lay_out(plan: Plan, routes: Sequence[Route]) -> dict[str, Any]:
    if not routes:
        return {}
    first_s = math.floor(min(route.starts_at for route in routes).timestamp() / HOUR_S) * HOUR_S
    hours = math.floor((max(route.ends_at for route in routes).timestamp() - first_s) / HOUR_S) + 1
    axis = Axis(first_s, hours * HOUR_S)
    stops_of = defaultdict(list)
    for stop in Stop.objects.filter(route__in=routes).select_related("booking"):
        stops_of[stop.route_id].append(stop)
    ticks = range(first_s, first_s + hours * HOUR_S, HOUR_S * math.ceil(hours / MOST_TICKS))
    return {
        "legend": {kind: label for kind, label in LEGEND.items() if kind != "charge" or plan.rules.electric},
        "ticks": [(axis.x(tick), f"{dt.datetime.fromtimestamp(tick, plan.rules.zone):%H:%M}") for tick in ticks],
        "rows": [_row(route, stops_of[route.pk], axis, plan) for route in routes],
    }


def _row(route: Route, stops: Sequence[Stop], axis: Axis, plan: Plan) -> dict[str, Any]:
    pickups = [(stop, stop.booking) for stop in stops if stop.booking and stop.kind == StopKind.PICKUP]
    return {
        "route": route,
        "spans": [(kind, axis.x(start), axis.width(end - start)) for kind, start, end in spans(stops)],
        "pickups": [
            (axis.x(stop.time.timestamp()), str(booking.pk), f"{clock(stop.time, plan)} {booking.passenger or booking}")
            for stop, booking in pickups
        ],
    }


def _load(aboard: int) -> str:
    return ("empty", "loaded", "shared")[min(aboard, 2)]
