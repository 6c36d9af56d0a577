"""Who still has to accept or reject routes, and by when."""

import datetime as dt
from typing import NamedTuple

from django.db.models import Count, Max, Min
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning.models import Acceptance, CutoffSettings, DayOut, Plan, Progress, Reminder, Subcontractor
from planning.services.plans.findings.concern import Concern, Finding
from planning.services.plans.state import PlanState


class Awaited(NamedTuple):
    firm: Subcontractor
    routes: int
    deadline: dt.datetime | None  # of the route that has waited longest
    reminded_at: dt.datetime | None

    @property
    def is_overdue(self) -> bool:
        return self.deadline is not None and self.deadline < timezone.now()


def awaited_answers(plan: Plan, firm: Subcontractor | None = None) -> list[Awaited]:
    """For the plan's published routes that have not ended, earliest deadline first.

    A subcontractor that is out is not waited for: its routes must go to others. Nor is one whose driver
    has reported.
    """
    date = plan.service_day
    routes = plan.routes.filter(acceptance=Acceptance.OPEN, first_version__gt=0, ends_at__gt=timezone.now())
    routes = routes.filter(subcontractor=firm) if firm else routes
    routes = routes.filter(subcontractor__active=True)
    routes = routes.exclude(subcontractor__in=DayOut.objects.filter(date=date).values("subcontractor"))
    routes = routes.exclude(pk__in=Progress.objects.filter(service_day=date, route__isnull=False).values("route"))
    rows = list(routes.order_by().values_list("subcontractor").annotate(Count("pk"), Min("first_version")))
    if not rows:
        return []
    firms, minutes = Subcontractor.objects.in_bulk([row[0] for row in rows]), CutoffSettings.current().answer_minutes
    published_at = dict(Plan.objects.filter(service_day=date).values_list("version", "published_at"))
    reminded = dict(Reminder.objects.filter(service_day=date).values_list("subcontractor").annotate(Max("at")))
    found = []
    for firm_id, count, version in sorted(rows, key=lambda row: (row[2], firms[row[0]].code)):
        since, reminded_at = published_at[version], reminded.get(firm_id)
        assert since is not None
        deadline = since + dt.timedelta(minutes=minutes) if minutes else None
        if reminded_at and reminded_at < since:  # it was about routes that have been answered
            reminded_at = None
        found.append(Awaited(firms[firm_id], count, deadline, reminded_at))
    return found


def overdue(state: PlanState) -> Concern:
    def finding(awaited: Awaited) -> Finding:
        detail = ngettext("%(count)s route has no answer.", "%(count)s routes have no answer.", awaited.routes)
        detail %= {"count": awaited.routes}
        return Finding(awaited.firm.name, f"{detail} {awaited.firm.phone}".strip(), firm=awaited.firm)

    return Concern(
        "unanswered",
        _("Not answered in time"),
        lambda: [awaited for awaited in awaited_answers(state.plan) if awaited.is_overdue],
        finding,
        urgent=True,
        link=(_("Remind"), reverse("day", args=[state.plan.service_day])),
    )
