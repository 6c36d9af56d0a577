"""Electric taxis and the other limits of real fleets, on a line where a km takes a minute."""

import datetime as dt
from dataclasses import replace

import pytest

from routing.errors import InputError
from routing.files.fleet import read_fleet
from routing.files.plan_parsing import plan_from_json
from routing.files.plans import plan_to_json
from routing.model.battery import Battery
from routing.model.booking import Aid
from routing.model.charger import Charger
from routing.model.plan import Cause, Mode, StopKind
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.review.battery import range_left_m
from routing.review.checker import check_plan
from tests.line_world import at_km, fleet_at, ride, searched, times

CAR = Battery(range_km=100, kwh_per_km=0.2, charge_kw=60)  # gains 5 km a minute
ELECTRIC = {"electric": {"car": CAR, "van": CAR}}
OUT_AND_BACK = [ride("A", "10:00", 0, 80)]


def with_chargers(*kms, kw=300):
    return replace(fleet_at(0), chargers=tuple(Charger(f"C{km}", at_km(km), kw) for km in kms))


def with_hours(*hours):
    fleet = fleet_at(*range(0, 20 * len(hours), 20))
    clocks = [[dt.time.fromisoformat(time) for time in pair] for pair in hours]
    bases = (
        replace(base, opens=opens, closes=closes) for base, (opens, closes) in zip(fleet.bases, clocks, strict=True)
    )
    return replace(fleet, bases=tuple(bases))


def faults(plan, bookings, fleet):
    return [fault.rule for fault in check_plan(plan, bookings, fleet)]


def test_a_route_within_its_range_does_not_charge():
    [route] = searched([ride("A", "10:00", 0, 50)], with_chargers(20), **ELECTRIC).routes
    assert times(route) == ["10:00 start", "10:00 pickup A", "10:50 dropoff A", "11:40 end"]


def test_a_charge_is_just_long_enough_to_get_home():
    plan = searched(OUT_AND_BACK, with_chargers(70), **ELECTRIC)
    assert times(plan.routes[0])[-2:] == ["11:30 charge", "12:57 end"]  # 5 minutes to plug in, and 12 for 60 km
    assert range_left_m(plan.routes[0], plan.rules) == pytest.approx([100_000, 100_000, 20_000, 10_000, 0])


def test_the_lesser_of_the_two_powers_counts():
    [route] = searched(OUT_AND_BACK, with_chargers(70, kw=30), **ELECTRIC).routes
    assert route.stops[-2].charge_s == 60 * (5 + 24)


def test_the_detour_to_a_charger_counts_against_time_and_range():
    [route] = searched(OUT_AND_BACK, with_chargers(90), **ELECTRIC).routes
    assert (route.driven_m, route.stops[-2].charge_s) == (180_000, 60 * (5 + 16))


def test_a_charge_is_lengthened_to_be_the_break():
    [route] = searched(OUT_AND_BACK, with_chargers(70), max_work_stretch_minutes=120, **ELECTRIC).routes
    assert times(route)[-3:] == ["11:20 dropoff A", "11:30 charge", "13:10 end"]


def test_winter_cuts_the_range():
    [route] = searched([ride("A", "10:00", 0, 50)], with_chargers(40), range_factor=0.8, **ELECTRIC).routes
    assert route.stops[-2].charge_s == 60 * (5 + 5)  # 20 km short, at 4 km a minute


@pytest.mark.parametrize("fleet", [with_chargers(), with_chargers(0, 120)])
def test_a_ride_that_no_electric_taxi_can_make_is_unplanned_for_that_reason(fleet):
    [entry] = searched([ride("A", "10:00", 0, 120)], fleet, **ELECTRIC).unplanned
    assert entry.cause == Cause.RANGE


@pytest.mark.parametrize(("to_km", "vehicle"), [(50, "van"), (80, "car")])
def test_in_a_mixed_fleet_the_electric_type_goes_first_unless_charging_costs_time(to_km, vehicle):
    [route] = searched([ride("A", "10:00", 0, to_km)], with_chargers(70), electric={"van": CAR}).routes
    assert route.vehicle == vehicle


def test_a_charge_that_waiting_hides_keeps_the_route_electric():
    bookings = [ride("A", "10:00", 0, 80), ride("B", "12:20", 80, 0)]
    [route] = searched(bookings, with_chargers(80), electric={"van": CAR}).routes
    assert (route.vehicle, route.stops[3].kind) == ("van", StopKind.CHARGE)


@pytest.mark.parametrize("mode", list(Mode))
def test_every_mode_charges_in_traffic_and_with_margins(mode):
    fleet = with_chargers(70)
    [route] = searched(OUT_AND_BACK, fleet, mode, traffic=STANDARD_TRAFFIC, on_time_target=0.98, **ELECTRIC).routes
    assert route.stops[-2].charger == fleet.chargers[0]
    assert route.stops[-2].drive_s > route.stops[-2].free_s


