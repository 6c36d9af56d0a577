"""Short ways to act on a stored day."""

import datetime as dt

from django.utils import timezone

from planning.models import Booking, Plan, Subcontractor
from planning.services.driving.recording import Report, record
from planning.services.editing.applying import apply_edit
from planning.services.editing.remedies import Edit
from planning.services.plans.state import PlanState
from planning.services.workflows.bookings import save_booking
from tests.factories import DAY, make_user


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


def at(time):
    return dt.datetime.combine(DAY, dt.time.fromisoformat(time), timezone.get_default_timezone())


def report(kind, booking="", arrived=None, departed=None, *, route="R0001", outcome="", firm=None):
    """Times are as on the clock of the service day. Returns the receipt."""
    one = Report(route, kind, booking, arrived and at(arrived), departed and at(departed), outcome)
    return record(DAY, [one], source="api", firm=firm and Subcontractor.objects.get(code=firm))[0]
