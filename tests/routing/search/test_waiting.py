from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from routing.day.encoded_day import EncodedDay
from routing.day.optimise import first_solution
from routing.day.sites import Sites
from routing.search.mix import Cooling
from routing.search.threads import SearchThreads
from routing.search.waiting import make_room, waiting_rides
from tests.line_world import RULES, fleet_at, matrix_of, ride


def make_room_in_one_car(*bookings):
    """Whether there was room, and how many rides then wait."""
    fleet = fleet_at(0)
    bases = [replace(fleet.bases[0], vehicles=("car",), vehicle_limits={"car": 1})]
    day = EncodedDay(bookings, bases, RULES, Sites(bookings, fleet, matrix_of(bookings, fleet), rules=RULES))
    (solution, ledger), cooling = first_solution(day), Cooling(day.problem)
    cooling.set_for_making_room()
    with ThreadPoolExecutor(1) as pool:
        threads = SearchThreads(day.problem, ledger, solution, cooling.mix, pool, 1, seed=0)
        made_room = make_room(day.problem, solution, threads, cooling.mix, lambda: threads.rounds / 5000)
    assert not day.problem.details["urgency"].any(), "the rest of the search counts all rides alike"
    return made_room, len(waiting_rides(solution.routes[solution.live]))


def test_a_waiting_ride_gets_a_place_where_there_is_one():
    assert make_room_in_one_car(ride("A", "10:00", 5, 40), ride("B", "10:05", 6, 41)) == (True, 0)


def test_making_room_gives_up_where_the_fleet_is_too_small():
    assert make_room_in_one_car(ride("A", "10:00", 5, 40), ride("B", "10:00", 90, 130)) == (False, 1)
