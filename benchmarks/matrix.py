"""Times a square matrix beside OSRM and RoutingKit, and checks the answers against them and against Dijkstra.

python -m benchmarks.matrix BOOKINGS.csv --map NAME [--peers PYTHON --osm FILE --work FOLDER]

PYTHON has osrm-bindings and pyroutingkit, and FILE is what the map was imported from. What the peers prepare is kept
in FOLDER for the next run.
"""

import argparse
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.ride_ends import ride_ends
from routing.model.place import Point
from routing.roads.graph.arrays import Floats, Ints
from routing.roads.graph.costs import CENTISECOND
from routing.roads.graph.grid import UNITS_A_DEGREE
from routing.roads.legs import corner_points
from routing.roads.network import Network
from routing.roads.snapping import snap
from routing.roads.store import open_map

RUNS = 3
ROWS_BY_DIJKSTRA, ROWS_OF_OSRM = 5, 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path)
    parser.add_argument("--map", required=True)
    parser.add_argument("--size", type=int, default=4_500)
    for option in ("--peers", "--osm", "--work"):
        parser.add_argument(option, type=Path)
    options = parser.parse_args()
    if options.peers and not (options.osm and options.work):
        parser.error("--peers needs --osm and --work")

    points, roads = ride_ends(options.bookings)[: options.size], open_map(options.map)
    roads.travel(points[:2]).seconds_and_metres([0], [1])  # compiling the kernels is not counted
    print(f"{len(points):,} x {len(points):,} times and lengths; opening the map and snapping are counted")
    taken_s = {}
    for threads in (1, 2):
        runs = [timed_matrix(options.map, points, threads) for _ in range(RUNS)]
        taken_s[threads], seconds, metres = sorted(runs, key=lambda run: run[0])[RUNS // 2]
        print(f"ours, {threads} thread(s): {taken_s[threads]:.2f} s (median of {RUNS})")

    # The exact checks run between junctions, since the other programs cannot start halfway along an edge.
    network = roads.network
    vertices, junctions = junctions_near(network, points)
    _, exact_s, exact_m = timed_matrix(options.map, junctions, None)
    rows = np.arange(0, len(points), len(points) // ROWS_BY_DIJKSTRA)
    centiseconds, decimetres = np.divmod(by_dijkstra(network, vertices, rows), CENTISECOND)
    compare("Dijkstra's times", exact_s[rows], np.ceil(centiseconds / 100))
    compare("Dijkstra's lengths", exact_m[rows], np.rint(decimetres / 10))
    if not options.peers:
        return

    rows = np.arange(0, len(points), max(1, len(points) // ROWS_OF_OSRM))
    options.work.mkdir(parents=True, exist_ok=True)
    job = {"points": points, "checked_rows": rows, "vertices": vertices.astype(np.uint32), **plain_graph(network)}
    np.savez(options.work / "job.npz", version=roads.stamp.version, **job)
    osrm, routingkit = (run_peer(peer, options) for peer in ("osrm", "routingkit"))
    for name, peer in (("OSRM, contraction hierarchy", osrm), ("RoutingKit, times only", routingkit)):
        ratios = ", ".join(f"{peer['taken_s'] / ours:.1f} times ours on {threads}" for threads, ours in taken_s.items())
        print(f"{name}, 1 thread: {peer['taken_s']:.2f} s; {ratios}")
    for what, ours, theirs in (("times", seconds, osrm["seconds"]), ("lengths", metres, osrm["metres"])):
        low, median, high = np.percentile(ours[rows][theirs > 0] / theirs[theirs > 0], [5, 50, 95])
        print(f"our {what} over OSRM's, which has its own speeds: median {median:.3f}, 90% in {low:.3f} to {high:.3f}")
    if len(network.first_vertex) - 1 == network.first_vertex[-1]:
        compare("RoutingKit's times", exact_s, np.ceil(routingkit["centiseconds"] / 100))
    else:
        print("RoutingKit's times are not compared: under turn restrictions a junction is more than one vertex")


def timed_matrix(name: str, points: list[Point], threads: int | None) -> tuple[float, Ints, Ints]:
    began, everywhere = time.perf_counter(), range(len(points))
    seconds, metres = open_map(name).travel(points, threads).seconds_and_metres(everywhere, everywhere)
    return time.perf_counter() - began, seconds, metres


def junctions_near(network: Network, points: list[Point]) -> tuple[Ints, list[Point]]:
    """Per point, a junction nearby: its vertex, and a position that snaps to it."""
    edges = network.edges
    positions = corner_points(network.shapes, edges.first_corner[snap(network, points).edge])
    edge, fraction = snap(network, positions)
    at_junction = np.isin(fraction, (0, 1))
    kept = np.where(at_junction, np.arange(len(points)), at_junction.argmax())  # a few lie on another, crossing road
    junctions = np.where(fraction == 0, edges.tail[edge], edges.head[edge])
    return network.first_vertex[junctions[kept]], [positions[point] for point in kept]


def by_dijkstra(network: Network, vertices: Ints, rows: Ints) -> Floats:
    links, count = network.links, network.first_vertex[-1]
    costs = network.fastest.drive[links.drive]
    by_cost = np.argsort(costs)
    cheapest = by_cost[np.unique(links.tail[by_cost].astype(np.int64) * count + links.head[by_cost], True)[1]]
    graph = csr_array((costs[cheapest], (links.tail[cheapest], links.head[cheapest])), (count, count))
    to_junctions = np.minimum.reduceat(dijkstra(graph, indices=vertices[rows]), network.first_vertex[:-1], axis=1)
    return to_junctions[:, network.first_vertex.searchsorted(vertices)]


def plain_graph(network: Network) -> dict[str, Any]:
    edges, links = network.edges, network.links
    corner = np.zeros(len(network.first_vertex) - 1, np.int64)
    corner[edges.tail], corner[edges.head] = edges.first_corner, edges.last_corner
    corner = np.repeat(corner, np.diff(network.first_vertex))
    return {
        "tail": links.tail.astype(np.uint32),
        "head": links.head.astype(np.uint32),
        "centiseconds": (network.fastest.drive[links.drive] // CENTISECOND).astype(np.uint32),
        "lat": (network.shapes.lat[corner] / UNITS_A_DEGREE).astype(np.float32),
        "lon": (network.shapes.lon[corner] / UNITS_A_DEGREE).astype(np.float32),
    }


def run_peer(peer: str, options: argparse.Namespace) -> Any:
    script = Path(__file__).with_name("matrix_peers.py")
    subprocess.run([options.peers, "-I", script, peer, options.work, options.osm], check=True)
    return np.load(options.work / f"{peer}.npz")


def compare(what: str, ours: np.ndarray, theirs: np.ndarray) -> None:
    if differing := np.count_nonzero(ours != theirs):
        raise SystemExit(f"{differing:,} of {ours.size:,} answers differ from {what}")
    print(f"all {ours.size:,} checked answers equal {what}")


if __name__ == "__main__":
    main()
