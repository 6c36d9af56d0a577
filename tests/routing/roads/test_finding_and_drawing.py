import pytest
from pytest import approx

from routing.errors import InputError
from routing.model.travel import UNREACHABLE_S
from routing.roads.speeds_and_closures import Hindrance, RoadChanges
from tests.sketches import Sketch, at, leg

EXITS = (0, 2000, 4000, 6000, 8000)
TILE_OF_THE_CORNER = {9: (131, 84), 15: (8419, 5411)}  # by zoom: the column and row in which at(0, 0) lies


@pytest.fixture
def roads(home):
    """A motorway with a parallel lane and five exits, each to a street that runs along 200 m south of it."""
    sketch, motorway = Sketch(), {"highway": "motorway", "ref": "A7;E22"}
    for west, east in zip(EXITS, EXITS[1:], strict=False):
        sketch.way((west, 0), (east, 0), **motorway)
        sketch.way((east, 30), (west, 30), name="Rijksweg", **motorway)
        sketch.way((west, -200), (east, -200), name="Proefstraat")
    sketch.way((2000, 0), (2100, -20), (3900, -20), (4000, 0), **motorway)
    for east in EXITS:
        sketch.way((east, 30), (east, 0), (east, -200), highway="unclassified")
    return sketch.imported(home)


def closed_between(roads, west, east, **options):
    stretches = roads.stretches_between(at(west, 10), at(east, 10), **options)
    return roads.with_changes(RoadChanges([Hindrance(stretch) for stretch in stretches]))


def test_a_road_is_closed_between_two_points_in_both_directions_with_its_parallel_lanes(roads):
    closed = closed_between(roads, 2500, 5500)
    street_s = leg(roads, (2000, -200), (2100, -200))[0] * 40
    for ends in (((2000, -200), (6000, -200)), ((6000, -200), (2000, -200))):
        assert leg(closed, *ends) == approx((street_s, 4000), rel=0.01)
    for ends in (((0, -200), (2000, -200)), ((8000, -200), (6000, -200))):
        assert leg(closed, *ends) == leg(roads, *ends)


def test_both_directions_are_closed_where_one_edge_of_a_carriageway_spans_both_points(home):
    sketch, motorway = Sketch(), {"highway": "motorway", "ref": "A7"}
    for west in range(0, 4000, 100):
        sketch.way((west, 0), (west + 100, 0), **motorway)
    sketch.way((4000, 30), (0, 30), **motorway)
    sketch.way((0, 0), (0, 30), (0, 500), (4000, 500), (4000, 30), (4000, 0))
    [stretch] = sketch.imported(home).stretches_between(at(1050, 0), at(1450, 0))
    assert [line[0] for line in stretch.lines] == [*(at(west, 0) for west in range(1000, 1500, 100)), at(4000, 30)]


def test_the_order_of_the_two_points_does_not_matter(roads):
    assert roads.stretches_between(at(500, 10), at(7500, 10)) == roads.stretches_between(at(7500, 10), at(500, 10))


def test_two_points_on_different_roads_are_refused(roads):
    with pytest.raises(InputError, match="not on one road"):
        roads.stretches_between(at(500, 10), at(5000, -200))


def test_a_road_that_was_looked_up_is_taken_even_where_another_is_nearer(roads):
    closed = closed_between(roads, 500, 1500, reach_m=300, road="proefstraat")
    assert leg(closed, (1000, -200), (3000, -200))[0] == UNREACHABLE_S


def test_a_click_takes_no_road_that_is_not_drawn_at_that_zoom(roads):
    assert [roads.stretch_at(at(1000, -200), 250, zoom=zoom).road_class for zoom in (10, 15)] == [
        "motorway",
        "residential",
    ]


@pytest.mark.parametrize(
    ("query", "labels"),
    [
        ("a 7", ["A7"]),
        ("E22", ["E22"]),
        ("proefstr", ["Proefstraat"]),
        ("Proefstraat Groningen", []),
        ("", []),
        ("?", []),
    ],
)
def test_a_road_is_found_by_its_number_or_name(roads, query, labels):
    assert list(dict.fromkeys(road.label for road in roads.names.find(query))) == labels


def test_a_town_narrows_the_search_for_a_street(roads):
    town = roads.names.find("Proefstraat")[0].town
    assert {road.town for road in roads.names.find(f"proefstraat, {town}")} == {town}


def test_a_tile_has_more_roads_and_names_the_further_in_it_is(roads):
    far, near = (roads.drawing.tile(zoom, *place) for zoom, place in TILE_OF_THE_CORNER.items())
    assert [name for name, _ in far["lines"]] == ["motorway"]
    assert [name for name, _ in near["lines"]] == ["residential", "unclassified", "motorway"]
    assert [label["text"] for label in far["labels"]] == ["A7"]


def test_a_corner_is_drawn_where_the_web_projection_puts_it(roads):
    # 52 N, 5 E is at pixel 4,310,812.4 by 2,770,883.8 of a world that is 8,388,608 wide.
    [_, (_, [exit_road, *_]), _] = roads.drawing.tile(15, *TILE_OF_THE_CORNER[15])["lines"]
    assert exit_road[-2:] == approx([2 * (4_310_812.4 % 512), 2 * (2_770_883.8 % 512)], abs=1)


def test_a_tile_outside_the_map_is_empty(roads):
    assert roads.drawing.tile(15, -5, 10**5) | {"steps": 0} == {"steps": 0, "lines": [], "labels": []}
