import datetime as dt
from dataclasses import replace

import pytest

from planning.models import Base, ShareSettings, Subcontractor
from planning.services.fleet.shares import fix_share, fleet_for, shares_on, take_out
from planning.services.fleet.storage import store_fleet
from routing.errors import InputError
from routing.model import fleet as engine
from routing.model.place import Point
from tests.factories import DAY, UTRECHT, ZWOLLE, make_fleet, make_plan

pytestmark = pytest.mark.django_db


def before(days):
    return DAY - dt.timedelta(days)


def firm(code):
    return Subcontractor.objects.get(code=code)


def shares(date=DAY):
    return [(round(row.share, 4), row.source) for row in shares_on(date)]


@pytest.fixture
def history():
    """Three quarters of the paid km start in Utrecht, whoever drove them. The two days fill the horizon."""
    ShareSettings(pk=1, horizon_days=2).save()
    make_plan(before(2), routes=3)
    make_plan(before(1), routes=1, origin=ZWOLLE)


def add_third_firm(postcodes=()):
    base = engine.Base("S03-1", "S03", Point(51.4, 5.4), ("car",), frozenset(postcodes))
    store_fleet(engine.Fleet((engine.Subcontractor("S03", "Proeftaxi Eindhoven", 0.5),), (base,)))


def test_the_starting_share_holds_until_there_is_history():
    make_plan(before(1), published=False)
    make_plan(DAY)
    make_plan(before(91))
    assert shares() == [(0.5, "starting"), (0.5, "starting")]


def test_shares_follow_where_rides_were_picked_up(history):
    assert shares() == [(0.75, "history"), (0.25, "history")]
    assert fleet_for(DAY).shares == {"S01": 0.75, "S02": 0.25}


def test_the_horizon_is_a_setting(history):
    ShareSettings(pk=1, horizon_days=1).save()
    assert shares() == [(0.5, "starting"), (0.5, "history")]


def test_history_takes_over_from_the_starting_shares_in_step_with_its_days(history):
    ShareSettings(pk=1, horizon_days=10).save()
    assert shares() == [(0.55, "history"), (0.45, "history")]  # a fifth of the way from 0.5 to 0.75


def test_a_ride_without_a_postcode_counts_for_the_nearest_base(history):
    ShareSettings(pk=1, horizon_days=3).save()
    make_plan(before(3), routes=4, origin=replace(UTRECHT, postcode=""))
    assert shares() == [(0.875, "history"), (0.125, "history")]


def test_a_postcode_takes_its_history_to_another_firm(history):
    Base.objects.filter(code="S02-1").update(postcodes=[])
    add_third_firm(["8011"])
    assert shares() == [(0.45, "history"), (0.4, "starting"), (0.15, "history")]


def test_a_fixed_share_is_exact_and_a_day_out_is_spread_over_the_rest(history):
    add_third_firm()
    fix_share(firm("S03"), 0.6)
    assert shares() == [(0.3, "history"), (0.1, "history"), (0.6, "fixed")]
    take_out(firm("S02"), DAY)
    assert shares() == [(0.3333, "history"), (0, "out"), (0.6667, "fixed")]
    assert [firm.available for firm in fleet_for(DAY).subcontractors] == [True, False, True]
    assert shares(before(-1))[1][0] > 0


def test_shares_that_cannot_hold_are_refused_and_change_nothing():
    with pytest.raises(InputError, match="no subcontractor with a base"):
        fleet_for(DAY)
    make_fleet()
    fix_share(firm("S01"), 0.7)
    with pytest.raises(InputError, match="share_override: .* at most 30.00% is left"):
        fix_share(firm("S02"), 0.31)
    fix_share(firm("S01"), 0)
    with pytest.raises(InputError, match="all shares would be zero"):
        fix_share(firm("S02"), 0)
    with pytest.raises(InputError, match="no subcontractor would be left"):
        take_out(firm("S02"), DAY)
    assert shares() == [(0, "fixed"), (1, "starting")]
