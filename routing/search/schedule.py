"""The shortest duration of a given order of stops, breaks included. It is exact.

Windows, ride limits and work stretches all bound the difference of two times. Take out the service and driving, and
what is left of each time is a shift that grows only by waiting. A schedule exists if raising the shifts to their least
fixed point passes no window. The waiting that cannot be avoided is then the highest lower bound on a shift less the
lowest upper bound.
"""

from routing.jit import inlined, inner_kernel
from routing.search.intrinsics import int64
from routing.search.problem import KM_AN_HOUR, NEVER, Record, Records
from routing.search.route import is_dropoff, pause_bit

MOST_BREAK_TRIALS = 500


@inlined
def _set_event(event: Record, offset: int, earliest: int, latest: int, since: int, most_wait: int) -> None:
    event.offset = offset
    event.shift = earliest - offset
    event.most_shift = latest - offset
    event.since = since
    event.most_wait = most_wait


@inlined
def set_ends(work: Record, out_s: int, back_s: int, opens: int, closes: int) -> None:
    work.out_s, work.back_s, work.opens, work.closes = out_s, back_s, opens, closes


@inlined
def earns_enough(limits: Record, work: Record, duration_s: int) -> bool:
    paid_m = work.path[work.stop_count].paid_m
    return work.stop_count == 2 or KM_AN_HOUR * paid_m >= limits.min_hourly_paid_km * duration_s


@inlined
def _lay_out_events(limits: Record, stops: Records, work: Record, breaks: int) -> int:
    """Fill `work.events` for the order in `work.path`, and return their number."""
    events = work.events
    _set_event(events[0], -work.out_s, work.opens, NEVER, 0, 0)
    count, added_s = 1, 0
    rested, stretch_ends = 0, limits.stretch_s - work.out_s
    for number in range(work.stop_count + 1):
        step, done_s = work.path[number], -work.out_s
        if number > 0:
            stop, offset, done_s = stops[step.stop], step.busy_s + added_s, step.done_s
            since, most_wait = count, 0
            if is_dropoff(step.stop):
                since = work.path[step.pickup_step].event
                most_wait = stop.most_after_pickup_s - (offset - events[since].offset)
            _set_event(events[count], offset, stop.earliest, stop.latest, since, most_wait)
            step.event = count
            count += 1
        if breaks & pause_bit(number):
            offset = done_s + added_s
            _set_event(events[count], offset, -NEVER, NEVER, rested, stretch_ends - offset)
            added_s += limits.break_s
            rested, stretch_ends = count, offset + limits.break_s + limits.stretch_s
            count += 1
        if work.charged & pause_bit(number):
            stay = work.stays[number // 2]
            offset = done_s + added_s + stay.to_s
            added_s += stay.added_s
            if stay.standing_s >= limits.break_s:
                _set_event(events[count], offset, -NEVER, NEVER, rested, stretch_ends - offset)
                rested, stretch_ends = count, offset + stay.standing_s + limits.stretch_s
                count += 1
    offset = work.path[work.stop_count].done_s + added_s + work.back_s
    _set_event(events[count], offset, -NEVER, work.closes, rested, stretch_ends - offset)
    return count + 1


@inner_kernel
def duration_with(limits: Record, stops: Records, work: Record, breaks: int) -> int:
    """With exactly these breaks, and `work.charged`: raise the shifts until no limit is passed, or a window is."""
    events = work.events
    count = _lay_out_events(limits, stops, work, breaks)
    while True:
        floor, ceiling = -2 * NEVER, 2 * NEVER
        for number in range(count):
            event = events[number]
            floor = max(floor, event.shift)
            ceiling = min(ceiling, event.most_shift)
            if floor > event.most_shift or event.most_wait < 0:
                return NEVER
            event.shift = floor
        raised = False
        if floor > ceiling:
            for number in range(count - 1, 0, -1):
                event = events[number]
                if event.shift - event.most_wait > events[event.since].shift:
                    events[event.since].shift = event.shift - event.most_wait
                    raised = True
        if not raised:
            return events[count - 1].offset + work.out_s + max(0, floor - ceiling)


@inlined
def find_pauses(limits: Record, stops: Records, work: Record) -> int:
    """List the empty moments at which the windows leave room for a break, the last one first."""
    count, ceiling = 0, NEVER
    for number in range(work.stop_count, 0, -1):
        step = work.path[number]
        if step.sharing == 0 and step.floor + limits.break_s <= ceiling:
            pause = work.pauses[count]
            pause.step = number
            pause.done_s = step.done_s
            pause.earliest = step.floor + step.done_s
            pause.latest_end = ceiling + step.done_s
            count += 1
        ceiling = min(ceiling, stops[step.stop].latest - step.busy_s)
    return count


@inner_kernel
def _duration_with_breaks(limits: Record, stops: Records, work: Record, least: int) -> int:
    """Search the sets of pauses, from the route's end to its start. `least` is the duration without any break."""
    last, out_s, back_s = work.path[work.stop_count], work.out_s, work.back_s
    pause_count = find_pauses(limits, stops, work)
    busy_s = out_s + last.done_s + back_s
    best = limits.shift_s + 1
    depth = candidate = breaks = trials = int64(0)
    while trials < MOST_BREAK_TRIALS:
        until_s, until = last.done_s + back_s, last.floor + last.done_s + back_s
        if depth > 0:
            later = work.pauses[work.taken[depth - 1]]
            until_s, until = later.done_s, later.earliest
        pause = work.pauses[candidate]
        if (
            candidate == pause_count
            or max(least, busy_s + (depth + 1) * limits.break_s) >= best
            or max(until_s - pause.done_s, until - pause.latest_end) > limits.stretch_s
        ):
            if depth == 0:
                break
            depth -= 1
            candidate = work.taken[depth] + 1
            breaks ^= pause_bit(work.pauses[candidate - 1].step)
            continue
        trials += 1
        with_pause = breaks | pause_bit(pause.step)
        duration = NEVER
        if out_s + pause.done_s <= limits.stretch_s:
            duration = duration_with(limits, stops, work, with_pause)
        if duration < best:
            best, work.breaks = duration, with_pause
        if duration == NEVER:  # a further break may mend it, but never shortens a schedule that holds
            work.taken[depth] = candidate
            breaks = with_pause
            depth += 1
        candidate += 1
    return best if best <= limits.shift_s else NEVER


@inlined
def shortest_duration(limits: Record, stops: Records, work: Record) -> int:
    """Of the order in `work.path` between the ends that are set, or NEVER. The breaks are left in `work.breaks`."""
    last, out_s, back_s = work.path[work.stop_count], work.out_s, work.back_s
    floor = max(last.floor, work.opens + out_s)
    ceiling = min(last.ceiling, work.closes - back_s - last.done_s)
    duration = out_s + last.done_s + back_s + max(0, floor - ceiling)
    work.breaks = 0
    if duration > limits.shift_s:
        return NEVER
    if duration > limits.stretch_s:
        return _duration_with_breaks(limits, stops, work, duration)
    if floor <= ceiling:  # nobody waits, and the ride limits were held against driving while ordering
        return duration
    return duration_with(limits, stops, work, work.breaks)
