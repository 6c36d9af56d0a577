import numpy as np

from routing.day.encoded_day import EncodedDay
from routing.day.optimise import first_solution
from routing.day.sites import Sites
from routing.search import threads
from routing.search.annealing import Annealer
from routing.search.cache import new_cache
from routing.search.settings import SearchSettings
from tests.line_world import RULES, fleet_at, matrix_of, ride


def test_a_small_day_finds_a_route_that_the_cache_holds_to_be_impossible(monkeypatch):
    bookings, fleet = [ride("A", "10:00", 5, 40), ride("B", "10:05", 6, 41)], fleet_at(0)
    day = EncodedDay(bookings, fleet.bases, RULES, Sites(bookings, fleet, matrix_of(bookings, fleet), rules=RULES))

    def search(moves):
        solution, ledger = first_solution(day)
        annealer = Annealer(day.problem, ledger, solution, SearchSettings(moves=moves, threads=1))
        annealer.run()
        return annealer.best["key"].tolist()

    [shared] = search(1_000)

    def misleading_cache(slots):
        cache = new_cache(slots)
        cache[shared % len(cache)] = shared >> 32, np.inf
        return cache

    monkeypatch.setattr(threads, "new_cache", misleading_cache)
    assert len(search(1_000)) == 2  # too short for a cycle, so the cache is believed
    assert search(20_000) == [shared]
