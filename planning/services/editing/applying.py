"""Carrying out an edit. Each takes the plan's revision that the planner saw, and raises `Conflict` if it has moved."""

from dataclasses import replace

from django.db import transaction
from django.db.models import F

from planning.models import Booking, HistoryEntry, Plan, Run, User
from planning.services.accounts.history import note
from planning.services.editing import snapshots
from planning.services.editing.context import EditContext
from planning.services.editing.drafts import draft_for, hold, plan_to_edit
from planning.services.editing.proposals import Edit, EditKind, propose
from planning.services.plans.storage import bookings_of, load_plan, update_draft
from planning.services.runs.starting import start_run
from routing.errors import InputError, Message, Problem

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

    edited = change.overruled(reason).applied_to(load_plan(plan))
    day = Booking.objects.active().filter(service_day=plan.service_day)
    booked = set(day.values_list("reference", flat=True))
    edited = replace(edited, unplanned=tuple(entry for entry in edited.unplanned if entry.booking in booked))
    bookings = {booking.id: booking for booking in bookings_of(plan).to_engine()} | proposal.editor.situation.bookings
    with transaction.atomic():
        draft = draft_for(hold(plan, revision), user)
        snapshot = snapshots.take(draft, change.route_ids)
        update_draft(draft, edited, list(bookings.values()), change.route_ids, revision=draft.revision)
        reason = reason if broken else ""
        return note(user, proposal.message, plan=draft, violations=broken, reason=reason, snapshot=snapshot)


def repair_for(booking: Booking, user: User | None) -> HistoryEntry | None:
    """Take a cancelled booking out of its route, in the next version of its day."""
    if (plan := plan_to_edit(booking.service_day)) is None or booking.reference not in EditContext(plan).dropped:
        return None
    return apply_edit(plan, Edit(EditKind.REPAIR), user, revision=plan.revision)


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
    entry.snapshot, entry.undone = None, True
    entry.save(update_fields=["snapshot", "undone"])
    _count_edit(draft)
    return note(user, Message("Undid: {what}", what=entry.message), plan=draft)


@transaction.atomic
def improve(plan: Plan, user: User, *, revision: int, search_s: int | None = None) -> Run:
    """Search on from this plan, into a new draft. Pinned, accepted and overruled routes stay as they are."""
    plan = hold(plan, revision)
    if EditContext(plan).stale:
        raise InputError(Message("Some routes have a cancelled or changed booking. Repair them first."))
    note(user, Message("Started to improve the plan"), plan=plan)
    return start_run(plan.service_day, user, source=plan, search_s=search_s)


def _count_edit(plan: Plan) -> None:
    Plan.objects.filter(pk=plan.pk).update(revision=F("revision") + 1)
    plan.revision += 1
