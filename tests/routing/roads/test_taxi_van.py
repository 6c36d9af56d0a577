"""Which roads a taxi van may use, and for what."""

import datetime as dt

import pytest
from pytest import approx

from routing.model.travel import UNREACHABLE_S
from routing.roads.speeds_and_closures import RoadChanges
from tests.sketches import Sketch, at, leg, tags

WEST, EAST, MIDDLE = (-100, 0), (1100, 0), (500, 0)
STRAIGHT_M, ROUND_M = 1200, 5200
MONDAY = dt.date(2027, 3, 8)


def short_cut(way="", node=""):
    """A straight road whose middle piece, or its middle node, has these tags; and a way round that is 4 km longer."""
    sketch = Sketch()
    sketch.way(WEST, (0, 0), (400, 0))
    sketch.way((400, 0), MIDDLE, (600, 0), **tags(way))
    sketch.way((600, 0), (1000, 0), EAST)
    sketch.way((0, 0), (0, 2000), (1000, 2000), (1000, 0))
    sketch.node(MIDDLE, **tags(node))
    return sketch


def driven_and_paid_m(roads, origin=WEST, destination=EAST):
    [paid_m] = roads.travel([at(*origin), at(*destination)]).shortest_m([0], [1])
    return approx([leg(roads, origin, destination)[1], paid_m], abs=3)


@pytest.mark.parametrize(
    "way",
    [
        "motor_vehicle=destination",
        "access=private",
        "access=customers",
        "highway=track | tracktype=grade1",
        "highway=construction | construction=residential",
        "motor_vehicle:conditional=no @ (06:00-22:00)",
        "vehicle:conditional=no @ (Mo-Fr 07:00-09:00; PH off)",
    ],
)
def test_a_local_road_serves_its_own_doors_and_is_no_way_through(home, way):
    roads = short_cut(way).imported(home)
    assert driven_and_paid_m(roads) == driven_and_paid_m(roads, EAST, WEST).expected == [ROUND_M] * 2
    assert driven_and_paid_m(roads, WEST, (600, 0)) == [ROUND_M + 300] * 2  # a door at its far end is not on it
    for origin, destination in ((WEST, MIDDLE), (MIDDLE, EAST), (EAST, MIDDLE), (MIDDLE, WEST)):
        assert driven_and_paid_m(roads, origin, destination) == [600, 600]


@pytest.mark.parametrize(
    ("way", "node"),
    [
        ("maxheight=2.1 | tunnel=yes", ""),
        ("maxwidth=1.5", ""),
        ("taxi=no", ""),
        ("oneway=reversible", ""),
        ("", "barrier=height_restrictor | maxheight=1.9"),
        ("", "maxheight=2.3"),
        ("", "barrier=gate | locked=yes"),
        ("", "barrier=lift_gate | access=customers"),
        ("", "barrier=gate | motor_vehicle:conditional=no @ (08:00-17:00)"),
    ],
)
def test_a_van_goes_round_what_it_may_not_or_cannot_pass(home, way, node):
    assert driven_and_paid_m(short_cut(way, node).imported(home)) == [ROUND_M] * 2


@pytest.mark.parametrize(
    ("way", "node"),
    [
        ("motor_vehicle=no | taxi=yes", ""),
        ("maxheight=3.8 | hgv=no", ""),
        ("motor_vehicle:conditional=no @ (weight>7.5)", ""),
        ("motor_vehicle:conditional=no @ (23:00-06:00)", ""),
        ("", "barrier=height_restrictor | maxheight=3.2"),
        ("", "barrier=bollard | taxi=yes"),
    ],
)
def test_a_van_passes_what_binds_only_others(home, way, node):
    assert driven_and_paid_m(short_cut(way, node).imported(home)) == [STRAIGHT_M] * 2


@pytest.mark.parametrize(
    ("relation", "expected_m"),
    [("", ROUND_M), ("except=bus;taxi", STRAIGHT_M), ("type=restriction:hgv", STRAIGHT_M)],
)
def test_a_banned_turn_binds_unless_it_is_for_others(home, relation, expected_m):
    sketch = short_cut()
    sketch.restrict("no_straight_on", 1, (400, 0), 2, **tags(relation))
    assert driven_and_paid_m(sketch.imported(home)) == [expected_m] * 2


