"""Changes to the published `quiet_day`. Each publishes a version."""

import datetime as dt

from planning.models import Plan
from planning.services.editing.applying import apply_edit
from planning.services.editing.proposals import Edit, EditKind
from planning.services.workflows.publishing import publish
from tests.factories import DAY, UTRECHT, ZWOLLE, make_booking


def published_with(edit):
    plan = Plan.objects.published().get(service_day=DAY)
    return publish(apply_edit(plan, edit, None, revision=plan.revision, reason="Asked").plan)


def give(route, firm):
    return published_with(Edit(EditKind.GIVE, route=route, firm=firm))


def add_a_ride(route="R0001", reference="late"):
    """Without a route, it gets one of its own."""
    booking = make_booking(reference, time=dt.time(11, 30), origin=ZWOLLE, destination=UTRECHT)
    return published_with(Edit(EditKind.MOVE, booking, route))


def codes(software):
    return [code for code, _stops in software.holds(DAY)]
