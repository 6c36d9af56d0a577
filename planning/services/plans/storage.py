"""Storing plans. A plan is saved whole or not at all, and a draft stores only what differs from its basis."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import F

from planning.messages import Conflict, pack
from planning.models import Base, Booking, Plan, PlanStatus, Route, Run, Unplanned, User
from planning.services.plans.answers import carry_answers
from planning.services.plans.figures import copy_figures, store_figures, update_figures
from planning.services.plans.loading import to_engine
from planning.services.plans.route_rows import PlannedFor, create_routes
from planning.services.plans.state import PlanState
from routing.errors import Message
from routing.model import plan as engine
from routing.model.booking import Booking as EngineBooking
from routing.model.place import Point


def save_plan(
    plan: engine.Plan,
    bookings: Sequence[EngineBooking],
    *,
    user: User | None = None,
    parent: Plan | None = None,
    rule_set_name: str = "",
) -> Plan:
    """Store a new draft of bookings and bases that are in the database under the names that the plan has for them."""
    ids = dict(Booking.objects.filter(service_day=plan.date).values_list("reference", "pk"))
    rows = {booking.id: Booking.from_engine(booking) for booking in bookings if booking.id in ids}
    for key, row in rows.items():
        row.pk = ids[key]
    bases = {code: Point(lat, lon) for code, lat, lon in Base.objects.values_list("code", "lat", "lon")}
    planned_for = PlannedFor(rows, {route.id: bases[route.base] for route in plan.routes})
    return save_draft(plan, planned_for, user=user, parent=parent, rule_set_name=rule_set_name)


@transaction.atomic
def save_draft(
    plan: engine.Plan,
    planned_for: PlannedFor,
    *,
    user: User | None = None,
    parent: Plan | None = None,
    rule_set_name: str = "",
) -> Plan:
    """`parent` is the plan whose route codes it goes on with."""
    stamp = plan.map or engine.MapStamp("", "")
    parent = parent and Plan.objects.get(pk=parent.pk)  # it may have been published meanwhile
    draft = Plan.objects.create(
        service_day=plan.date,
        parent=parent,
        basis=parent.version if parent else None,
        rule_set_name=rule_set_name or (parent.rule_set_name if parent else ""),
        settings=plan.rules.to_dict(),
        shares=dict(plan.shares),
        map_name=stamp.name,
        map_version=stamp.version,
        map_approximate=stamp.approximate,
        created_by=user,
    )
    pinned = set(parent.routes.filter(pinned=True).values_list("code", flat=True)) if parent else set()
    _replace_routes(draft, list(draft.routes.values_list("pk", flat=True)), plan, planned_for, pinned)
    store_figures(draft, plan, list(to_engine(planned_for.bookings).values()))
    return draft


@transaction.atomic
def update_draft(
    draft: Plan, part: engine.Plan, planned_for: PlannedFor, changed: Collection[str], *, revision: int
) -> None:
    """Replace the routes with the `changed` codes by those of `part`, whose unplanned rides are added."""
    unchanged = Plan.objects.filter(pk=draft.pk, status=PlanStatus.DRAFT, revision=revision)
    if not unchanged.update(revision=F("revision") + 1):
        raise Conflict(Message("Somebody else has changed or published this plan. Look at it again first."))
    draft.revision = revision + 1
    earlier = PlanState(draft).routes(changed)
    part = replace(part, routes=tuple(route for route in part.routes if route.id in changed))
    pinned = {route.code for route in earlier if route.pinned}
    _replace_routes(draft, [route.pk for route in earlier], part, planned_for, pinned)
    firms = {route.subcontractor.code for route in earlier} | {route.subcontractor for route in part.routes}
    update_figures(draft, firms)


@transaction.atomic
def copy_as_draft(version: Plan, user: User | None = None) -> Plan:
    """The start of a published plan's next version. It has the same routes, and stores none."""
    draft = Plan.objects.get(pk=version.pk)
    draft.pk, draft._state.adding = None, True
    draft.parent, draft.basis, draft.created_by = version, draft.version, user
    draft.status, draft.version, draft.revision = PlanStatus.DRAFT, None, 0
    draft.published_at = draft.published_by = None
    draft.save()
    unplanned = list(version.unplanned.all())
    for row in unplanned:
        row.pk, row.plan = None, draft
    Unplanned.objects.bulk_create(unplanned)
    copy_figures(version, draft)
    return draft


def name_draft(draft: Plan, name: str) -> None:
    draft.name = " ".join(name.split())
    if not Plan.objects.filter(pk=draft.pk, status=PlanStatus.DRAFT).update(name=draft.name):
        raise Conflict(Message("Only a draft can be named."))


@transaction.atomic
def discard_draft(draft: Plan) -> None:
    if not Plan.objects.select_for_update().filter(pk=draft.pk, status=PlanStatus.DRAFT).exists():
        raise Conflict(Message("Only a draft can be discarded."))
    if Run.objects.planning().unfinished().filter(source=draft).exists():
        raise Conflict(Message("This plan is being improved. Wait for that run, or stop it. Nothing was changed."))
    draft.children.update(parent=draft.parent)
    draft.delete()


def _replace_routes(
    draft: Plan, earlier: Collection[int], part: engine.Plan, planned_for: PlannedFor, pinned: Collection[str]
) -> None:
    """The rows that go are only marked, so that undoing can bring them back."""
    rows, shared = create_routes(draft, part, planned_for)
    draft.dropped_routes.add(*set(earlier).difference(shared))
    draft.dropped_routes.remove(*set(shared).difference(earlier))
    Route.objects.filter(pk__in=[row.pk for row in rows if row.code in pinned]).update(pinned=True)
    carry_answers(rows, draft.service_day)

    bookings = planned_for.bookings
    keys = [*(key for route in part.routes for key in route.bookings), *(ride.booking for ride in part.unplanned)]
    booked = Booking.objects.active().filter(service_day=draft.service_day)
    draft.unplanned.filter(booking__in=[bookings[key].pk for key in keys]).delete()
    draft.unplanned.exclude(booking__in=booked).delete()
    Unplanned.objects.bulk_create(
        Unplanned(
            plan=draft,
            booking_id=bookings[ride.booking].pk,
            booking_terms=bookings[ride.booking].terms,
            cause=ride.cause.value,
            message=pack(ride.reason),
        )
        for ride in part.unplanned
    )
