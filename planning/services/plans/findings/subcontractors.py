"""Routes that their subcontractor will not or cannot drive."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Acceptance, Route
from planning.services.plans.findings.concern import Concern, EditKind, Finding
from planning.services.plans.state import PlanState
from routing.errors import Message


def rejected(state: PlanState) -> Concern:
    def read() -> QuerySet[Route]:
        routes = state.plan.routes.filter(acceptance=Acceptance.REJECTED)
        return routes.select_related("subcontractor").order_by("starts_at", "code")

    def finding(route: Route) -> Finding:
        return Finding(route.subcontractor.name, route.rejection_reason, route)

    return Concern("rejected", _("Rejected"), read, finding, urgent=True, remedy=EditKind.REASSIGN)


def unavailable(state: PlanState) -> Concern:
    def finding(route: Route) -> Finding:
        return Finding(route.subcontractor.name, translate(state.unavailable[route]), route, firm=route.subcontractor)

    return Concern(
        "unavailable",
        _("Cannot be driven"),
        lambda: list(state.unavailable),
        finding,
        urgent=True,
        remedy=EditKind.REASSIGN,
        needs_confirmation=Message("This plan gives routes to subcontractors that cannot drive them."),
    )
