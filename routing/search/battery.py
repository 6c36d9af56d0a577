"""What a route asks of a battery: its length, and the empty legs on which it could charge."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.intrinsics import int64
from routing.search.problem import NEVER, Problem, Record
from routing.search.route import has_bit

ROUNDING = 1e-7  # of a length that a charge adds


@inlined
def seconds_a_length(battery: Record, kw: float) -> float:
    """The charging time for one unit of length."""
    return battery.kilojoules / min(battery.kw, kw)


@inner_kernel
def list_gaps(problem: Problem, work: Record, out_length: int, back_length: int) -> int:
    """Fill `work.gaps` with the empty legs of the order in `work.path`. Returns the length of the whole route."""
    path, gaps, stop_count = work.path, work.gaps, work.stop_count
    first = gaps[0]
    first.after, first.start, first.length, first.direct_s = 0, 0, out_length, work.out_s
    count, length = 1, out_length
    for number in range(1, stop_count + 1):
        step, leg, leg_s = path[number], back_length, int(work.back_s)
        if number < stop_count:
            leg = problem.length[step.stop, path[number + 1].stop]
            leg_s = int(problem.drive_s[step.stop, path[number + 1].stop])
        if step.sharing == 0:
            gap = gaps[count]
            gap.after, gap.start, gap.length, gap.direct_s = number, length, leg, leg_s
            count += 1
        length += leg
    work.gap_count = count

    most_s = problem.limits.shift_s - work.out_s - path[stop_count].done_s - work.back_s
    ceiling, number = work.closes - work.back_s - path[stop_count].done_s, stop_count
    for index in range(count - 1, -1, -1):
        gap = gaps[index]
        while number > gap.after:
            ceiling = min(ceiling, problem.stops[path[number].stop].latest - path[number].busy_s)
            number -= 1
        gap.room_s = min(most_s, ceiling - max(path[gap.after].floor, work.opens + work.out_s))
    return length


@inlined
def least_charging_s(limits: Record, work: Record, battery: Record, length: int) -> int:
    """As if the fastest charger stood on every empty leg. NEVER if even that does not bring the vehicle home."""
    if length <= battery.range:
        return 0
    pace = seconds_a_length(battery, limits.most_kw)
    reach = battery.range  # how far along the route the charge so far lasts
    for index in range(work.gap_count):
        gap = work.gaps[index]
        if reach + ROUNDING < gap.start:
            return NEVER
        if gap.room_s > limits.plug_s:
            reach = min(reach + (gap.room_s - limits.plug_s) / pace, gap.start + gap.length + battery.range)
    if reach + ROUNDING < length:
        return NEVER
    return limits.plug_s + math.floor((length - battery.range) * pace)


@inner_kernel
def least_added_s(problem: Problem, work: Record) -> int:
    """What charging adds at least to the order in `work.path`, from any base and with any vehicle that fits."""
    limits, first, last = problem.limits, work.path[1], work.path[work.stop_count]
    if last.vehicle_types & limits.fuel_types:
        return 0
    out, back = problem.details[first.stop].nearest_base_length, problem.details[last.stop].nearest_base_length
    length = list_gaps(problem, work, int64(out), int64(back))
    length += max(0, problem.length[last.stop, first.stop] - out - back)  # the way home passes a base
    work.gaps[work.gap_count - 1].length = length - work.gaps[work.gap_count - 1].start
    least_s = NEVER
    for vehicle in range(limits.type_count):
        if has_bit(last.vehicle_types & limits.electric_types, vehicle):
            least_s = min(least_s, least_charging_s(limits, work, limits.batteries[vehicle], length))
    return least_s
