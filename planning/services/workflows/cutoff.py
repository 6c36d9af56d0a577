"""The evening's cutoff: the next day is planned by itself."""

import datetime as dt
from contextlib import suppress

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext

from planning.messages import pack
from planning.models import Cutoff, CutoffSettings, Plan, Run, User
from planning.models.user import PLANNERS
from planning.services.accounts.history import MOST_NAMED, note
from planning.services.plans.comparing import totals_of
from planning.services.plans.findings import urgent_concerns
from planning.services.plans.state import PlanState
from planning.services.runs.starting import start_run
from planning.services.workflows.publishing import publish
from planning.wording import day
from routing.errors import InputError, Message
from routing.model.booking import service_day
from routing.model.plan import Mode


def plan_what_is_due() -> None:
    """Every worker calls this every minute. After downtime that includes the day that has already begun."""
    cutoff, _ = CutoffSettings.objects.get_or_create(pk=1, defaults={"installed_at": timezone.now()})
    now = timezone.localtime()
    today = service_day(now.date(), now.time())
    for date in (today, today + dt.timedelta(days=1)):
        missed_by_nobody = cutoff.installed_at and cutoff.moment_for(date) < cutoff.installed_at
        if cutoff.automatic and cutoff.has_passed(date) and not missed_by_nobody:
            _plan_once(date, cutoff, begun=date == today)


def tell_planners() -> None:
    """Once for each cutoff, when its run has ended. If the mail server is down, the next call tries again."""
    for cutoff in Cutoff.objects.filter(told_at=None).exclude(run__in=Run.objects.unfinished()):
        untold = Cutoff.objects.filter(pk=cutoff.pk)
        if untold.filter(told_at=None).update(told_at=timezone.now()):
            try:
                _mail(cutoff)
            except OSError:
                untold.update(told_at=None)
                raise


def needs_no_review(draft: Plan, run: Run) -> bool:
    """Ask with no lock held, since some findings look up roads."""
    return run.publish and not urgent_concerns(draft)


def publish_unreviewed(draft: Plan, run: Run) -> None:
    """Not if a booking has just come in. A cutoff never replaces what drivers have, even if that came while it ran."""
    state = PlanState(draft)
    if state.unplanned or (state.published and Cutoff.objects.filter(run=run).exists()):
        return
    with suppress(InputError):  # a planner was first, and it stays a draft
        publish(draft, run.created_by, revision=draft.revision)


def _plan_once(date: dt.date, cutoff: CutoffSettings, *, begun: bool) -> None:
    published = Plan.objects.published().filter(service_day=date).exists()
    if (begun and published) or Cutoff.objects.filter(service_day=date).exists():
        return
    with transaction.atomic():
        row, first = Cutoff.objects.get_or_create(service_day=date)
        if not first:
            return
        try:
            row.run = start_run(date, limit_s=60 * cutoff.limit_minutes, publish=cutoff.publish)
            note(None, Message("Started planning at the cutoff"), date=date)
        except InputError as error:
            row.packed_refusal = pack(error.problems[0].cause)
        row.save()


def _mail(cutoff: Cutoff) -> None:
    planners = User.objects.filter(role__in=PLANNERS, is_active=True).exclude(email="")
    plan = cutoff.run.plan if cutoff.run else None
    urgent = urgent_concerns(plan) if plan else []
    if urgent:
        subject = gettext("The plan for %(day)s needs attention") % {"day": day(cutoff.service_day)}
    elif plan:
        subject = gettext("The plan for %(day)s is ready") % {"day": day(cutoff.service_day)}
    else:
        subject = gettext("No plan was made for %(day)s") % {"day": day(cutoff.service_day)}
    context = {
        "cutoff": cutoff,
        "plan": plan,
        "totals": totals_of([plan])[plan.pk][Mode.OPTIMISED] if plan else None,
        "urgent": [(concern, concern[:MOST_NAMED]) for concern in urgent],
        "site": settings.PUBLIC_URL,
    }
    addresses = sorted(set(planners.values_list("email", flat=True)))
    send_mail(subject, render_to_string("days/cutoff_mail.txt", context), None, addresses)
