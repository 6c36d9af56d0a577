"""What is wrong with a plan against the day as it is now.

The review, publishing, the cutoff, the calendar and mail all read this list, so a new cause is one line in `KINDS`.
"""

from collections.abc import Callable

from planning.models import Plan
from planning.services.plans.findings import (
    bookings,
    clock,
    deliveries,
    driving,
    quality,
    roads,
    subcontractors,
    unanswered,
    warnings,
)
from planning.services.plans.findings.concern import Concern
from planning.services.plans.state import PlanState

Kind = Callable[[PlanState], Concern]

KINDS: list[Kind] = [  # most urgent first
    clock.too_late,
    bookings.unplanned,
    bookings.loses_route,
    bookings.into_rejected,
    subcontractors.rejected,
    subcontractors.unavailable,
    deliveries.undelivered,
    driving.at_risk,
    driving.not_left,
    driving.silent,
    unanswered.overdue,
    bookings.new,
    bookings.changed,
    warnings.out_of_order,
    roads.charger_gone,
    roads.late,
    roads.other_map,
    bookings.no_shows,
    driving.held,
    driving.strays,
    quality.likely_late,
    quality.overruled,
    warnings.duplicates,
    warnings.overlaps,
    warnings.zero_length,
    warnings.far_doors,
    warnings.ferries,
    warnings.approximate,
    warnings.going_singly,
    quality.near_limit,
    quality.long_waits,
    quality.outside_band,
]


def concerns_of(plan: Plan) -> list[Concern]:
    """Of every kind. Little is read until a concern is counted or sliced."""
    state = PlanState(plan)
    return [kind(state) for kind in KINDS]


def urgent_concerns(plan: Plan) -> list[Concern]:
    return [concern for concern in concerns_of(plan) if concern.urgent and not concern.part_of and concern.count()]


def to_confirm(state: PlanState) -> list[Concern]:
    """Those that stand in the way of publishing."""
    concerns = (kind(state) for kind in KINDS)
    return [concern for concern in concerns if concern.needs_confirmation and concern.count()]
