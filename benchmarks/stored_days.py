"""Days in a scratch installation's database."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from planning.models import Booking, Plan, Role, Subcontractor, User
from planning.services.accounts.users import make_token
from planning.services.fleet.storage import store_fleet
from planning.services.plans.storage import save_plan
from planning.services.workflows.publishing import publish
from routing.model import booking as engine
from routing.model.fleet import Fleet
from routing.model.plan import Plan as EnginePlan
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings


def store_bookings(bookings: Sequence[engine.Booking], days_later: int = 0) -> dt.date:
    moved = [replace(booking, date=booking.date + dt.timedelta(days=days_later)) for booking in bookings]
    Booking.objects.bulk_create(map(Booking.from_engine, moved), batch_size=1000)
    return moved[0].service_day


def publish_day(bookings: Sequence[engine.Booking], fleet: Fleet, seconds: float, map_name: str | None = None) -> Plan:
    store_bookings(bookings)
    plan = plan_day(bookings, fleet, Rules(), open_map(map_name), SearchSettings(seconds=seconds))
    return publish(save_plan(plan, bookings))


def store_plan(plan: EnginePlan, bookings: Sequence[engine.Booking], fleet: Fleet) -> Plan:
    """Publish a plan file's day."""
    store_fleet(fleet)
    store_bookings(bookings)
    return publish(save_plan(plan, bookings))


def token_header(name: str) -> dict[str, str]:
    """Of a new user. `name` is a role, or a firm's code."""
    firm = Subcontractor.objects.filter(code=name).first()
    user = User.objects.create(username=name, role=Role.SUBCONTRACTOR if firm else name, subcontractor=firm)
    return {"Authorization": f"Token {make_token(user, 1, None)}"}
