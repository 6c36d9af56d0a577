"""What follows from publishing and answering. Every command loads this, so the heavy services come in late."""

from typing import Any

from django.dispatch import receiver

from planning.models import Acceptance, Plan, PlanStatus, Route, User
from planning.services.answers import routes_answered
from planning.services.history import named, note
from planning.services.plans import ANSWER
from planning.services.publishing import plan_published
from routing.errors import Message


@receiver(plan_published)
def after_publishing(plan: Plan, previous: Plan | None, **_: Any) -> None:
    from planning.services.deliveries import announce
    from planning.services.editing.drafts import require_same_past

    if previous:
        require_same_past(plan, previous)
    plan.history.update(snapshot=None)
    note(plan.published_by, Message("Published version {version}", version=plan.version), plan=plan)
    announce(plan, previous)


@receiver(routes_answered)
def after_answering(routes: list[Route], user: User, **_: Any) -> None:
    """The drafts of the next version must know too, or Improve would take an accepted route apart."""
    if not routes:
        return
    first, codes = routes[0], named([route.code for route in routes])
    drafts = Route.objects.filter(plan__service_day=first.plan.service_day, plan__status=PlanStatus.DRAFT)
    twins = drafts.filter(fingerprint__in=[route.fingerprint for route in routes])
    twins.update(**{name: getattr(first, name) for name in ANSWER})
    if first.acceptance == Acceptance.REJECTED:
        note(user, Message("Rejected {routes}", routes=codes), plan=first.plan, reason=first.rejection_reason)
    else:
        note(user, Message("Accepted {routes}", routes=codes), plan=first.plan)
