from itertools import pairwise

import pytest

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.review.kpis import plan_kpis
from routing.roads.store import open_map
from routing.search import annealing
from routing.search.cycles import GROWTH, members_for, plan_breeding, plan_cycles, plan_passes
from routing.search.mix import LONG_ROUTES, SHORT_ROUTES
from routing.search.settings import SearchSettings
from tests.line_world import DAY


@pytest.mark.parametrize("strategy", [SHORT_ROUTES, LONG_ROUTES])
@pytest.mark.parametrize("moves_a_ride", [70_000, 250_000, 5_000_000])
def test_a_long_search_never_goes_long_without_a_finished_plan(strategy, moves_a_ride):
    coolings, cycles = plan_cycles(0.01, 1000 * moves_a_ride, 1000, strategy)
    ends = [*coolings, *cycles]
    assert 0.01 < ends[0] < 0.09
    assert all(before < end <= GROWTH * before + 1e-9 for before, end in pairwise(ends))
    assert ends[-1] == 1


def test_only_a_long_search_of_a_small_day_with_long_routes_breeds():
    assert members_for(150e6, 150, LONG_ROUTES) > 0
    assert members_for(150e6, 150, SHORT_ROUTES) == 0
    assert members_for(15e6, 150, LONG_ROUTES) == members_for(150e6, 600, LONG_ROUTES) == 0


@pytest.mark.parametrize("spent", [0.001, 0.06, 0.3])
def test_a_search_that_breeds_has_finished_plans_all_along(spent):
    coolings, cycles = plan_breeding(spent)
    ends = [spent, *coolings, *cycles]
    assert all(before < end <= 2 * GROWTH * before for before, end in pairwise(ends))
    assert ends[-1] == 1


def test_a_very_short_search_only_anneals():
    assert plan_cycles(0.2, 300_000, 1000, SHORT_ROUTES) == ([1], [])


@pytest.mark.parametrize(("moves", "refits"), [(19_000_000, 0), (100_000_000, 33)])
def test_the_passes_of_a_cycle_fill_it_in_order(moves, refits):
    passes = plan_passes(0.5, 1, moves, 1000, SHORT_ROUTES)
    times = [0.5, *(time for one in passes for time in one)]
    assert (len(passes), times[-1]) == (1 + refits, 1)
    assert all(before < time for before, time in pairwise(times))


def test_a_search_that_is_stopped_late_in_a_cycle_finishes_it(monkeypatch):
    monkeypatch.setattr(annealing, "WATCH_EVERY_S", 0)
    monkeypatch.setattr(annealing, "RUSH_S_PER_RIDE", 1)  # so that a busy machine has the time too
    seen = []
    plan = plan_day(
        made_up_day(DAY, 400, seed=1),
        made_up_fleet(),
        Rules(fairness=False),
        open_map(),
        SearchSettings(moves=500_000, threads=1),
        report=seen.append,
        should_stop=lambda: seen[-1].done > 0.6,
    )
    at_the_stop = next(step.operating_hours for step in seen if step.stage == "search" and step.done > 0.6)
    assert plan_kpis(plan)["operating_hours"] < 0.99 * at_the_stop
