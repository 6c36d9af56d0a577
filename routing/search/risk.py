"""What a route is likely to do on the road: how many rides come late or last too long, and what its margins cost.

A stop is late if the driver left the base too late for it, or if an earlier stop's window opened too late for it. Each
of those anchors leaves the stop some slack, to be held against the variance that has built up since. The route leaves
as much earlier as is worth the waiting. This is a quick stand-in for the simulation in `routing.punctuality`.
"""

import math

import numpy as np

from routing.jit import inlined, inner_kernel
from routing.search.problem import CLOCK_HOURS, KM_AN_HOUR, NEVER, Problem, Record
from routing.search.route import is_dropoff, pause_bit, risk_cost

SKEW = 0.35  # delays have a longer tail than gains
MOST_DEVIATIONS, STEPS_A_DEVIATION = 4, 16
OTHER_ANCHORS = 0.4  # what the lesser risks of a stop add to its greatest: they mostly strike on the same days
USUAL_MARGIN_S = 600  # only to tell in which hours the legs fall
WAIT_SPREAD = 1.65  # in standard deviations: how far ahead of a window's opening a driver may still have to wait

_STEPS = np.arange(-MOST_DEVIATIONS * STEPS_A_DEVIATION, MOST_DEVIATIONS * STEPS_A_DEVIATION + 1) / STEPS_A_DEVIATION
TAIL = np.array([math.erfc((z - SKEW / 6 * (z * z - 1)) / math.sqrt(2)) / 2 for z in _STEPS])


@inlined
def _chance_over(slack_s: float, variance: float) -> float:
    if slack_s >= 0 and slack_s * slack_s >= MOST_DEVIATIONS**2 * variance:
        return 0.0
    position = max(0.0, slack_s / math.sqrt(variance + 1) + MOST_DEVIATIONS) * STEPS_A_DEVIATION
    step = int(position)
    return TAIL[step] + (position - step) * (TAIL[step + 1] - TAIL[step])


@inlined
def _variance(limits: Record, first: Record, last: Record) -> float:
    return last.variance - first.variance + (limits.route_spread * (last.driven_s - first.driven_s)) ** 2


@inlined
def _hour(limits: Record, time: float) -> int:
    return min(max(int((time - limits.clock_starts) * (1 / 3600)), 0), CLOCK_HOURS - 1)


@inlined
def _free_flow_s(limits: Record, time: float) -> float:
    """The free-flow driving that fits between the clock's start and this time."""
    hour = _hour(limits, time)
    return limits.free_flow_s[hour] + (time - limits.clock_starts - 3600 * hour) * limits.pace[hour]


@inlined
def _retimed_s(limits: Record, leg_s: float, timed_for: float, leaves: float) -> float:
    """A leg of the matrix, when it is left at another time than it was timed for."""
    needed_s = _free_flow_s(limits, timed_for + leg_s) - _free_flow_s(limits, timed_for)
    covered_s = _free_flow_s(limits, leaves + leg_s) - _free_flow_s(limits, leaves)
    return leg_s + (needed_s - covered_s) / limits.pace[_hour(limits, leaves + leg_s)]


@inlined
def _drive(limits: Record, before: Record, after: Record, standing_s: float, leg_s: float) -> None:
    after.offset_s = before.offset_s + standing_s + leg_s
    after.driven_s = before.driven_s + leg_s
    after.variance = before.variance + before.service_variance + limits.leg_spread**2 * leg_s


