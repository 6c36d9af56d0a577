"""Making a draft the plan that subcontractors drive."""

from dataclasses import dataclass

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from planning.messages import Conflict
from planning.models import Booking, Plan, PlanStatus, Stop, User
from planning.services.plans.storage import bookings_of, carry_over
from routing.errors import InputError, Message
from routing.model.plan import StopKind


@dataclass(frozen=True)
class Drift:
    """How the day's bookings have moved on since a plan was made."""

    new: QuerySet[Booking]
    changed: QuerySet[Booking]
    cancelled: QuerySet[Booking]


def drift_of(plan: Plan) -> Drift:
    pickups = Stop.objects.filter(route__plan=plan, kind=StopKind.PICKUP)
    other_terms = ~Q(booking_terms=F("booking__terms"))
    changed = Q(pk__in=pickups.filter(other_terms).values("booking"))
    changed |= Q(pk__in=plan.unplanned.filter(other_terms).values("booking"))
    return Drift(
        new=Booking.objects.active().filter(service_day=plan.service_day).exclude(pk__in=bookings_of(plan)),
        changed=Booking.objects.active().filter(changed),
        cancelled=Booking.objects.filter(pk__in=pickups.exclude(booking__cancelled_at=None).values("booking")),
    )


def make_version(plan: Plan, user: User | None, revision: int | None, despite_drift: bool) -> Plan | None:
    """Within a transaction. Returns the version that this one replaces."""
    plans = {
        row.pk: row for row in Plan.objects.select_for_update().filter(service_day=plan.service_day).order_by("pk")
    }
    draft = plans.get(plan.pk)
    if draft is None or not draft.is_draft or revision not in (None, draft.revision):
        raise Conflict(Message("Somebody else has changed or published this plan. Look at it again first."))
    previous = next((row for row in plans.values() if row.status == PlanStatus.PUBLISHED), None)
    origin = _published_origin(draft, plans)
    if origin not in (None, previous):
        raise Conflict(Message("A newer version was published after this draft was begun. Start from that version."))
    drift = drift_of(draft)
    if not despite_drift and (drift.changed.exists() or drift.cancelled.exists()):
        raise InputError(Message("Bookings in this plan have been changed or cancelled since it was made."))

    if previous:
        # Writing the status first waits for firms' answers that are under way.
        previous.status = PlanStatus.SUPERSEDED
        previous.save(update_fields=["status"])
        routes, earlier = list(draft.routes.all()), list(previous.routes.select_for_update())
        if origin is None:  # planned afresh, so that an equal code means nothing
            kept = {route.fingerprint for route in routes}
            for route in (earlier := [route for route in earlier if route.fingerprint in kept]):
                route.code = ""
        carry_over(routes, earlier, pins=False)
    draft.status, draft.version = PlanStatus.PUBLISHED, max(row.version or 0 for row in plans.values()) + 1
    draft.published_at, draft.published_by = timezone.now(), user
    draft.save()
    return previous


def _published_origin(draft: Plan, plans: dict[int, Plan]) -> Plan | None:
    """The version that a draft goes on from, by way of any other drafts."""
    ancestor: Plan | None = draft
    while ancestor and ancestor.is_draft:
        ancestor = plans.get(ancestor.parent_id or 0)
    return ancestor
