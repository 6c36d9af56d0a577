"""Four weeks of small days, really planned, so that the reports have something to show."""

import datetime as dt
import time

from django.db import transaction
from django.utils import timezone

from planning.models import Acceptance, Booking, Run, RunKind
from planning.services.fleet.shares import fleet_for
from planning.services.plans.figures import store_figures
from planning.services.plans.storage import save_plan
from planning.services.rules.rule_sets import default_rule_set, rules_for
from planning.services.runs.baselines import plan_baselines
from planning.services.workflows.publishing import publish
from routing.demo.days import made_up_day
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

DAYS = 28
RIDES_BY_WEEKDAY = (220, 240, 260, 250, 300, 380, 340)  # Valys is for outings, so the weekend is busiest
SEARCH = SearchSettings(seconds=1, threads=1)


def plan_history(before: dt.date, days: int = DAYS) -> None:
    """A day that has bookings is left alone, so this goes on where it was interrupted."""
    for back in range(days, 0, -1):
        while Run.objects.unfinished().exclude(kind=RunKind.DEMO_HISTORY).exists():
            time.sleep(1)  # every other run goes first
        date = before - dt.timedelta(days=back)
        if not Booking.objects.filter(service_day=date).exists():
            _plan_past_day(date)


def _plan_past_day(date: dt.date) -> None:
    bookings = made_up_day(date, RIDES_BY_WEEKDAY[date.weekday()], seed=date.toordinal())
    inputs = (bookings, fleet_for(date), rules_for(date), open_map(), SEARCH)
    plan, baselines = plan_day(*inputs), plan_baselines(*inputs)
    with transaction.atomic():
        Booking.objects.bulk_create(map(Booking.from_engine, bookings))
        stored = save_plan(plan, bookings, rule_set_name=default_rule_set().name)
        for baseline in baselines:
            store_figures(stored, baseline, bookings)
        publish(stored).routes.update(acceptance=Acceptance.ACCEPTED, answered_at=timezone.now())