@inlined
def _leg_after(problem: Problem, work: Record, number: int) -> tuple[int, int, int]:
    """After the first `number` stops: the driving, the standing, and how far into both a rest begins, or NEVER."""
    limits, step = problem.limits, work.path[number]
    leg_s, standing_s, rest_after_s = work.out_s, 0, NEVER
    if number > 0:
        leg_s, standing_s = work.back_s, int(problem.stops[step.stop].service_s)
    if 0 < number < work.stop_count:
        leg_s = int(problem.drive_s[step.stop, work.path[number + 1].stop])
    if work.breaks & pause_bit(number):
        rest_after_s, standing_s = standing_s, standing_s + limits.break_s
    if work.charged & pause_bit(number):
        stay = work.stays[number // 2]
        if stay.standing_s >= limits.break_s:
            rest_after_s = min(rest_after_s, standing_s + stay.to_s)
        standing_s += stay.added_s - (stay.to_s + stay.on_s - leg_s)
        leg_s = stay.to_s + stay.on_s
    if 0 < number < work.stop_count and step.sharing == 0:
        standing_s += limits.cleaning_s
    return leg_s, standing_s, rest_after_s


@inlined
def _hold_boarding(limits: Record, work: Record, dropoff: int, planned: int) -> None:
    """A ride that must wait on its way is planned to board no sooner than its limit allows."""
    pickup = work.path[dropoff].pickup_step
    floor = planned - limits.boards_early_s - work.passages[pickup].offset_s
    if floor > work.passages[pickup].floor:
        for number in range(pickup, dropoff + 1):
            work.passages[number].floor = max(work.passages[number].floor, floor)


@inlined
def _lay_out(problem: Problem, work: Record) -> float:
    """Fill `work.passages`, from the base to the base. Returns the earliest departure that the rules allow."""
    limits, passages, first_stop, last = problem.limits, work.passages, work.path[1].stop, work.path[work.stop_count]
    latest_start = last.ceiling - USUAL_MARGIN_S
    usual_departure = min(latest_start, (latest_start + last.floor) / 2) - work.out_s
    timed_for = problem.details[first_stop].leaves - problem.stops[first_stop].service_s - work.out_s
    passages[0].floor = -NEVER
    planned, first_rest = -NEVER, NEVER  # the earliest times in the timetable
    for number in range(work.stop_count + 1):
        before, passage = passages[number], passages[number + 1]
        leg_s, standing_s, rest_after_s = _leg_after(problem, work, number)
        leaves = max(usual_departure, before.floor) + before.offset_s + standing_s
        _drive(limits, before, passage, standing_s, _retimed_s(limits, leg_s, timed_for, leaves))
        if rest_after_s < NEVER:
            first_rest = min(first_rest, planned + rest_after_s)
        planned += standing_s + leg_s
        if number < work.stop_count:
            reached = work.path[number + 1].stop
            stop = problem.stops[reached]
            opens = stop.earliest - (limits.boards_early_s if is_dropoff(reached) else 0)
            passage.floor = max(before.floor, opens - passage.offset_s)
            passage.service_variance = (limits.boarding_spread * stop.service_s) ** 2
            planned, timed_for = max(planned, stop.earliest), problem.details[reached].leaves
            if is_dropoff(reached):
                _hold_boarding(limits, work, number + 1, planned - stop.most_after_pickup_s)
    longest_s = float(limits.shift_s)
    if work.stop_count > 2 and limits.min_hourly_paid_km > 0:
        longest_s = min(longest_s, KM_AN_HOUR * last.paid_m / limits.min_hourly_paid_km)
    return max(planned - longest_s, min(planned, first_rest) - limits.stretch_s, work.opens)


@inlined
def _departure(problem: Problem, work: Record, stop_count: int) -> float:
    """In time for every margin, and sooner still where that adds no waiting."""
    limits, passages, latest = problem.limits, work.passages, float(NEVER)
    for number in range(1, stop_count + 1):
        due, passage = problem.details[work.path[number].stop].due, passages[number]
        if due < NEVER:
            margin_s = limits.safe_deviations * math.sqrt(_variance(limits, passages[0], passage))
            latest = min(latest, due - passage.offset_s - margin_s)
    return min(latest, (latest + passages[stop_count].floor) / 2)


@inlined
def _late_risk(limits: Record, passages: Record, number: int, due: int, departure: float) -> float:
    passage = passages[number]
    ceiling, variance = due - passage.offset_s, _variance(limits, passages[0], passage)
    greatest = total = _chance_over(ceiling - departure, variance)
    if ceiling - passage.floor < MOST_DEVIATIONS * math.sqrt(variance):
        for earlier in range(1, number):
            anchor = passages[earlier]
            if anchor.floor > passages[earlier - 1].floor:
                risk = _chance_over(ceiling - anchor.floor, _variance(limits, anchor, passage))
                greatest, total = max(greatest, risk), total + risk
    return min(1.0, greatest + OTHER_ANCHORS * (total - greatest))


@inlined
def _long_risk(problem: Problem, work: Record, number: int, departure: float) -> float:
    """The timetable has a passenger board just in time for any wait on the way, but the driver may be early."""
    limits, step = problem.limits, work.path[number]
    boarding = work.path[step.pickup_step]
    pickup, dropoff = work.passages[step.pickup_step], work.passages[number]
    held = work.passages[number - 1].floor
    just_in_time = min(held, problem.stops[boarding.stop].latest - pickup.offset_s) - limits.boards_early_s
    wait_s = max(0.0, held - max(departure, pickup.floor, just_in_time))
    spare_s = problem.stops[step.stop].most_after_pickup_s - (step.busy_s - boarding.busy_s) + limits.ride_grace_s
    return _chance_over(spare_s - wait_s, _variance(limits, pickup, dropoff) - pickup.service_variance)


@inlined
def _expected_wait_s(problem: Problem, work: Record, departure: float) -> float:
    """Carries the mean and the variance of the driver's delay along the route. A wait raises one and cuts the other."""
    limits, passages = problem.limits, work.passages
    shift, own_variance, shared_s = departure, 0.0, 0.0  # `shared_s` is the deviation that all legs share
    for number in range(1, work.stop_count + 1):
        before, passage, stop = passages[number - 1], passages[number], work.path[number].stop
        own_variance += passage.variance - before.variance
        shared_s += limits.route_spread * (passage.driven_s - before.driven_s)
        floor = passage.floor
        if floor == before.floor:
            if is_dropoff(stop):
                continue
            floor = problem.stops[stop].earliest - passage.offset_s
        floor = max(floor, max(departure, passage.floor) - limits.boards_early_s)
        variance = own_variance + shared_s**2
        spread_s = WAIT_SPREAD * math.sqrt(variance + 1)
        goes_on = max(0.0, (shift - floor + spread_s) / (2 * spread_s))  # the chance of not having to wait
        if goes_on < 1:  # the moments of a uniform distribution that is cut off
            shift, shared_s = floor + spread_s * goes_on**2, shared_s * goes_on
            own_variance = max(0.0, variance * goes_on**3 * (4 - 3 * goes_on) - shared_s**2)
    return shift - departure


@inner_kernel
def assess(problem: Problem, work: Record, duration_s: int) -> float:
    """Fill `work.risk` for `work.path` with its breaks and charges, and return what it adds to the cost."""
    limits, passages, risk, stop_count = problem.limits, work.passages, work.risk, work.stop_count
    earliest_departure = _lay_out(problem, work)
    departure = max(earliest_departure, _departure(problem, work, stop_count))
    late = high = long = 0.0
    for number in range(1, stop_count + 1):
        stop = work.path[number].stop
        due = problem.details[stop].due
        if due < NEVER:
            chance = _late_risk(limits, passages, number, due, departure)
            late += chance
            high += max(0.0, chance - limits.high_risk_from)
        if is_dropoff(stop):
            long += _long_risk(problem, work, number, departure)
    risk.late, risk.high, risk.long = late, high, long
    expected_s = passages[stop_count + 1].offset_s + _expected_wait_s(problem, work, departure)
    risk.added_s = expected_s - duration_s
    return risk_cost(limits, risk)
