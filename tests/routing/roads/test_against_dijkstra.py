"""Random towns, with one-way streets, loops, parallel roads and turn restrictions, against a plain search."""

import copy
import heapq
import itertools
import math
import random

import numpy as np
import pytest

from routing.model.bounds import metres_between
from routing.model.travel import UNREACHABLE_S
from routing.roads import travel as travel_module
from routing.roads.graph.costs import CENTISECOND, part_of
from routing.roads.graph.weights import weigh
from routing.roads.network import drive_costs
from routing.roads.snapping import snap
from routing.roads.speeds_and_closures import Hindrance, MeasuredSpeed, RoadChanges, changed_seconds
from tests.sketches import Sketch, at

SPACING_M = 300


class Town:
    """Each way is one edge, so way w is edge w - 1. A drive is (edge, 0) along it or (edge, 1) against it."""

    def __init__(self, seed, size):
        self.random, self.size, self.sketch = random.Random(seed), size, Sketch()
        self.ends, self.lines, self.banned = {}, [], set()
        for x, y in itertools.product(range(size), repeat=2):
            for east, north, chance in ((1, 0, 0.85), (0, 1, 0.85), (1, 0, 0.1), (1, 1, 0.1), (0, 0, 0.05)):
                if x + east < size and y + north < size and self.random.random() < chance:
                    self.add_road((x * SPACING_M, y * SPACING_M), ((x + east) * SPACING_M, (y + north) * SPACING_M))
        for _ in range(size * size // 2):
            self.add_restriction()
        self.beginnings = {drives[:length] for drives in self.banned for length in range(1, len(drives))}

    def add_road(self, tail, head):
        bends = [
            tuple((a + b) / 2 + self.random.uniform(-90, 90) for a, b in zip(tail, head, strict=True)) for _ in "ab"
        ]
        oneway = self.random.choice(["no", "no", "no", "yes", "-1"])
        highway = self.random.choice(["residential", "tertiary", "primary"])
        edge = self.sketch.way(tail, *bends, head, highway=highway, oneway=oneway) - 1
        self.lines.append([tail, *bends, head])
        if oneway != "-1":
            self.ends[edge, 0] = tail, head
        if oneway != "yes":
            self.ends[edge, 1] = head, tail

    def leaving(self, junction):
        return [drive for drive, (tail, _) in self.ends.items() if tail == junction]

    def add_restriction(self):
        path = [self.random.choice(list(self.ends))]
        for _ in range(self.random.choice([1, 1, 2, 3])):
            path.append(self.random.choice(self.leaving(self.ends[path[-1]][1]) or [path[-1]]))
        junctions = [self.ends[path[0]][0], *(self.ends[drive][1] for drive in path)]
        if len(set(junctions)) < len(junctions):  # its ways could then be read in another direction too
            return
        only, ways = self.random.random() < 0.25, [edge + 1 for edge, _ in path]
        self.sketch.restrict(
            "only_left_turn" if only else "no_left_turn", ways[0], ways[1:-1] or junctions[1], ways[-1]
        )
        for step in range(1, len(path)):
            self.banned |= {
                (*path[:step], other) for other in self.leaving(junctions[step]) if only and other != path[step]
            }
        self.banned |= set() if only else {tuple(path)}

    def next_drives(self, junction, history):
        endings = [history[skipped:] for skipped in range(len(history))]
        drives = [drive for drive in self.leaving(junction) if all((*end, drive) not in self.banned for end in endings)]
        begun = max(map(len, self.beginnings.intersection(endings)), default=0)
        if begun > 1 or (begun and len(drives) > 1):  # no turning round within a restriction
            return [drive for drive in drives if drive != (history[-1][0], 1 - history[-1][1])]
        return drives

    def points(self, count):
        span = (self.size - 1) * SPACING_M
        anywhere = [(self.random.uniform(0, span), self.random.uniform(0, span)) for _ in range(count)]
        beside = [(east + 25, north) for east, north in anywhere[:6]]  # often on the same edge
        return [
            at(*position) for position in (*anywhere, *beside, anywhere[0], *(line[0] for line in self.lines[:30:5]))
        ]


def plain_costs(town, costs, positions, source):
    """Dijkstra from one position to all, over states that remember the last three drives."""

    def place(point):
        edge, fraction = int(positions.edge[point]), positions.fraction[point]
        if fraction in (0, 1):
            return town.lines[edge][-int(fraction)], {}
        along = part_of(costs[2 * edge : 2 * edge + 2], np.array([fraction, 1 - fraction]))
        return None, {(edge, side): along[side] for side in (0, 1) if along[side] < math.inf}

    def cost_of(drive):
        return costs[2 * drive[0] + drive[1]]

    junction, behind = place(source)
    queue = [(cost_of(drive) - cost, town.ends[drive][1], (drive,)) for drive, cost in behind.items()]
    queue = sorted(queue) or ([(0, junction, ())] if junction else [])
    settled, at_junction, entering = set(), {}, {}
    while queue:
        cost, junction, history = heapq.heappop(queue)
        if history not in settled and cost < math.inf:
            settled.add(history)
            at_junction.setdefault(junction, cost)
            for drive in town.next_drives(junction, history):
                entering.setdefault(drive, cost)
                heapq.heappush(queue, (cost + cost_of(drive), town.ends[drive][1], (*history[-2:], drive)))

    for junction, ahead in map(place, range(len(positions.edge))):
        options = [entering.get(drive, math.inf) + cost for drive, cost in ahead.items()]
        options += [cost - behind[drive] for drive, cost in ahead.items() if behind.get(drive, math.inf) <= cost]
        yield min([at_junction.get(junction, math.inf), *options])


def seconds_and_metres(costs):
    reachable = np.isfinite(costs)
    centiseconds, decimetres = np.divmod(np.where(reachable, costs, 0), CENTISECOND)
    return np.where(reachable, np.ceil(centiseconds / 100), UNREACHABLE_S), np.rint(decimetres / 10)


def random_changes(town, roads):
    stretches = [roads.stretch_at(at(*line[1]), 5) for line in town.random.sample(town.lines, 4)]
    ways = town.random.sample(range(1, len(town.lines) + 1), 4)
    return RoadChanges(
        [Hindrance(stretch, town.random.choice([None, None, 5])) for stretch in stretches],
        town.random.choice([{}, {"primary": 30}]),
        {way: MeasuredSpeed(town.random.uniform(5, 130), town.random.choice([None, 90])) for way in ways},
    )


@pytest.mark.parametrize("seed", range(8))
def test_every_answer_equals_dijkstra(home, seed):
    town = Town(seed, size=4 + seed % 4)
    imported, points = town.sketch.imported(home), town.points(10)
    roads = imported.with_changes(random_changes(town, imported)) if seed % 3 == 0 else imported
    positions, travel, everywhere = snap(roads.network, points), roads.travel(points), range(len(points))
    fastest, shortest = (
        np.array([list(plain_costs(town, weights.drive, positions, source)) for source in everywhere])
        for weights in (roads.network.fastest, imported.network.shortest)
    )
    assert travel.on_road.all()
    assert np.isfinite(shortest).all()
    seconds, metres = seconds_and_metres(fastest)
    origins, destinations = np.indices(seconds.shape).reshape(2, -1)

    np.testing.assert_array_equal(travel.seconds(everywhere, everywhere), seconds)
    np.testing.assert_array_equal(travel.seconds_and_metres(everywhere, everywhere), (seconds, metres))
    np.testing.assert_array_equal(travel.legs(origins, destinations), (seconds.ravel(), metres.ravel()))
    np.testing.assert_array_equal(travel.shortest_m(origins, destinations), seconds_and_metres(shortest)[1].ravel())
    for origin, shape in enumerate(roads.shapes(points)):
        if metres[origin, origin + 1]:
            assert sum(map(metres_between, shape, shape[1:])) == pytest.approx(metres[origin, origin + 1], abs=2)


def with_local_roads(town, home, access=None):
    """Travel between a junction and a bend of each way. Every fourth way gets this access, or a local one."""
    sketch = copy.deepcopy(town.sketch)
    for number in range(0, len(sketch.ways), 4):
        sketch.ways[number] += f'<tag k="access" v="{access or ("private" if number % 8 else "destination")}"/>'
    return sketch.imported(home).travel([at(*corner) for line in town.lines for corner in line[:2]])


@pytest.mark.parametrize("seed", range(4))
def test_between_public_streets_local_roads_are_as_good_as_closed(home, seed):
    town = Town(seed, size=7)
    town.sketch.relations.clear()  # where a taxi may turn round within one depends on its other exits
    as_tagged, closed = with_local_roads(town, home), with_local_roads(town, home, "no")
    public = np.flatnonzero(closed.metres_to_road < 0.1)
    assert len(public) > 10
    np.testing.assert_array_equal(as_tagged.seconds(public, public), closed.seconds(public, public))


@pytest.mark.parametrize("seed", range(4))
def test_local_roads_and_banned_turns_together_strand_no_door(home, seed):
    travel = with_local_roads(Town(seed, size=7), home)
    served = np.flatnonzero(travel.on_road)
    assert travel.seconds(served, served).max() < UNREACHABLE_S


def test_many_tiles_on_any_threads_agree_with_single_legs(home, monkeypatch):
    monkeypatch.setattr(travel_module, "PAIRS_AT_ONCE", 5_000)
    town = Town(20, size=12)
    roads, points = town.sketch.imported(home), [at(-9000, 0), *town.points(400)]
    sources, targets = (town.random.choices(range(len(points)), k=count) + [0] for count in (300, 450))
    matrix = np.array(roads.travel(points, threads=3).seconds_and_metres(sources, targets))
    travel = roads.travel(points, threads=1)

    np.testing.assert_array_equal(travel.seconds(sources, targets), matrix[0])
    pairs = np.array(list(itertools.product(sources, targets))).T
    np.testing.assert_array_equal(travel.legs(*pairs), matrix.reshape(2, -1))
    for row, column in zip(range(0, 300, 6), range(0, 450, 9), strict=True):
        assert travel.seconds([sources[row]], [targets[column]]) == matrix[0, row, column]
    assert travel.seconds([], targets).shape == (0, 451)
    assert travel.seconds(sources, []).shape == (301, 0)
    assert travel.seconds([1], [0]) == UNREACHABLE_S
    assert travel.legs([], [])[0].size == 0


@pytest.mark.parametrize("seed", range(5))
def test_a_partial_update_equals_weighting_from_scratch(home, seed):
    town = Town(seed, size=10)
    roads = imported = town.sketch.imported(home)
    network, untouched = imported.network, np.array(imported.network.fastest[1:])
    for changes in [*(random_changes(town, imported) for _ in range(8)), RoadChanges()]:
        before, roads = roads, roads.with_changes(changes)
        costs = drive_costs(changed_seconds(network, changes), network.edges.metres(network.shapes))
        assert not np.array_equal(roads.network.fastest.up, before.network.fastest.up)
        np.testing.assert_array_equal(roads.network.fastest[1:], weigh(network.hierarchy, network.links, costs)[1:])
    np.testing.assert_array_equal(roads.network.fastest[1:], untouched)
    np.testing.assert_array_equal(network.fastest[1:], untouched)


def test_a_point_is_put_on_the_nearest_connected_road(home):
    town = Town(3, size=5)
    roads = town.sketch.imported(home)
    lines = [line for line, servable in zip(town.lines, roads.network.servable, strict=True) if servable]
    dense = np.concatenate([np.linspace(*ends, 400) for line in lines for ends in itertools.pairwise(line)])
    for _ in range(60):
        position = [town.random.uniform(-1200, 2400) for _ in "xy"]
        put = roads.shapes([at(*position), at(*lines[len(lines) // 2][1])])[0][0]
        nearest_m = np.linalg.norm(dense - position, axis=1).min()
        assert metres_between(put, at(*position)) == pytest.approx(nearest_m, abs=1.5)
