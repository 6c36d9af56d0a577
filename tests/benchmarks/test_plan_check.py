import numpy as np
import pytest

from benchmarks.plan_check import BrokenRule, Job, from_best_base, plan_cost_s

# Two rides along one street, 100 to 300 and 200 to 400, and bases at 0 and 250. A step takes a second.
PLACES = np.array([100, 300, 200, 400, 0, 250])
JOB = Job(
    drive_s=abs(PLACES[:, None] - PLACES),
    earliest=np.array([1000, 0, 1200, 0]),
    latest=np.array([1050, 2000, 1300, 2000]),
    service_s=np.full(4, 10),
    most_after_pickup_s=np.array([260, 220]),
    loads=np.array([[1], [2]]),
    capacity=np.array([3]),
    shift_s=880,
    driving_only=False,
)
SHARED = [4, 0, 2, 1, 3]


def test_a_route_leaves_as_late_as_it_can_and_pays_for_the_waiting_that_is_left():
    # Boarding at 1050 reaches the second pickup 40 s early. Every limit of the job is just kept.
    assert plan_cost_s(JOB, [SHARED]) == 800 + 4 * 10 + 40
    assert plan_cost_s(JOB._replace(driving_only=True), [SHARED]) == 800


@pytest.mark.parametrize(
    ("change", "routes", "cause"),
    [
        ({}, [[4, 0, 1]], "exactly once"),
        ({}, [SHARED, [4, 0, 1]], "exactly once"),
        ({}, [[3, 0, 2, 1, 3]], "base"),
        ({}, [[4, 1, 0], [4, 2, 3]], "not aboard"),
        ({}, [[4, 0], [4, 1, 2, 3]], "ends with somebody"),
        ({}, [[4, 2, 0, 1, 3]], "no timetable"),
        ({"most_after_pickup_s": np.array([259, 220])}, [SHARED], "no timetable"),
        ({"capacity": np.array([2])}, [SHARED], "overloaded"),
        ({"shift_s": 879}, [SHARED], "shift"),
    ],
)
def test_a_plan_that_breaks_a_rule_is_refused(change, routes, cause):
    with pytest.raises(BrokenRule, match=cause):
        plan_cost_s(JOB._replace(**change), routes)


def test_a_route_moves_to_the_base_that_costs_least():
    assert from_best_base(JOB, SHARED) == [5, 0, 2, 1, 3]