def test_a_destination_only_road_is_driven_at_its_own_speed(home):
    plain, limited = (short_cut(f"maxspeed=60 | {way}").imported(home) for way in ("", "access=destination"))
    assert leg(limited, WEST, MIDDLE) == leg(plain, WEST, MIDDLE)


def canal(drive, gate=""):
    """A drive of 400 m. The road 150 m beyond its end lies across a canal, whose bridge is 3 km away."""
    sketch = Sketch()
    sketch.way((-500, 0), (0, 0), (3000, 0), (3000, 550), (-500, 550))
    sketch.way((0, 0), (0, 20), (0, 400), **tags(drive))
    sketch.node((0, 20), **tags(gate))
    return sketch


@pytest.mark.parametrize(
    ("drive", "gate"),
    [
        ("highway=service | access=private", ""),
        ("highway=track | motor_vehicle=yes", ""),
        ("highway=service", "barrier=gate | access=private"),
    ],
)
def test_a_care_home_is_served_by_its_drive_and_not_from_across_the_canal(home, drive, gate):
    roads = canal(drive, gate).imported(home)
    assert driven_and_paid_m(roads, (-500, 0), (0, 400)) == [900, 900]
    assert driven_and_paid_m(roads, (0, 400), (-500, 0)) == [900, 900]
    assert roads.shapes([at(-500, 0), at(0, 400)])[0][-1] == at(0, 400)


def test_a_house_keeps_its_street_when_a_private_road_is_hardly_nearer(home):
    travel = canal("access=private").imported(home).travel([at(10, 25), at(10, 100), at(0, 9000)])
    assert travel.metres_to_road == approx([25, 10, float("inf")], abs=0.5)


def test_a_door_in_a_destination_zone_is_not_reached_over_private_ground(home):
    sketch = Sketch()
    sketch.way((0, 0), (2000, 0))
    sketch.way((2000, 0), (2000, 100), (0, 100), (-100, 100), access="destination")
    sketch.way((0, 0), (0, 100), access="private")
    roads = sketch.imported(home)
    assert driven_and_paid_m(roads, (0, 0), (-100, 100)) == [4200, 4200]
    assert driven_and_paid_m(roads, (-100, 100), (0, 0)) == [4200, 4200]


def island(**ferry):
    sketch = Sketch()
    sketch.way((-5000, 0), (0, 0))
    sketch.way((0, 0), (0, 100), oneway="reversible")
    sketch.way((0, 100), (0, 2000), (0, 4000), route="ferry", motor_vehicle="yes", name="Veer", **ferry)
    sketch.way((0, 4000), (0, 4100), oneway="reversible")
    sketch.way((0, 4100), (1000, 4100))
    return sketch


def test_an_island_is_reached_over_the_reversible_ramps_of_its_ferry(home):
    roads = island().imported(home)
    assert driven_and_paid_m(roads, (-1000, 0), (1000, 4100)) == [6100, 6100]
    assert driven_and_paid_m(roads, (1000, 4100), (-1000, 0)) == [6100, 6100]


def test_the_ferries_of_each_leg_are_named(home):
    travel = island().imported(home).travel([at(-1000, 0), at(-10, 0), at(1000, 4100), at(0, 9000)])
    assert travel.ferries([0, 0, 2, 2, 3], [1, 2, 0, 2, 0]) == [(), ("Veer",), ("Veer",), (), ()]
    assert short_cut().imported(home).travel([at(*WEST), at(*EAST)]).ferries([0], [1]) == [()]


def during(roads, first_hour):
    start = dt.datetime.combine(MONDAY, dt.time(first_hour))
    return roads.with_changes(RoadChanges(), roads.shut_during(start, start + dt.timedelta(hours=1)))


def test_a_ferry_is_shut_in_the_hours_that_lie_wholly_outside_its_own(home):
    roads = island(opening_hours="06:00-21:30").imported(home)
    sails = [leg(during(roads, hour), (-1000, 0), (1000, 4100))[0] < UNREACHABLE_S for hour in (5, 6, 21, 22)]
    assert sails == [False, True, True, False]


def test_a_night_closure_counts_at_night_only_and_never_for_paid_km(home):
    roads = short_cut("motor_vehicle:conditional=no @ (23:00-06:00)").imported(home)
    assert driven_and_paid_m(during(roads, 22)) == [STRAIGHT_M, STRAIGHT_M]
    assert driven_and_paid_m(during(roads, 23)) == [ROUND_M, STRAIGHT_M]
