"""Carrying out an edit. Each takes the plan's revision that the planner saw, and raises `Conflict` if it has moved."""

import datetime as dt
from contextlib import suppress

from django.db import transaction
from django.db.models import F

from planning.models import Booking, HistoryEntry, Plan, Route, Run, User
from planning.services.accounts.history import note
from planning.services.editing import snapshots
from planning.services.editing.drafts import draft_for, hold, newest_of, plan_to_edit
from planning.services.editing.proposals import options, propose
from planning.services.editing.remedies import REMEDIES, Edit
from planning.services.plans.findings import concerns_of
from planning.services.plans.findings.concern import EditKind
from planning.services.plans.findings.roads import map_of
from planning.services.plans.state import PlanState
from planning.services.plans.storage import update_draft
from planning.services.runs.starting import start_run
from routing.errors import InputError, Message, Problem
from routing.model import plan as engine

LONGEST_REASON = 500


def apply_edit(plan: Plan, edit: Edit, user: User | None, *, revision: int, reason: str = "") -> HistoryEntry:
    """The entry's `plan` is the draft that took the edit. A published plan is never changed in place."""
    with transaction.atomic():  # first, so that a planner who is too late hears that and not what followed from it
        plan = hold(plan, revision)
    proposal = propose(plan, edit)
    change, reason = proposal.change, " ".join(reason.split())
    broken = [Message("{route}: {fault}", route=fault.route, fault=fault.message) for fault in change.violations]
    if not all(fault.can_be_overruled for fault in change.violations):
        raise InputError(map(Problem, broken))
    if broken and not reason:
        missing = Problem(Message("This breaks a rule. Give a reason to overrule it."), column="reason")
        raise InputError([missing, *map(Problem, broken)])

    part = engine.Plan(plan.service_day, change.overruled(reason).after, change.rides, change.unplanned, plan.rules)
    planned_for = proposal.context.planned_for(proposal.editor, change)
    with transaction.atomic():
        draft = draft_for(hold(plan, revision), user)
        snapshot = snapshots.take(draft, change.route_ids)
        update_draft(draft, part, planned_for, change.route_ids, revision=draft.revision)
        if edit.action == EditKind.REPAIR:
            dropped = proposal.context.dropped
            snapshot["taken_out"] = [ride.booking.pk for ride in dropped if ride.route.code in change.route_ids]
        if edit.action == EditKind.REROUTE:  # every route has now been held against the map as it is
            draft.map_version = map_of(draft).stamp.version
            draft.save(update_fields=["map_version"])
        reason = reason if broken else ""
        return note(user, proposal.message, plan=draft, violations=broken, reason=reason, snapshot=snapshot)


def mend(plan: Plan, user: User | None) -> Plan:
    """Apply the remedy of each urgent finding, and return the plan that took them. What cannot be mended stays."""
    plan = newest_of(Plan.objects.get(pk=plan.pk))
    concerns = concerns_of(plan)
    for action in REMEDIES:
        if any(one.remedy == action and one.urgent and one.count() for one in concerns):
            with suppress(InputError):
                apply_edit(plan, Edit(action), user, revision=plan.revision)
            plan = newest_of(Plan.objects.get(pk=plan.pk))
            concerns = concerns_of(plan)
    return plan


def take_out(booking: Booking, date: dt.date, user: User | None) -> None:
    """Repair the route of a booking that is cancelled, or has left that day."""
    if (plan := plan_to_edit(date)) is None:
        return
    if ride := next((ride for ride in PlanState(plan).dropped if ride.booking == booking), None):
        apply_edit(plan, Edit(EditKind.REPAIR, route=ride.route.code), user, revision=plan.revision)


def put_back(booking: Booking, user: User | None) -> None:
    """Undo the repair that took a booking out. If that is published or built upon, give it its best place."""
    plan = plan_to_edit(booking.service_day)
    if plan is None or not booking.orders.exists() or PlanState(plan).route_of(booking):
        return
    with transaction.atomic():
        plan = hold(plan, plan.revision)
        if entry := _repair_to_undo(plan, booking):
            snapshots.restore_routes(plan, entry.snapshot or {})
            _note_undone(plan, entry, user)
            return
    was_planned = Route.objects.filter(plan__service_day=booking.service_day, stops__booking=booking).exists()
    if was_planned and (places := options(plan, booking)):
        apply_edit(plan, places[0].edit, user, revision=plan.revision)


def _repair_to_undo(plan: Plan, booking: Booking) -> HistoryEntry | None:
    """It took out this booking alone, and no later edit has touched its routes or their rides."""
    touched: set[str] = set()
    for entry in plan.history.filter(snapshot__isnull=False):
        snapshot = entry.snapshot or {}
        if snapshot.get("taken_out") == [booking.pk]:
            rides = Booking.objects.filter(stops__route__in=snapshot["routes"])
            elsewhere = plan.stops.filter(booking__in=rides).exclude(route__code__in=snapshot["codes"])
            return None if touched.intersection(snapshot["codes"]) or elsewhere.exists() else entry
        touched.update(snapshot["codes"])
    return None


@transaction.atomic
def pin(plan: Plan, code: str, user: User, *, pinned: bool, revision: int) -> HistoryEntry:
    """Firms do not see a pin, so it needs no new version."""
    plan = hold(plan, revision)
    snapshot = snapshots.take(plan, [code]) if plan.is_draft else None
    if not plan.routes.filter(code=code).update(pinned=pinned):
        raise InputError(Message("This plan has no route {route}.", route=code))
    _count_edit(plan)
    message = Message("Pinned {route}", route=code) if pinned else Message("Unpinned {route}", route=code)
    return note(user, message, plan=plan, snapshot=snapshot)


def last_edit(plan: Plan) -> HistoryEntry | None:
    """The one that `undo` would take back."""
    return plan.history.filter(snapshot__isnull=False).defer("snapshot").first() if plan.is_draft else None


@transaction.atomic
def undo(plan: Plan, user: User, *, revision: int) -> HistoryEntry:
    draft = hold(plan, revision)
    if (entry := last_edit(draft)) is None or entry.snapshot is None:
        raise InputError(Message("There is no edit to undo. What is published is changed by a new edit."))
    snapshots.restore(draft, entry.snapshot)
    return _note_undone(draft, entry, user)


def _note_undone(draft: Plan, entry: HistoryEntry, user: User | None) -> HistoryEntry:
    entry.snapshot, entry.undone = None, True
    entry.save(update_fields=["snapshot", "undone"])
    _count_edit(draft)
    return note(user, Message("Undid: {what}", what=entry.message), plan=draft)


@transaction.atomic
def improve(plan: Plan, user: User, *, revision: int, search_s: int | None = None) -> Run:
    """Search on from this plan, into a new draft. Pinned, accepted and overruled routes stay as they are."""
    plan = hold(plan, revision)
    if PlanState(plan).stale:
        raise InputError(Message("Some routes have a cancelled or changed booking. Repair them first."))
    note(user, Message("Started to improve the plan"), plan=plan)
    return start_run(plan.service_day, user, source=plan, search_s=search_s)


def _count_edit(plan: Plan) -> None:
    Plan.objects.filter(pk=plan.pk).update(revision=F("revision") + 1)
    plan.revision += 1
