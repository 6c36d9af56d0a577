"""The peers' side of benchmarks.plan_comparison. It runs in their own Python, and so imports nothing of this project.

python plan_peers.py ortools|pyvrp|pyvroom JOB.npz SECONDS ANSWERS.json

plan_check.py describes the job and the routes.
"""

import datetime as dt
import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

NEXT_ANSWER = 1.4  # times as late as the one before
VROOM_LEVELS = (0, 2, 5)

Job = SimpleNamespace
Routes = list[list[int]]


class Answers:
    """A solver's best plans over time. Its clock starts once the model is built."""

    def __init__(self) -> None:
        self.kept: list[tuple[float, Routes, int | None]] = []
        self.start()

    def start(self) -> None:
        self._began = time.perf_counter()

    @property
    def taken_s(self) -> float:
        return time.perf_counter() - self._began

    def keep(self, routes: Routes, claimed_s: int | None) -> None:
        self.kept.append((self.taken_s, routes, claimed_s))

    @property
    def due(self) -> bool:
        return not self.kept or self.taken_s > NEXT_ANSWER * max(1, self.kept[-1][0])


def vans_by_base(job: Job, rides_a_van: int) -> dict[int, int]:
    """The peers need a list of vehicles. Each base gets its part of them by the rides nearest to it."""
    stops = len(job.earliest)
    nearest = (job.drive_s[stops:, 0:stops:2].T + job.drive_s[1:stops:2, stops:]).argmin(axis=1)
    rides = np.bincount(nearest, minlength=len(job.drive_s) - stops)
    return {stops + base: 1 + count // rides_a_van for base, count in enumerate(rides.tolist())}


def between_stops(job: Job) -> tuple[np.ndarray, np.ndarray]:
    """[from, to]: the waiting that the windows force on a leg, and whether they forbid it."""
    stops = len(job.earliest)
    takes_s = job.service_s[:, None] + job.drive_s[:stops, :stops]
    waiting_s = np.maximum(0, job.earliest - job.latest[:, None] - takes_s)
    return waiting_s, job.earliest[:, None] + takes_s > job.latest


def solve_with_ortools(job: Job, seconds: float, answers: Answers) -> None:
    from ortools.constraint_solver import pywrapcp
    from ortools.constraint_solver import routing_enums_pb2 as choices

    stops, places = len(job.earliest), len(job.drive_s)
    homes = [base for base, count in vans_by_base(job, rides_a_van=4).items() for _ in range(count)]
    manager = pywrapcp.RoutingIndexManager(places, len(homes), homes, homes)
    model = pywrapcp.RoutingModel(manager)
    index = [manager.NodeToIndex(stop) for stop in range(stops)]

    # Tables, not callbacks, so that the search never waits for Python.
    takes_s = job.drive_s + np.pad(job.service_s, (0, places - stops))[:, None]
    waiting_s, forbidden = between_stops(job)
    horizon = int(job.latest.max() + job.shift_s)
    model.AddDimension(model.RegisterTransitMatrix(takes_s.tolist()), horizon, horizon, False, "time")
    clock = model.GetDimensionOrDie("time")
    # Costing a route's true length needs a linear programme per move, and gives far worse plans in the time.
    cost_s = takes_s + np.pad(waiting_s, (0, places - stops))
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(cost_s.tolist()))
    for van in range(len(homes)):
        clock.SetSpanUpperBoundForVehicle(int(job.shift_s), van)
    for kind, capacity in enumerate(job.capacity.tolist()):
        change = np.pad(np.outer(job.loads[:, kind], (1, -1)).ravel(), (0, places - stops))
        model.AddDimension(model.RegisterUnaryTransitVector(change.tolist()), 0, capacity, True, f"load {kind}")
    for stop in range(stops):
        clock.CumulVar(index[stop]).SetRange(int(job.earliest[stop]), int(job.latest[stop]))
        model.NextVar(index[stop]).RemoveValues([index[to] for to in np.flatnonzero(forbidden[stop]) if to != stop])
    for ride, most in enumerate(job.most_after_pickup_s.tolist()):
        pickup, dropoff = index[2 * ride : 2 * ride + 2]
        model.AddPickupAndDelivery(pickup, dropoff)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(dropoff))
        model.solver().Add(clock.CumulVar(pickup) <= clock.CumulVar(dropoff))
        model.solver().Add(clock.CumulVar(dropoff) <= clock.CumulVar(pickup) + most)
        # Its heuristics see the limit only in this form.
        clock.SetPickupToDeliveryLimitFunctionForPair(lambda _pickup, _dropoff, most=most: most, ride)

    def routes_of(value: Callable[[Any], int]) -> Routes:
        routes = []
        for van in range(len(homes)):
            route, at = [], model.Start(van)
            while not model.IsEnd(at):
                route.append(manager.IndexToNode(at))
                at = value(model.NextVar(at))
            routes.append(route)
        return [route for route in routes if len(route) > 1]

    lowest = np.inf

    def on_solution() -> None:
        nonlocal lowest
        cost = model.CostVar().Value()
        improved, lowest = cost < lowest, min(cost, lowest)
        if improved and answers.due:
            answers.keep(routes_of(lambda variable: variable.Value()), None)

    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = choices.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = choices.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    model.AddAtSolutionCallback(on_solution)
    model.CloseModelWithParameters(search)
    answers.start()
    if best := model.SolveWithParameters(search):
        answers.keep(routes_of(best.Value), None)


