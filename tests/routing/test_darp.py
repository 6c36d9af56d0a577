import json
import random

import pytest
from django.core.management import CommandError, call_command

from benchmarks.darp import checked_distance
from routing.darp import Instance, Node, solve_instance
from routing.search.settings import SearchSettings

# On a line from the depot. Requests 1 and 2 share the way to x = 10 only if the vehicle holds two.
INSTANCE = """{vehicles} {count} 480 {capacity} 30
0 0 0 0 0 0 480
1 2 0 1 1 0 {latest}
2 3 0 1 1 0 {latest}
3 9 0 1 -1 0 1440
4 10 0 1 -1 0 1440
"""
END_DEPOT = "5 0 0 0 0 0 480\n"


def solve(tmp_path, text):
    (tmp_path / "instance.txt").write_text(text)
    call_command("solve_darp", tmp_path / "instance.txt", "--moves", "5000", "--out", tmp_path / "out.json")
    return json.loads((tmp_path / "out.json").read_text())


@pytest.mark.parametrize(("count", "end"), [(2, END_DEPOT), (4, "")])
@pytest.mark.parametrize(("capacity", "distance"), [(2, 20), (1, 32)])
def test_both_layouts_are_solved_to_the_optimum(tmp_path, count, end, capacity, distance):
    answer = solve(tmp_path, INSTANCE.format(vehicles=1, count=count, capacity=capacity, latest=1440) + end)
    assert answer["distance"] == pytest.approx(distance)
    assert [sorted(route) for route in answer["routes"]] == [[1, 2, 3, 4]]


def test_a_request_with_no_place_is_named(tmp_path):
    assert len(solve(tmp_path, INSTANCE.format(vehicles=2, count=4, capacity=1, latest=5))["routes"]) == 2
    with pytest.raises(CommandError, match=r"No place was found for request\(s\) [12]\."):
        solve(tmp_path, INSTANCE.format(vehicles=1, count=4, capacity=1, latest=5))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("2 3 0 1", "2 x 0 1", "row 4: must hold 7"), ("1 4 480", "1 9 480", "row 1: the header counts 9")],
)
def test_a_bad_file_is_refused_by_row(tmp_path, old, new, message):
    with pytest.raises(CommandError, match=f"instance.txt, {message}"):
        solve(tmp_path, INSTANCE.format(vehicles=1, count=4, capacity=2, latest=1440).replace(old, new))


def made_up_city(requests=48, vehicles=4):
    """Short rides with one half-hour window each, and so few vehicles that the routes are long."""
    draw, pickups, dropoffs = random.Random(1), [], []
    for number in range(1, requests + 1):
        opens = draw.uniform(60, 480)
        windows = [(opens, opens + 30), (0, 1440)][:: draw.choice([1, -1])]
        for nodes, first, load, window in zip((pickups, dropoffs), (0, requests), (1, -1), windows, strict=True):
            nodes.append(Node(first + number, draw.uniform(-9, 9), draw.uniform(-9, 9), 5, load, *window))
    depot = Node(0, 0, 0, 0, 0, 0, 1440)
    return Instance(vehicles, 480, 6, 60, depot, depot, (*pickups, *dropoffs))


def test_long_routes_hold_the_rules_and_are_the_same_on_any_number_of_threads():
    city = made_up_city()
    one, other = (solve_instance(city, SearchSettings(moves=500_000, threads=threads)) for threads in (1, 3))
    assert other == one
    assert checked_distance(city, one.routes) == pytest.approx(one.distance)
