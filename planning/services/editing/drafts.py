"""Where an edit goes. A day's edits form one line of drafts, so that no planner's work can pass by another's."""

import datetime as dt

from django.utils import timezone

from planning.messages import Conflict
from planning.models import Plan, PlanStatus, Run, User
from planning.prepared import Prepared
from planning.services.plans.closing import require_open
from planning.services.plans.storage import copy_as_draft
from routing.errors import Message

_drafts_from = Prepared(lambda plan_id: Plan.objects.filter(parent=plan_id, status=PlanStatus.DRAFT).order_by("-pk"))
_drafts_of = Prepared(lambda date: Plan.objects.filter(service_day=date, status=PlanStatus.DRAFT).order_by("-pk"))
_improving = Prepared(lambda plan_id: Run.objects.planning().unfinished().filter(source=plan_id).order_by("pk"))


def newest_of(plan: Plan) -> Plan:
    """The plan that takes the edits meant for this one: the last draft that goes on from it, if there is one."""
    if plan.status == PlanStatus.SUPERSEDED:
        plan = Plan.published_on(plan.service_day) or plan
    while child := _drafts_from.first(plan.pk):
        plan = child
    return plan


def plan_to_edit(date: dt.date) -> Plan | None:
    """For the published plan of a service day, or before there is one, for its last draft."""
    plan = Plan.published_on(date) or _drafts_of.first(date)
    return newest_of(plan) if plan else None


def improving(plan: Plan) -> Run | None:
    return _improving.first(plan.pk)


def hold(plan: Plan, revision: int) -> Plan:
    """Lock a plan for the rest of the transaction, if it is still as the planner saw it."""
    require_open(plan.service_day)
    held = Plan.objects.select_for_update().filter(pk=plan.pk).first()
    if held is None:
        raise Conflict(Message("Somebody has discarded this draft. Nothing was changed."))
    if (newest := newest_of(held)) != held or held.revision != revision:
        raise Conflict(_who_was_first(newest))
    if improving(held):
        raise Conflict(Message("This plan is being improved. Wait for that run, or stop it. Nothing was changed."))
    return held


def draft_for(held: Plan, user: User | None) -> Plan:
    return held if held.is_draft else copy_as_draft(held, user)


def _who_was_first(newest: Plan) -> Message:
    if (last := newest.history.exclude(username="").first()) is None:
        return Message("This plan has changed since you opened it. Nothing was applied: look at it again.")
    return Message(
        "{user} changed this plan at {time}, after you opened it: {what}. Nothing was applied: look at it again.",
        user=last.username,
        time=f"{timezone.localtime(last.at):%H:%M}",
        what=last.message,
    )
