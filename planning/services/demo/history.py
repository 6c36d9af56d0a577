"""Four weeks of small days, really planned, with made-up actual times. The last is today, and under way."""

import datetime as dt
import time
from dataclasses import replace

from django.db import transaction
from django.utils import timezone

from planning.models import Acceptance, Booking, Run, RunKind
from planning.services.demo.driving import drive_day
from planning.services.fleet.shares import fleet_for
from planning.services.plans.days import today
from planning.services.plans.figures import store_figures
from planning.services.plans.storage import save_plan
from planning.services.rules.rule_sets import default_rule_set, rules_for
from planning.services.runs.baselines import plan_baselines
from planning.services.runs.priority import at_full_priority
from planning.services.workflows.publishing import publish
from routing.demo.days import made_up_day
from routing.files.moments import clock_change_cause
from routing.model.booking import Booking as EngineBooking
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

DAYS = 28
RIDES_BY_WEEKDAY = (220, 240, 260, 250, 300, 380, 340)  # Valys is for outings, so the weekend is busiest
DAYTIME, MIDDAY = range(9, 20), 13
SEARCH = SearchSettings(seconds=1, threads=1)


def plan_history(before: dt.date, days: int = DAYS) -> None:
    """A day that has bookings is left alone, so this goes on where it was interrupted."""
    dates = [before - dt.timedelta(days=back) for back in range(days, 0, -1)]
    for date in sorted(dates, key=lambda date: date != today()):  # the day under way first
        while Run.objects.unfinished().exclude(kind=RunKind.DEMO_HISTORY).exists():
            time.sleep(1)  # every other run goes first
        if not Booking.objects.filter(service_day=date).exists():
            _plan_past_day(date)


def _plan_past_day(date: dt.date) -> None:
    bookings = made_up_day(date, RIDES_BY_WEEKDAY[date.weekday()], seed=date.toordinal())
    if date == today():
        bookings = _around_now(bookings, date)
    inputs = (bookings, fleet_for(date), rules_for(date), open_map(), SEARCH)
    plan, baselines = plan_day(*inputs), plan_baselines(*inputs)

    @transaction.atomic
    def store() -> None:
        Booking.objects.bulk_create(map(Booking.from_engine, bookings))
        stored = save_plan(plan, bookings, rule_set_name=default_rule_set().name)
        for baseline in baselines:
            store_figures(stored, baseline, bookings)
        publish(stored, despite_drift=True)  # today's first routes have left already
        stored.routes.update(acceptance=Acceptance.ACCEPTED, answered_at=timezone.now())
        drive_day(date)

    at_full_priority(store)


def _around_now(bookings: list[EngineBooking], date: dt.date) -> list[EngineBooking]:
    """Few taxis drive at night, but the demo should have some on the road whenever it is started."""
    now, zone = timezone.localtime(), rules_for(date).zone
    if now.hour in DAYTIME:
        return bookings
    shift = dt.timedelta(days=(now.date() - date).days, hours=now.hour - MIDDAY)
    moments = (dt.datetime.combine(booking.date, booking.time) + shift for booking in bookings)
    moved = (replace(one, date=at.date(), time=at.time()) for one, at in zip(bookings, moments, strict=True))
    return [one for one in moved if one.service_day == date and not clock_change_cause(one.date, one.time, zone)]
