"""Publishing, and then delivering."""

from django.db import IntegrityError, transaction

from planning.messages import Conflict
from planning.models import Plan, User
from planning.services.accounts.history import note
from planning.services.delivery.deliveries import announce
from planning.services.plans.closing import require_open
from planning.services.plans.figures import recount_unplanned
from planning.services.plans.findings import to_confirm
from planning.services.plans.findings.clock import require_same_past
from planning.services.plans.publishing import hold_for_publishing, make_version
from planning.services.plans.state import PlanState
from planning.services.roads.conditions import OVERRUN, span_of
from routing.errors import InputError, Message, Problem


def publish(plan: Plan, user: User | None = None, *, revision: int | None = None, despite_drift: bool = False) -> Plan:
    """Publish a draft as the day's next version. `revision` is the one that the planner looked at.

    `despite_drift` confirms the findings that need it.
    """
    try:
        with transaction.atomic():
            draft, previous = hold_for_publishing(plan, revision)
            require_open(draft.service_day)
            state = PlanState(draft)
            require_same_past(state)
            confirmed = list(dict.fromkeys(concern.needs_confirmation for concern in to_confirm(state)))
            if confirmed and not despite_drift:
                raise InputError(map(Problem, confirmed))
            make_version(draft, previous, user, unplanned=len(state.unplanned))
            if state.now >= span_of(draft.service_day)[0] - OVERRUN:  # what has been driven goes by the new version
                recount_unplanned(draft.service_day)
            draft.history.update(snapshot=None)
            note(user, Message("Published version {version}", version=draft.version), plan=draft, violations=confirmed)
            announce(draft, previous)
    except IntegrityError as error:  # two first versions at once, on a database that lets writers overlap
        raise Conflict(Message("Somebody else has just published a plan for this day.")) from error
    plan.refresh_from_db()
    return plan
