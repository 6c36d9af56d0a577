import datetime as dt

import pytest

from planning.models import Event, Run, RunKind, User
from planning.services.demo import history
from planning.services.demo.driving import keep_driving
from planning.services.fleet.storage import store_fleet
from routing.demo.fleet import made_up_fleet
from routing.search.settings import SearchSettings
from tests.factories import DAY


@pytest.mark.parametrize(("time", "days"), [("13:00", 0), ("01:30", 1)])
def test_the_demo_has_a_made_up_day_under_way_at_any_hour(db, clock, client_of, monkeypatch, time, days):
    monkeypatch.setattr(history, "RIDES_BY_WEEKDAY", [40] * 7)
    monkeypatch.setattr(history, "SEARCH", SearchSettings(moves=200, threads=1))
    clock.set(time, days)
    store_fleet(made_up_fleet())
    Run.objects.create(kind=RunKind.DEMO_HISTORY, service_day=DAY, settings={"under_way": str(DAY)}, search_s=0)
    history.plan_history(DAY + dt.timedelta(days=1), days=1)
    so_far = Event.objects.count()
    assert set(Event.objects.values_list("source", "state")) == {("demo", "applied")}
    assert "With made-up times" in client_of("manager").get("/reports/punctuality/").text

    clock.advance(hours=2)
    keep_driving()
    assert Event.objects.count() == so_far, "the demo is not being served"
    User.objects.create(username="demo", role="planner", is_demo=True)
    keep_driving()
    assert Event.objects.count() > so_far