def solve_with_pyvrp(job: Job, seconds: float, answers: Answers) -> None:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    vans, windows = vans_by_base(job, rides_a_van=2), np.stack([job.earliest, job.latest, job.service_s], 1).tolist()
    scale = 600  # all penalties start equal, and a seat too many should weigh more than a second late
    shipments = [
        pyvrp.Shipment(2 * ride, 2 * ride + 1, *windows[2 * ride], *windows[2 * ride + 1], amount=load)
        for ride, load in enumerate((scale * job.loads).tolist())
    ]
    van = {"shift_duration": int(job.shift_s), "unit_distance_cost": 0, "unit_duration_cost": 1}
    types = [
        pyvrp.VehicleType(count, (scale * job.capacity).tolist(), depot, depot, **van)
        for depot, count in enumerate(vans.values())
    ]
    locations, depots = [pyvrp.Location(0, 0) for _ in job.drive_s], [pyvrp.Depot(base) for base in vans]
    data = pyvrp.ProblemData(locations, [], depots, types, [job.drive_s], [job.drive_s], shipments=shipments)

    def keep(plan: Any) -> None:
        if plan.is_feasible():
            routes = [
                [depots[route.start_depot()].location]
                + [2 * visit.idx + visit.is_delivery() for visit in route if visit.is_shipment()]
                for route in plan.routes()
            ]
            answers.keep(routes, plan.duration())

    class Watcher(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best: Any) -> None:
            if answers.due:
                keep(best)

    # With the default history of 300 it is still far from settled when the time is up.
    search = pyvrp.IteratedLocalSearchParams(history_length=30, exhaustive_on_best=False, callbacks=Watcher())
    answers.start()
    keep(pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False, params=pyvrp.SolveParams(search)).best)


def solve_with_vroom(job: Job, seconds: float, answers: Answers) -> None:
    """It shows no plan before it is done, so it runs at rising exploration levels while there is time."""
    models = [vroom_model(job) for _ in VROOM_LEVELS]
    answers.start()
    for level, model in zip(VROOM_LEVELS, models, strict=True):
        if (left_s := seconds - answers.taken_s) <= 0:
            return
        plan = model.solve(level, nb_threads=2, timeout=dt.timedelta(seconds=left_s))
        visits = plan.routes.query("type != 'end'").groupby("vehicle_id")["location_index"]
        answers.keep([places.tolist() for _, places in visits], plan.summary.cost)


def vroom_model(job: Job) -> Any:
    import vroom

    homes = [base for base, count in vans_by_base(job, rides_a_van=4).items() for _ in range(count)]
    model = vroom.Input()
    model.set_durations_matrix("car", job.drive_s)
    model.add_vehicle([vroom.Vehicle(van, at, at, capacity=job.capacity.tolist()) for van, at in enumerate(homes)])
    windows = np.stack([job.earliest, job.latest, job.service_s], 1).tolist()
    steps = [
        vroom.ShipmentStep(stop, stop, default_service=service_s, time_windows=[vroom.TimeWindow(opens, closes)])
        for stop, (opens, closes, service_s) in enumerate(windows)
    ]
    for ride, load in enumerate(job.loads.tolist()):
        model.add_shipment(steps[2 * ride], steps[2 * ride + 1], vroom.Amount(load))
    return model


SOLVERS = {"ortools": solve_with_ortools, "pyvrp": solve_with_pyvrp, "pyvroom": solve_with_vroom}

if __name__ == "__main__":
    package, job_file, seconds, answers_file = sys.argv[1:]
    answers = Answers()
    SOLVERS[package](Job(**np.load(job_file)), float(seconds), answers)
    Path(answers_file).write_text(json.dumps({"version": version(package), "answers": answers.kept}))
