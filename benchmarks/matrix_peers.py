"""The peers' side of benchmarks.matrix. It runs in their own Python, and so imports nothing of this project.

python matrix_peers.py osrm|routingkit WORK_FOLDER OSM_FILE
"""

import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np


def osrm_matrix(work: Path, osm_file: Path) -> dict[str, Any]:
    import osrm

    prepared = work / "map.osrm"
    if not (work / "map.osrm.hsgr").exists():
        copy = work / ("map" + "".join(osm_file.suffixes))
        copy.write_bytes(osm_file.read_bytes())
        profile = Path(osrm.__file__).parent / "share" / "profiles" / "car.lua"
        for step in (["extract", "-p", str(profile), str(copy)], ["contract", str(prepared)]):
            subprocess.run([sys.executable, "-m", "osrm", *step], check=True, stdout=subprocess.DEVNULL)
    engine = osrm.OSRM(storage_config=str(prepared), algorithm="CH", use_shared_memory=False, use_mmap=False)
    job = np.load(work / "job.npz")
    coordinates = [(lon, lat) for lat, lon in job["points"].tolist()]
    query = osrm.TableParameters(coordinates=coordinates, annotations=["duration", "distance"], generate_hints=False)
    began = time.perf_counter()
    reply = engine.Table(query)  # turning the reply into Python's numbers is not counted
    taken_s = time.perf_counter() - began
    durations, distances = reply["durations"], reply["distances"]
    seconds, metres = ([list(table[row]) for row in job["checked_rows"].tolist()] for table in (durations, distances))
    return {"taken_s": taken_s, "seconds": np.array(seconds, float), "metres": np.array(metres, float)}


def routingkit_matrix(work: Path, osm_file: Path) -> dict[str, Any]:
    """It reads no maps and does not snap, so it gets our graph, and the junction nearest to each point."""
    from pyroutingkit import CCHMetric, CCHTopology

    job, topology = np.load(work / "job.npz"), CCHTopology()
    saved = work / f"routingkit-{job['version']}"
    if saved.exists():
        topology.load(str(saved))
    else:
        topology.build(job["tail"], job["head"], job["lat"], job["lon"], len(job["lat"]))
        saved.mkdir()
        topology.save(str(saved))
    metric, vertices = CCHMetric(topology), job["vertices"]
    metric.customize(job["centiseconds"])
    began = time.perf_counter()
    centiseconds = metric.distances_many_to_many(vertices, vertices)
    taken_s = time.perf_counter() - began
    return {"taken_s": taken_s, "centiseconds": centiseconds.reshape(len(vertices), -1)}


if __name__ == "__main__":
    peer, work, osm_file = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    np.savez(work / f"{peer}.npz", **{"osrm": osrm_matrix, "routingkit": routingkit_matrix}[peer](work, osm_file))