def test_a_plan_file_keeps_its_charges():
    plan = searched(OUT_AND_BACK, with_chargers(70), **ELECTRIC)
    assert plan_from_json(plan_to_json(plan), "plan.json") == plan


def test_the_checker_finds_a_flat_battery_and_a_charger_that_is_gone():
    plan = searched(OUT_AND_BACK, fleet := with_chargers(70), **ELECTRIC)
    assert faults(replace(plan, rules=replace(plan.rules, range_factor=0.95)), OUT_AND_BACK, fleet) == ["electric"]
    assert faults(plan, OUT_AND_BACK, with_chargers()) == ["charger"]
    assert faults(replace(plan, rules=replace(plan.rules, electric={})), OUT_AND_BACK, fleet) == ["charger"]


@pytest.mark.parametrize(
    ("electric", "key"),
    [
        ({"bus": CAR}, "electric.bus"),
        ({"car": {"range_km": 300}}, "electric.car"),
        ({"car": CAR._replace(range_km=0)}, "electric.car.range_km"),
        (3, "electric"),
    ],
)
def test_a_battery_that_cannot_be_right_is_refused_by_its_key(electric, key):
    with pytest.raises(InputError) as refusal:
        Rules(electric=electric)
    assert [problem.column for problem in refusal.value.problems] == [key]


@pytest.mark.parametrize(("time", "base"), [("06:00", "S2-1"), ("12:00", "S1-1"), ("23:30", "S2-1")])
def test_a_ride_goes_from_the_base_that_is_open(time, base):
    [route] = searched([ride("A", time, 0, 10)], with_hours(("08:00", "18:00"), ("05:00", "02:00"))).routes
    assert route.base == base


def test_a_route_waits_for_its_base_to_open():
    [route] = searched([ride("A", "08:00", 10, 20)], with_hours(("08:00", "18:00"))).routes
    assert times(route)[:2] == ["08:00 start", "08:10 pickup A"]


def test_a_ride_outside_all_opening_hours_is_unplanned_for_that_reason():
    [entry] = searched([ride("A", "17:50", 0, 30)], with_hours(("08:00", "18:00"))).unplanned
    assert entry.cause == Cause.CLOSED


def test_the_checker_holds_a_route_to_its_bases_hours():
    plan = searched(OUT_AND_BACK, fleet_at(0))
    assert faults(plan, OUT_AND_BACK, with_hours(("10:05", "12:00"))) == ["opening_hours", "opening_hours"]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [("6:00,01:00", (dt.time(6), dt.time(1))), ("00:00,23:59", (None, None)), (",24:00", (None, dt.time()))],
)
def test_opening_hours_are_read_on_the_service_day(tmp_path, cells, hours):
    (path := tmp_path / "fleet.csv").write_text(
        f"code,base,lat,lon,share,vehicles,opens,closes\nS,B,52,5,1,car,{cells}"
    )
    [base] = read_fleet(path, Rules()).bases
    assert (base.opens, base.closes) == hours


def test_a_base_that_closes_before_it_opens_is_refused(tmp_path):
    (path := tmp_path / "fleet.csv").write_text(
        "code,base,lat,lon,share,vehicles,opens,closes\nS,B,52,5,1,car,18:00,08:00"
    )
    with pytest.raises(InputError, match="row 2, closes: must be after"):
        read_fleet(path, Rules())


def test_the_last_wheelchair_in_gets_out_first():
    bookings = [ride("A", "10:00", 0, 60, aid=Aid.WHEELCHAIR), ride("B", "10:20", 20, 70, aid=Aid.SCOOTER)]
    free, ordered = (searched(bookings, wheelchairs_last_in_first_out=rule) for rule in (False, True))
    assert [stop.booking for stop in free.routes[0].stops] == ["", "A", "B", "A", "B", ""]
    assert [stop.booking for stop in ordered.routes[0].stops] == ["", "A", "B", "B", "A", ""]
    assert faults(replace(free, rules=ordered.rules), bookings, fleet_at(0)) == ["wheelchairs_last_in_first_out"]


@pytest.mark.parametrize(("allowance", "routes"), [(0, 2), (6, 1)])
def test_an_allowance_lets_short_rides_pool(allowance, routes):
    bookings = [ride("A", "10:00", 3, 7), ride("B", "10:03", 0, 7)]
    on_the_dot = {"pickup_early_minutes": 0, "pickup_late_minutes": 0}
    assert len(searched(bookings, ride_allowance_minutes=allowance, **on_the_dot).routes) == routes


@pytest.mark.parametrize(("cost", "routes"), [(0, 2), (60, 1)])
def test_a_cost_per_route_is_worth_some_waiting(cost, routes):
    bookings = [ride("A", "10:00", 0, 10), ride("B", "11:30", 0, 10)]
    assert len(searched(bookings, route_cost_minutes=cost).routes) == routes
