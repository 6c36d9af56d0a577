"""Short ways to act on a stored day."""

from planning.models import Booking, Plan
from planning.services.editing.applying import apply_edit
from planning.services.editing.remedies import Edit
from planning.services.plans.state import PlanState
from planning.services.workflows.bookings import save_booking
from tests.factories import make_user


def booking(reference):
    return Booking.objects.get(reference=reference)


def change(number, /, **values):
    row = booking(number)
    vars(row).update(values)
    return save_booking(row)


def route_of(plan, reference):
    return PlanState(plan).route_of(booking(reference))


def apply(plan, *edit, user="planner", reason="", **named):
    """Returns the draft that took the edit."""
    revision = Plan.objects.get(pk=plan.pk).revision
    return apply_edit(plan, Edit(*edit, **named), make_user(user), revision=revision, reason=reason).plan
