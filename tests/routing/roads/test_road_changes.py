import json

import pytest

from routing.errors import InputError
from routing.model.travel import UNREACHABLE_S
from routing.roads.measured_speeds import read_measured_speeds
from routing.roads.speeds_and_closures import Hindrance, MeasuredSpeed, RoadChanges
from routing.roads.stretches import Stretch
from tests.sketches import Sketch, at, block, leg

WEST, EAST = (0, 0), (9000, 0)


def dyke(north=0, cut_at=()):
    """A dual carriageway of 9 km with a service road beside it, and a way round of 19 km."""
    sketch = Sketch()
    for corners in ([(500, 0), *cut_at, (8500, 0)], [(8500, 30), (500, 30)]):
        line = [(east, north + offset) for east, offset in corners]
        line = [WEST, *line, EAST] if line[0][0] < line[-1][0] else [EAST, *line, WEST]
        for ends in zip(line, line[1:], strict=False) if cut_at else [line]:
            sketch.way(*ends, highway="motorway", maxspeed="130", ref="A7", name="<b>Dijk")
    sketch.way(WEST, (500, -40), (6000, -40), highway="service")
    sketch.way(WEST, (0, 5000), (9000, 5000), EAST, highway="primary")
    return sketch


@pytest.fixture
def roads(home):
    return dyke().imported(home)


def test_a_click_picks_both_carriageways(roads):
    stretch = roads.stretch_at(at(4000, 5))
    assert (stretch.name, stretch.road_class, len(stretch.lines)) == ("A7 <b>Dijk", "motorway", 2)
    assert len(roads.stretch_at(at(4000, 5), both_carriageways=False).lines) == 1
    assert roads.stretch_at(at(4000, 2000)) is None


def test_a_click_from_far_out_means_the_bigger_road(roads):
    assert roads.stretch_at(at(4000, -45), reach_m=20).road_class == "service"
    assert roads.stretch_at(at(4000, -45), reach_m=1000).road_class == "motorway"


def test_a_closure_changes_driving_but_not_paid_km(roads):
    closed = roads.with_changes(RoadChanges([Hindrance(roads.stretch_at(at(4000, 0)))]))
    for ends in ((WEST, EAST), (EAST, WEST)):
        assert leg(closed, *ends)[1] == pytest.approx(19_000, abs=20)
        assert leg(roads, *ends)[1] == pytest.approx(9_000, abs=5)
    assert closed.travel([at(*WEST), at(*EAST)]).shortest_m([0], [1]) == 9000
    assert at(0, 5000) in closed.shapes([at(*WEST), at(*EAST)])[0]
    assert closed.legs_changed_from(roads, [(at(*WEST), at(*EAST)), (at(*WEST), at(0, 4000))]) == [True, False]


def test_a_stop_on_a_closed_street_cannot_be_reached(home):
    roads = block().imported(home)
    closed = roads.with_changes(RoadChanges([Hindrance(roads.stretch_at(at(500, 0)))]))
    assert leg(closed, (500, 0), (0, 500))[0] == leg(closed, (0, 500), (500, 0))[0] == UNREACHABLE_S


def test_a_stored_closure_holds_on_a_map_where_the_road_is_redrawn_and_split(home, roads):
    stretch = Stretch.from_geojson(json.loads(json.dumps(roads.stretch_at(at(4000, 0)).to_geojson())))
    newer = dyke(north=4, cut_at=[(3000, 0), (7000, 0)]).imported(home)
    assert newer.has_stretch(stretch)
    slowed = newer.with_changes(RoadChanges([Hindrance(stretch, kmh=36)]))
    assert leg(slowed, WEST, EAST)[0] == pytest.approx(900, abs=1)
    assert not block().imported(home).has_stretch(stretch)


def test_a_cap_drives_as_a_speed_limit_and_never_speeds_a_road_up(roads):
    def seconds(**caps):
        return leg(roads.with_changes(RoadChanges(speed_caps_kmh=caps)), WEST, EAST)[0]

    assert seconds(motorway=100) == pytest.approx(360, abs=1)  # nine tenths of the limit
    assert seconds(motorway=200) == seconds(primary=30) == seconds() == 277


def test_measured_speeds_replace_the_defaults_but_open_no_direction(home):
    roads = block(oneway="yes").imported(home)
    measured = roads.with_changes(RoadChanges(measured_speeds={1: MeasuredSpeed(72, 72), 99: MeasuredSpeed(5, 5)}))
    assert leg(measured, (0, 0), (1000, 0)) == (50, 1000)
    assert leg(measured, (1000, 0), (0, 0)) == leg(roads, (1000, 0), (0, 0))
    assert roads.count_ways(measured.changes.measured_speeds) == 1


@pytest.mark.parametrize("caps", [{"highway": 100}, {"motorway": 0}, {"motorway": float("nan")}, {"ferry": 5}])
def test_bad_caps_are_refused(caps):
    with pytest.raises(InputError, match=next(iter(caps))):
        RoadChanges(speed_caps_kmh=caps)


def test_the_speeds_file(tmp_path):
    path = tmp_path / "speeds.csv"
    path.write_text("Way ID;Snelheid;Richting\n12345678901;47,5;\n7;30;forward\n8;20;terug\n8;25;heen\n7;30;forward\n")
    assert read_measured_speeds(path) == {12345678901: (47.5, 47.5), 7: (30, None), 8: (25, 20)}


def test_every_bad_row_of_the_speeds_file_is_named(tmp_path):
    path = tmp_path / "speeds.csv"
    path.write_text("way_id,kmh,direction\n1,50,\n1,60,forward\n2,0,\nA7,50,\n3,50,north\n4,,\n")
    with pytest.raises(InputError) as refusal:
        read_measured_speeds(path)
    found = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert found == [(3, "way_id"), (4, "kmh"), (5, "way_id"), (6, "direction"), (7, "kmh")]
