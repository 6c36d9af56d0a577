"""What an edit replaces, so that undoing is exact. The routes' rows stay until the draft is published."""

from collections.abc import Collection
from typing import Any

from planning.models import Booking, Plan, Route, Unplanned
from planning.services.plans.answers import carry_answers
from planning.services.plans.figures import update_figures
from planning.services.plans.state import PlanState

FORMAT = 2
UNPLANNED = ("booking_id", "booking_terms", "cause", "message")


def take(draft: Plan, codes: Collection[str]) -> dict[str, Any]:
    routes = PlanState(draft).routes(codes)
    return {
        "format": FORMAT,
        "codes": sorted(codes),
        "routes": [route.pk for route in routes],
        "pinned": [route.pk for route in routes if route.pinned],
        "unplanned": list(draft.unplanned.order_by("pk").values(*UNPLANNED)),
        "map_version": draft.map_version,
    }


def restore(draft: Plan, snapshot: dict[str, Any]) -> None:
    """Everything that the edit changed. It must be the draft's last."""
    draft.unplanned.all().delete()
    known = Booking.objects.in_bulk([row["booking_id"] for row in snapshot["unplanned"]])
    rows = [Unplanned(plan=draft, **row) for row in snapshot["unplanned"] if row["booking_id"] in known]
    Unplanned.objects.bulk_create(rows)
    draft.map_version = snapshot["map_version"]
    draft.save(update_fields=["map_version"])
    restore_routes(draft, snapshot)


def restore_routes(draft: Plan, snapshot: dict[str, Any]) -> None:
    earlier = Route.objects.filter(pk__in=snapshot["routes"])
    present = draft.routes.filter(code__in=snapshot["codes"])
    firms = {firm for routes in (earlier, present) for firm in routes.values_list("subcontractor__code", flat=True)}
    draft.dropped_routes.add(*present.values_list("pk", flat=True))
    draft.dropped_routes.remove(*snapshot["routes"])
    earlier.update(pinned=False)
    earlier.filter(pk__in=snapshot["pinned"]).update(pinned=True)
    carry_answers(list(earlier.filter(plan=draft)), draft.service_day)  # subcontractors may have answered meanwhile
    update_figures(draft, firms)
