"""How far the addresses in an OpenStreetMap extract are moved to reach a road, and how fast their matrix is.

python -m benchmarks.doors FILE.osm.pbf --map NAME [--map OTHER]

The maps must have been imported from that file, so that two releases' maps can be held side by side.
"""

import argparse
import time
from collections import defaultdict
from statistics import median
from typing import Any

import osmium

from routing.model.place import Point
from routing.roads.store import open_map

FAR_M = 250
MATRIX_POINTS, ROUNDS = 6_000, 15


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("osm")
    parser.add_argument("--map", required=True, action="append")
    options = parser.parse_args()
    nodes: Any = osmium.FileProcessor(options.osm, osmium.osm.NODE)
    doors = [Point(node.lat, node.lon) for node in nodes.with_filter(osmium.filter.KeyFilter("addr:housenumber"))]
    sample = doors[:: max(1, len(doors) // MATRIX_POINTS)]
    maps = {name: open_map(name) for name in options.map}
    seconds = defaultdict(list)
    for name, roads in list(maps.items()) * ROUNDS:  # in turns, so that a busy moment does not fall on one map
        began = time.process_time()
        roads.travel(sample, threads=1).seconds(range(len(sample)), range(len(sample)))
        seconds[name].append(time.process_time() - began)
    for name, roads in maps.items():
        travel = roads.travel(doors)
        moved, refused = (travel.on_road & (travel.metres_to_road > FAR_M)).sum(), (~travel.on_road).sum()
        print(f"{name}: of {len(doors):,} addresses, {moved} are moved over {FAR_M} m and {refused} have no road")
        print(f"{name}: {len(sample):,} x {len(sample):,} times on one thread, median: {median(seconds[name]):.3f} s")


if __name__ == "__main__":
    main()
