"""A proposed edit, laid out for a page."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from planning.models import Acceptance, Subcontractor
from planning.models.route import STOP_KINDS
from planning.services.editing.proposals import Proposal
from planning.wording import duration
from routing.editing.change import pickup_times
from routing.model.plan import Route, Stop, StopKind

MOST_ROUTES_SHOWN = 12


def address_of(proposal: Proposal) -> str:
    edit = proposal.edit
    query = {"action": edit.action, "booking": edit.booking and edit.booking.pk, "route": edit.route, "firm": edit.firm}
    return f"{reverse('plan-edit', args=[proposal.plan.pk])}?{urlencode({k: v for k, v in query.items() if v})}"


def effect_of(proposal: Proposal) -> dict[str, Any]:
    change, names = proposal.change, dict(Subcontractor.objects.values_list("code", "name"))
    before, after = ({route.id: route for route in routes} for routes in (change.before, change.after))
    codes = sorted(change.route_ids)
    routes = [
        {
            "code": code,
            "before": before.get(code),
            "after": after.get(code),
            "firm": names.get((after.get(code) or before[code]).subcontractor),
            "stops": _stops(proposal, before.get(code), after.get(code)),
        }
        for code in codes[:MOST_ROUTES_SHOWN]
    ]
    return {
        "proposal": proposal,
        "change": change,
        "address": address_of(proposal),
        "routes": routes,
        "more_routes": len(codes) - len(routes),
        "accepted": proposal.plan.routes.filter(code__in=after, acceptance=Acceptance.ACCEPTED).count(),
        "shares": [(names.get(old.subcontractor), old, new) for old, new in proposal.shares],
    }


def rows_of(proposals: Sequence[Proposal]) -> list[dict[str, Any]]:
    """One for each option or offer."""
    names, rows = dict(Subcontractor.objects.values_list("code", "name")), []
    for proposal in proposals:
        key = proposal.edit.booking.reference if proposal.edit.booking else ""
        route = next(route for route in proposal.change.after if not key or key in route.bookings)
        own = {stop.kind: stop.time for stop in route.stops if key and stop.booking == key}
        row = {"proposal": proposal, "change": proposal.change, "address": address_of(proposal), "route": route}
        standing = next((new for _, new in proposal.shares if new.subcontractor == route.subcontractor), None)
        times = {
            "first": own.get(StopKind.PICKUP, route.stops[0].time),
            "last": own.get(StopKind.DROPOFF, route.stops[-1].time),
        }
        rows.append(row | times | {"firm": names.get(route.subcontractor), "standing": standing})
    return rows


def _stops(proposal: Proposal, before: Route | None, after: Route | None) -> list[dict[str, Any]]:
    """The new stops in order, each with its earlier time, and among them the pickups and charges that go."""
    bookings, labels = proposal.editor.situation.bookings, dict(STOP_KINDS)
    earlier = {(stop.kind, stop.booking, stop.charger): stop.time for stop in before.stops} if before else {}
    staying = pickup_times(after) if after else {}
    chargers = {stop.charger for stop in after.stops} if after else set()
    gone = [
        stop
        for stop in (before.stops if before else ())
        if (stop.kind == StopKind.PICKUP and stop.booking not in staying)
        or (stop.charger and stop.charger not in chargers)
    ]
    rows = []
    for stop in sorted([*(after.stops if after else ()), *gone], key=lambda stop: stop.time):
        booking, was = bookings.get(stop.booking), earlier.get((stop.kind, stop.booking, stop.charger))
        end = booking and (booking.origin if stop.kind == StopKind.PICKUP else booking.destination)
        rows.append(
            {
                "label": labels[stop.kind],
                "who": (booking and booking.passenger) or stop.booking,
                "town": end.place if end else _charge_in_words(stop),
                "time": stop.time,
                "forecast": None if stop in gone else stop.forecast,
                "was": was if was and abs((stop.time - was).total_seconds()) >= 60 else None,
                "state": "gone" if stop in gone else "new" if (stop.booking or stop.charger) and not was else "",
            }
        )
    return rows


def _charge_in_words(stop: Stop) -> str:
    return f"{stop.charger.name or stop.charger.id} · {duration(stop.charge_s)}" if stop.charger else ""
