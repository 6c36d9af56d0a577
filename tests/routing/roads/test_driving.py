import pytest
from pytest import approx

from routing.model.place import Point
from routing.model.travel import UNREACHABLE_S
from routing.roads.store import open_map
from tests.sketches import Sketch, at, block, leg


def metres(roads, origin, destination):
    return approx(leg(roads, origin, destination)[1], rel=0.002, abs=1)


def island(offshore_m, **ferry):
    """A mainland street, and a shorter one to the north of it."""
    sketch = Sketch()
    sketch.way((0, 0), (5000, 0))
    sketch.way((0, offshore_m), (1000, offshore_m))
    if ferry:
        sketch.way((0, 0), (0, offshore_m), route="ferry", **ferry)
    return sketch


def test_schiermonnikoog_is_left_by_ferry():
    roads, stops = open_map(), [Point(53.4799, 6.1681), Point(53.2194, 6.5665)]
    assert 75 * 60 < roads.travel(stops).legs([0], [1])[0][0] < 150 * 60  # 45 minutes afloat, then 40 km
    assert roads.shapes(stops)[0][0].lat > 53.46


@pytest.mark.parametrize("sketch", [island(5000), island(1500), island(300, foot="yes")], ids=["far", "near", "foot"])
def test_an_island_without_a_car_ferry_is_not_moved_to_the_mainland(home, sketch):
    offshore = max(north for _, north in sketch.nodes)
    travel = sketch.imported(home).travel([at(500, offshore + 10), at(500, 10)])
    assert travel.on_road.tolist() == [False, True]
    assert travel.seconds([0, 1], [0, 1]).tolist() == [[UNREACHABLE_S, UNREACHABLE_S], [UNREACHABLE_S, 0]]


def test_a_cut_off_car_park_is_passed_over(home):
    sketch = block()
    sketch.way((400, 50), (600, 50), highway="service")
    sketch.way((0, 0), (300, 45), highway="service", oneway="yes")  # a way in, but none out
    roads = sketch.imported(home)
    for house, east in (((500, 40), 500), ((290, 40), 290)):
        assert metres(roads, house, (900, 0)) == metres(roads, (900, 0), house).expected == 900 - east


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "motorway"},
        {"highway": "motorway_link"},
        {"tunnel": "yes"},
        {"highway": "primary", "motorroad": "yes"},
    ],
)
def test_a_house_belongs_to_its_street(home, tags):
    sketch = block()
    sketch.way((0, 0), (0, 80), (1000, 80), (1000, 0), **tags)
    [shape] = sketch.imported(home).shapes([at(500, 60), at(400, 0)])
    assert shape == [approx(at(500, 0), abs=1e-6), approx(at(400, 0), abs=1e-6)]


def river(**ferry):
    """Two banks 300 m apart, with a bridge 15 km upstream."""
    sketch = Sketch()
    sketch.way((0, 0), (15_000, 0), (15_000, 300), (0, 300), highway="primary")
    sketch.way((0, 0), (0, 150), (0, 300), route="ferry", **ferry)
    return sketch


def test_a_ferry_takes_its_tagged_time(home):
    seconds, length = leg(island(4000, motorcar="yes", duration="00:20").imported(home), (0, 0), (0, 4000))
    assert (seconds, length) == (25 * 60, 4000)  # with five minutes' wait


@pytest.mark.parametrize("tags", [{"motor_vehicle": "yes", "foot": "yes"}, {"ferry": "tertiary"}, {}])
def test_a_river_ferry_that_saves_30_km_is_used(home, tags):
    assert leg(river(duration="3", **tags).imported(home), (0, 0), (0, 300)) == (8 * 60, 300)


@pytest.mark.parametrize("tags", [{"foot": "yes", "duration": "3"}, {"motor_vehicle": "no"}, {"ferry": "footway"}, {}])
def test_a_ferry_that_may_not_take_cars_is_no_short_cut(home, tags):
    roads = river(**tags).imported(home)
    assert metres(roads, (0, 0), (0, 300)) == 30_300
    assert roads.travel([at(0, 0), at(0, 300)]).shortest_m([0], [1])[0] > 30_000


