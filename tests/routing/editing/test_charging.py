"""A car goes 100 km on a battery, and a minute of charging gains it 5 km, after 5 minutes of plugging in."""

import datetime as dt
import random
from dataclasses import replace

import pytest

from routing.editing import by_hand
from routing.model.battery import Battery
from routing.model.booking import Aid
from routing.model.charger import Charger
from routing.model.plan import Cause
from routing.review.battery import range_left_m
from tests.line_world import at_km, editor_of, fleet_at, kept, moment, planned, ride, times

BATTERY = Battery(range_km=100, kwh_per_km=0.2, charge_kw=60)
ELECTRIC = {"electric": {"car": BATTERY, "van": BATTERY}}
OUT = ride("out", "10:00", 0, 70)


def with_chargers(*kms, bases=(0,), **options):
    return replace(fleet_at(*bases, **options), chargers=tuple(Charger(f"at {km}", at_km(km), 150) for km in kms))


def charges(plan):
    return [(stop.charger.id, stop.charge_s // 60) for route in plan.routes for stop in route.stops if stop.charger]


def test_a_late_booking_charges_on_its_way_home_for_as_long_as_it_must():
    plan = planned([OUT], with_chargers(60, 90), **ELECTRIC)
    assert charges(plan) == [("at 60", 13)]  # 40 km short
    assert range_left_m(plan.routes[0], plan.rules)[-1] == 0


def test_a_charge_is_made_long_enough_to_be_the_break():
    plan = planned([OUT], with_chargers(60), max_work_stretch_minutes=100, **ELECTRIC)
    assert (charges(plan), [stop for stop in times(plan.routes[0]) if "break" in stop]) == ([("at 60", 30)], [])


def test_a_ride_that_needs_two_charges_gets_them():
    plan = planned([ride("back", "10:00", 90, 0)], with_chargers(90, 0, bases=(60,)), **ELECTRIC)
    assert [name for name, _minutes in charges(plan)] == ["at 90", "at 0"]


def test_a_ride_beyond_any_battery_is_unplanned_or_goes_on_fuel():
    far = [ride("far", "10:00", 0, 120)]
    assert planned(far, with_chargers(60), **ELECTRIC).unplanned[0].cause == Cause.RANGE
    assert planned(far, with_chargers(60), electric={"car": BATTERY}).routes[0].vehicle == "van"


def test_where_both_do_as_well_the_electric_type_goes():
    bookings = [ride("near", "10:00", 0, 30), ride("far", "20:00", 0, 70)]
    plan = planned(bookings, with_chargers(60), electric={"van": BATTERY})
    assert [route.vehicle for route in plan.routes] == ["van", "car"]


def test_a_cancellation_takes_away_the_charge_that_it_needed():
    fleet, short = with_chargers(60), ride("short", "10:00", 0, 20)
    plan = planned([OUT, short], fleet, **ELECTRIC)
    assert (len(plan.routes), len(charges(plan)), charges(kept(plan, [short], fleet))) == (1, 1, [])


def test_a_plan_with_charges_is_kept_as_it_is():
    plan = planned([OUT], with_chargers(60), **ELECTRIC)
    assert kept(plan, [OUT], with_chargers(60, 65)) == plan


def test_a_charger_that_goes_is_replaced():
    plan = planned([OUT], with_chargers(60), **ELECTRIC)
    assert [name for name, _minutes in charges(kept(plan, [OUT], with_chargers(75)))] == ["at 75"]


@pytest.mark.parametrize("now", ["11:15", "11:25"], ids=["on its way there", "plugged in"])
def test_a_ride_is_added_after_a_charge_that_has_begun(now):
    fleet = with_chargers(60, 30)
    plan = planned([OUT], with_chargers(60), **ELECTRIC)
    (route,) = kept(plan, [OUT, ride("home", "11:45", 50, 0)], fleet, now=now).routes
    assert times(route)[3:5] == ["11:20 charge", "11:43 pickup home"]
    assert route.stops[4].drive_m == 10_000


def test_a_move_beyond_the_battery_says_how_many_km_it_is_short():
    fleet, bookings = with_chargers(), [ride("a", "10:00", 0, 40), ride("b", "12:00", 0, 40)]
    change = by_hand.move(editor_of(planned(bookings, fleet, **ELECTRIC), bookings, fleet), "b", "R0001")
    assert [(fault.rule, fault.excess) for fault in change.violations] == [("electric", 60)]


def test_a_late_booking_goes_to_the_base_that_is_open():
    fleet = fleet_at(0, 30)
    fleet = replace(fleet, bases=(replace(fleet.bases[0], opens=dt.time(11)), fleet.bases[1]))
    assert planned([OUT], fleet).routes[0].base == "S2-1"


def test_the_last_wheelchair_in_is_the_first_out():
    bookings = [ride("a", "10:00", 0, 50, aid=Aid.WHEELCHAIR), ride("b", "10:10", 10, 55, aid=Aid.WHEELCHAIR)]
    (route,) = planned(bookings, fleet_at(0), wheelchairs_last_in_first_out=True).routes
    assert [stop.booking for stop in route.stops if stop.booking] == ["a", "b", "b", "a"]


def test_a_cost_per_route_makes_a_late_booking_wait_in_another_route():
    bookings = [ride("a", "10:00", 0, 10), ride("b", "11:00", 0, 10)]
    counts = [len(planned(bookings, fleet_at(0), route_cost_minutes=cost).routes) for cost in (0, 60)]
    assert counts == [2, 1]


@pytest.mark.parametrize("seed", range(2))
def test_an_electric_day_that_keeps_changing_keeps_every_rule_and_its_past(seed):
    """`keep_plan` holds every result against the checker."""
    chance, fleet = random.Random(seed), with_chargers(5, 35, 60, 85, bases=(10, 80))

    def random_ride(key):
        return ride(key, f"{chance.randint(8, 15):02}:{chance.randint(0, 59):02}", *chance.sample(range(100), 2))

    bookings = [random_ride(f"B{number}") for number in range(12)]
    plan = planned(bookings, fleet, max_work_stretch_minutes=200, **ELECTRIC)
    assert charges(plan)
    for hour in range(8, 15, 2):
        now = moment(clock := f"{hour:02}:{chance.randint(0, 59):02}")
        waiting = [s.booking for route in plan.routes for s in route.stops if s.kind == "pickup" and s.time >= now]
        dropped = chance.choice(waiting or [""])
        bookings = [booking for booking in [*bookings, random_ride(f"L{hour}")] if booking.id != dropped]
        earlier, plan = {route.id: route.stops for route in plan.routes}, kept(plan, bookings, fleet, now=clock)
        for route in plan.routes:
            before = earlier.get(route.id, ())
            assert [stop for stop in route.stops if stop.time < now] == [stop for stop in before if stop.time < now]
