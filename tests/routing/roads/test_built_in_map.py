import numpy as np
import pytest

from routing.model.place import Point
from routing.model.travel import UNREACHABLE_S
from routing.roads import background
from routing.roads.built_in import facts
from routing.roads.speeds_and_closures import Hindrance, RoadChanges
from routing.roads.store import list_maps, open_map

TOWNS = {place.name: place.point for place in reversed(facts.places())}


def test_it_is_called_approximate():
    assert open_map().stamp == open_map("built-in").stamp == list_maps()[0]
    assert open_map().stamp.approximate


def test_all_land_and_every_place_is_connected():
    anywhere = np.random.default_rng(0).uniform((50.7, 3.3), (53.6, 7.3), (8000, 2))
    points = [*(place.point for place in facts.places()), *(Point(*p) for p in anywhere[facts.on_land(*anywhere.T)])]
    travel, everywhere = open_map().travel(points), range(len(points))
    assert travel.seconds([0], everywhere).max() < UNREACHABLE_S
    assert travel.seconds(everywhere, [0]).max() < UNREACHABLE_S


@pytest.mark.parametrize(
    "water",
    [(52.85, 5.3), (52.55, 5.2), (53.2, 5.2), (51.39, 3.72), (51.58, 3.95), (51.77, 4.22), (52.39, 5.7)],
    ids=["IJsselmeer", "Markermeer", "Waddenzee", "Westerschelde", "Oosterschelde", "Haringvliet", "Veluwemeer"],
)
def test_the_large_waters_are_not_land(water):
    assert not facts.on_land(*water)


def test_only_the_listed_crossings_and_ferries_span_water():
    network = open_map().network
    segment, edge = network.grid.segment, network.grid.edge
    fraction = np.linspace(0, 1, 11)[:, None]
    lat, lon = ((axis[segment] * (1 - fraction) + axis[segment + 1] * fraction) / 1e7 for axis in network.shapes[:2])
    wet = np.ones(lat.shape, bool)
    for north, east in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):  # clipping a corner of the shore by 100 m is not
        wet[wet] = ~facts.on_land(lat[wet] + north * 0.001, lon[wet] + east * 0.0015)
    names = network.names.tobytes().decode().split("\0")
    afloat = {names[name] for name in network.edges.name[edge[wet.any(axis=0)]]}
    assert {"Afsluitdijk", "Zeelandbrug"} <= afloat
    assert afloat <= {corridor.name for corridor in facts.corridors() if corridor.kind in ("crossing", "ferry")}


def test_closing_the_afsluitdijk_sends_traffic_round_the_lake():
    roads, ends = open_map(), [TOWNS["Den Helder"], TOWNS["Harlingen"]]
    dyke = roads.stretch_at(Point(53.0, 5.18), reach_m=2000)
    closed = roads.with_changes(RoadChanges([Hindrance(dyke)]))
    open_km, closed_km = (state.travel(ends).legs([0], [1])[1][0] / 1000 for state in (roads, closed))
    assert dyke.name == "Afsluitdijk"
    assert open_km < 80 and closed_km > 170


def test_the_background_has_land_roads_and_towns():
    assert background.land()["features"][0]["geometry"]["type"] == "MultiPolygon"
    assert "A2" in {feature["properties"]["name"] for feature in background.main_roads()["features"]}
    cities = {feature["properties"]["name"]: feature["geometry"] for feature in background.towns(300_000)["features"]}
    assert set(cities) == {"Amsterdam", "Rotterdam", "Den Haag", "Utrecht"}
    assert cities["Utrecht"]["coordinates"] == pytest.approx([5.12, 52.09], abs=0.02)
