"""Publishing, and then delivering."""

from django.db import IntegrityError, transaction

from planning.messages import Conflict
from planning.models import Plan, User
from planning.services.accounts.history import note
from planning.services.delivery.deliveries import announce
from planning.services.editing.drafts import require_same_past
from planning.services.plans.publishing import make_version
from routing.errors import Message


def publish(plan: Plan, user: User | None = None, *, revision: int | None = None, despite_drift: bool = False) -> Plan:
    """Publish a draft as the day's next version. `revision` is the one that the planner looked at."""
    try:
        with transaction.atomic():
            previous = make_version(plan, user, revision, despite_drift)
            published = Plan.objects.get(pk=plan.pk)
            if previous:
                require_same_past(published, previous)
            published.history.update(snapshot=None)
            note(user, Message("Published version {version}", version=published.version), plan=published)
            announce(published, previous)
    except IntegrityError as error:  # two first versions at once, on a database that lets writers overlap
        raise Conflict(Message("Somebody else has just published a plan for this day.")) from error
    plan.refresh_from_db()
    return plan
