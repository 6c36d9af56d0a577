"""For long routes: a population of plans, whose children are crossed from two and mended by a short, cold annealing.

Annealing alone ends with plans that are each good in other places, and no move leads from one to another. Members must
keep a distance from each other, which shrinks to nothing as the search ends, so that none takes over too soon.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.building import complete_in_turn, waiting_alone
from routing.search.crossing import crossed
from routing.search.drafts import ThreadState
from routing.search.ledger import enter_routes
from routing.search.mix import Cooling
from routing.search.problem import Records
from routing.search.route import NO_BASE, NO_ROUTE, new_solution, stops_in
from routing.search.threads import SearchThreads, SoleThread
from routing.search.waiting import waiting_rides
from routing.search.working_plan import WorkingPlan

CHILDREN = 16  # of a generation. It does not follow the threads, or the plan would too
MENDING = (0.09, 130), (0.06, 180), (0.02, 80)  # temperatures in mean direct rides, and rounds
PLACING_ROUNDS = 30
FIRST_DISTANCE = 0.5  # between two plans: the part of the stops after which they go on differently
HOME = -2


class Member(NamedTuple):
    routes: Records
    total: float
    followed_by: NDArray[np.int32]  # per stop: the next, HOME, or NO_ROUTE without a vehicle

    @classmethod
    def of(cls, plan: WorkingPlan) -> "Member":
        routes = plan.routes()
        return cls(routes, plan.total(), _followed_by(routes, len(plan.problem.stops)))


class Population:
    def __init__(self, plan: WorkingPlan, threads: SearchThreads, cooling: Cooling) -> None:
        self._plan, self._threads, self._cooling = plan, threads, cooling
        self._all_free = plan.all_free()
        self._waiting = waiting_alone(plan.problem, self._all_free, plan.rides)
        self._members: list[Member] = []

    @property
    def best(self) -> Records:
        return self._members[0].routes

    @property
    def size(self) -> int:
        return len(self._members)

    def add(self, routes: Records) -> None:
        self._members.append(Member.of(self._plan_of(routes)))

    def count_again(self) -> None:
        """Call it before breeding, as the prices of risks and of firms may have moved."""
        self._all_free = self._plan.all_free()
        self._members = [Member.of(self._plan_of(member.routes)) for member in self._members]

    def breed(self, done: float) -> None:
        size, least_distance = len(self._members), FIRST_DISTANCE * 2 * len(self._plan.rides) * (1 - done)
        members = sorted([*self._members, *self._threads.each(self._child, CHILDREN)], key=lambda one: one.total)
        self._members = [members[number] for number in _survivors(members, size, max(1, least_distance))]

    def _plan_of(self, routes: Records) -> WorkingPlan:
        """Rides that these routes lack wait for a vehicle."""
        routes, ledger = _driven(routes), self._all_free.copy()
        enter_routes(ledger, routes)
        solution = new_solution(routes, len(self._plan.solution.route_of))
        left = solution.route_of[self._plan.rides] == NO_ROUTE
        rides = self._plan.rides[left]
        solution.routes[rides], solution.route_of[rides] = self._waiting.compress(left), rides
        solution.routes["made_in"] = 0
        return WorkingPlan(self._plan.problem, ledger, solution)

    def _child(self, state: ThreadState, random: np.random.Generator) -> Member:
        mother, father = (self._members[number] for number in random.permutation(self.size)[[0, -1]])
        routes = crossed(_driven(mother.routes), _driven(father.routes), len(self._plan.solution.route_of), random)
        complete_in_turn(state.problem, self._all_free.copy(), state.work, routes)
        plan = self._plan_of(routes)
        thread = SoleThread(state, plan.solution, plan.ledger, random)
        thread.play(PLACING_ROUNDS, self._cooling.for_placing(waiting_rides(plan.routes())))
        followed_by = _followed_by(plan.routes(), len(plan.problem.stops))
        new_stops = np.flatnonzero((followed_by != mother.followed_by) & (followed_by != father.followed_by))
        if len(new_stops):
            focus = random.permutation(new_stops >> 1)
            for temperature, rounds in MENDING:
                thread.play(rounds, self._cooling.for_mending(temperature, focus))
        return Member.of(plan)


def _followed_by(routes: Records, stop_count: int) -> NDArray[np.int32]:
    routes, followed_by = _driven(routes), np.full(stop_count, NO_ROUTE, np.int32)
    stops = stops_in(routes)
    followed_by[stops[:-1]] = stops[1:]
    followed_by[stops[2 * np.cumsum(routes["ride_count"]) - 1]] = HOME
    return followed_by


def _driven(routes: Records) -> Records:
    return routes.compress(routes["base"] != NO_BASE)


def _survivors(members: list[Member], size: int, least_distance: float) -> list[int]:
    """Of members that are sorted, best first. The one that is too close to a better one goes, or else the worst."""
    followed_by = np.array([member.followed_by for member in members])
    distances = np.count_nonzero(followed_by[:, None] != followed_by, axis=2).astype(float)
    distances[np.triu_indices(len(members))] = np.inf
    alive = list(range(len(members)))
    while len(alive) > size:
        to_better = distances[np.ix_(alive, alive)].min(axis=1)
        alive.pop(int(to_better.argmin()) if to_better.min() < least_distance else -1)
    return alive
