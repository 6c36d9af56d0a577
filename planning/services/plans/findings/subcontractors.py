"""Routes that their subcontractor will not or cannot drive."""

from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Route
from planning.services.plans.findings.concern import Concern, EditKind, Finding
from planning.services.plans.state import PlanState
from routing.errors import Message


def rejected(state: PlanState) -> Concern:
    def finding(route: Route) -> Finding:
        return Finding(route.subcontractor.name, route.rejection_reason, route)

    return Concern("rejected", _("Rejected"), lambda: state.rejected, finding, urgent=True, remedy=EditKind.REASSIGN)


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
