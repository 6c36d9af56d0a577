import datetime as dt
import threading
from dataclasses import replace

import pytest
from django.db import connection
from django.utils import timezone

from planning.jobs.execution import execute
from planning.models import Booking, Run, RunState
from planning.services.fleet.chargers import chargers_in_use
from planning.services.fleet.storage import store_fleet
from planning.services.plans.storage import save_plan
from planning.services.rules.rule_sets import default_rule_set
from planning.services.runs.supervisor import claim
from planning.services.workflows.publishing import publish
from routing.addresses.index import index_path
from routing.demo.days import made_up_day
from routing.editing.keeping import keep_plan
from routing.model.fleet import Base, Fleet, Subcontractor
from routing.model.place import Point
from routing.model.plan import Plan
from routing.model.rules import Rules
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from tests.addresses import load_addresses
from tests.factories import AWKWARD, DAY, FLEET, UTRECHT, ZWOLLE, engine_booking
from tests.replay import replayed

THREE_FIRMS = Fleet(
    (*FLEET.subcontractors, Subcontractor("S03", "Proeftaxi Breda", 1)),
    (
        FLEET.bases[0],
        replace(FLEET.bases[1], point=Point(52.70, 6.19)),
        Base("S03-1", "S03", Point(51.59, 4.78), ("car", "van")),
    ),
)


class Clock:
    def __init__(self):
        self.set("22:00", days=-1)

    def set(self, time, days=0):
        date = DAY + dt.timedelta(days)
        self.now = dt.datetime.combine(date, dt.time.fromisoformat(time), timezone.get_default_timezone())

    def advance(self, **period):
        self.now += dt.timedelta(**period)


@pytest.fixture
def clock(monkeypatch):
    """It stands at 22:00 on the evening before the service day, an hour after the cutoff."""
    clock = Clock()
    monkeypatch.setattr(timezone, "now", lambda: clock.now.astimezone(dt.UTC))
    return clock


@pytest.fixture
def register(tmp_path):
    """The made-up address register, where the web server finds it too."""
    load_addresses(tmp_path)
    yield
    index_path().unlink()


@pytest.fixture
def engine(transactional_db, monkeypatch):
    """Plans what is queued, on a thread. A real worker takes seconds to start, and as long again for each run."""
    monkeypatch.setattr(SearchSettings, "thread_count", 1)
    ended = threading.Event()

    def work():
        while not ended.wait(0.1):
            for run in Run.objects.planning().filter(state=RunState.QUEUED):
                if attempt := claim(run.pk):
                    execute(run.pk, attempt)
        connection.close()

    (thread := threading.Thread(target=work, daemon=True)).start()
    yield
    ended.set()
    Run.objects.unfinished().update(state=RunState.CANCELLED)
    thread.join()


@pytest.fixture
def plan_of(db, clock):
    """Publishes these bookings on the built-in map, placed one by one so that no search runs."""

    def make(bookings, rules=None):
        store_fleet(THREE_FIRMS)
        Booking.objects.bulk_create(map(Booking.from_engine, bookings))
        fleet = replace(THREE_FIRMS, chargers=chargers_in_use())
        plan, _ = keep_plan(Plan(DAY, (), {}, rules=rules or Rules()), bookings, fleet, open_map())
        return publish(save_plan(plan, bookings, rule_set_name=default_rule_set().name))

    return make


@pytest.fixture
def usual_plan_of(plan_of, clock):
    return lambda bookings: replayed((repr(bookings), clock.now), lambda: plan_of(bookings))


@pytest.fixture
def busy_day(usual_plan_of):
    return usual_plan_of([replace(booking, passenger=AWKWARD) for booking in made_up_day(DAY, 40, seed=1)])


@pytest.fixture
def quiet_day(usual_plan_of):
    """S01 has both routes. R0001 takes "out" from Utrecht to Zwolle at 10:00, and R0002 "back" at 20:00."""
    back = engine_booking("back", time=dt.time(20), origin=ZWOLLE, destination=UTRECHT)
    return usual_plan_of([engine_booking("out"), back])


@pytest.fixture
def round_trip(usual_plan_of):
    """R0001 of S01 takes "out" from Utrecht to Zwolle at 10:00, and "home" the other way at 11:30."""
    home = engine_booking("home", time=dt.time(11, 30), origin=ZWOLLE, destination=UTRECHT)
    return usual_plan_of([engine_booking("out"), home])