def test_a_ferry_with_no_tags_serves_an_island_that_has_nothing_else(home):
    assert metres(island(4000, name="Veer").imported(home), (0, 0), (500, 4000)) == 4500


def test_a_roundabout_is_one_way(home):
    roads = block(100, junction="roundabout").imported(home)
    assert (metres(roads, (0, 0), (100, 0)), metres(roads, (100, 0), (0, 0))) == (100, 300)


def test_oneway_minus_one_runs_against_the_way(home):
    roads = block(100, oneway="-1").imported(home)
    assert (metres(roads, (0, 0), (100, 0)), metres(roads, (100, 0), (0, 0))) == (300, 100)


@pytest.mark.parametrize(
    ("kind", "to_way", "tags", "expected"),
    [
        ("no_left_turn", 2, {}, 3000),
        ("only_straight_on", 5, {}, 3000),
        ("no_left_turn", 2, {"except": "bicycle;motorcar"}, 1000),
    ],
)
def test_a_banned_turn_at_a_node_forces_a_detour(home, kind, to_way, tags, expected):
    sketch = block()
    sketch.way((1000, 0), (4000, 0))
    sketch.restrict(kind, 1, (1000, 0), to_way, **tags)
    roads = sketch.imported(home)
    assert metres(roads, (500, 0), (1000, 500)) == expected
    assert metres(roads, (1000, 500), (500, 0)) == 1000
    assert metres(roads, (1500, 0), (1000, 500)) == 1000  # the same street, entered from the other side


@pytest.mark.parametrize("link", [[(1000, 0), (1000, 20)], [(1000, 0), (1000, 10), (1000, 20)]], ids=["one", "two"])
def test_a_banned_u_turn_by_way_of_a_link_forces_a_detour(home, link):
    sketch = Sketch()
    eastward, westward = sketch.way((0, 0), (1000, 0), oneway="yes"), sketch.way((1000, 20), (0, 20), oneway="yes")
    sketch.way((1000, 0), (2000, 0), (2000, 20), (1000, 20), oneway="yes")
    sketch.way((0, 20), (0, 0), oneway="yes")
    sketch.way((1000, 0), (1000, -3000))
    sketch.restrict("no_u_turn", eastward, [sketch.way(*ends) for ends in zip(link, link[1:], strict=False)], westward)
    roads = sketch.imported(home)
    assert metres(roads, (500, 0), (500, 20)) == 3020
    assert metres(roads, (1000, -100), (500, 20)) == 620  # the side street may still use the link


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"barrier": "bollard"}, 3800),
        ({"barrier": "gate", "access": "private"}, 3800),
        ({"barrier": "gate"}, 200),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, 200),
    ],
)
def test_a_shut_barrier_forces_a_detour(home, tags, expected):
    sketch = Sketch()
    sketch.way((0, 0), (500, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0))
    sketch.node((500, 0), **tags)
    assert metres(sketch.imported(home), (400, 0), (600, 0)) == expected


def test_a_stop_behind_on_a_one_way_street_is_once_round_the_block(home):
    roads = block(oneway="yes").imported(home)
    assert metres(roads, (400, 5), (600, 5)) == 200
    assert metres(roads, (600, 5), (400, 5)) == 3800
    assert leg(roads, (400, 5), (400, 5)) == (0, 0)
    [shape] = roads.shapes([at(600, 5), at(400, 5)])
    assert shape[1:-1] == [at(1000, 0), at(1000, 1000), at(0, 1000), at(0, 0)]


def test_a_point_over_2_km_from_a_road_is_refused(home):
    points = [at(500, -1990), at(500, -2010), Point(0, 0), Point(90, 180), Point(float("nan"), 5)]
    assert block().imported(home).travel(points).on_road.tolist() == [True, False, False, False, False]


def test_an_estate_behind_a_closed_road_is_served_at_its_gate(home):
    sketch = block()
    sketch.way((0, 0), (0, -400), access="no")
    sketch.way((0, -400), (300, -400))
    assert metres(sketch.imported(home), (200, -410), (500, 0)) == 300
