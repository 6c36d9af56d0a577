"""What is left of a route after its latest report. It changes only with a report or a version, so it is stored."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from planning.models.driving import NOT_BOARDED
from planning.models.route import STOP_KINDS
from planning.services.driving.stops import PlannedStop, StopKey, Times, doors_of, stop_keys
from routing.model.bounds import metres_between
from routing.model.plan import StopKind
from routing.model.rules import Rules
from routing.punctuality.outlook import Step
from routing.punctuality.simulation import BOARDS_EARLY_S

FORMAT = 1  # a stored course of another format is worked out afresh
MOST_EARLY = dt.timedelta(minutes=30)  # by which a pickup can have been made ahead of its planned time


class ComingStop(NamedTuple):
    position: int
    kind: str
    planned: float  # in seconds since 1970
    booking_id: int | None
    reference: str
    is_skipped: bool  # the drop-off of a passenger who did not board
    has_boarded: bool  # its pickup is made

    def get_kind_display(self) -> str:
        return str(dict(STOP_KINDS)[self.kind])


class Course(NamedTuple):
    made: int  # how many stops are behind it
    last: Step  # the last of those, with its times
    stops: list[ComingStop]
    steps: list[Step]  # one for each of `stops`

    def to_json(self) -> list[Any]:
        return [FORMAT, *self]

    @staticmethod
    def from_json(stored: list[Any] | None) -> "Course | None":
        if not stored or stored[0] != FORMAT:
            return None
        made, last, stops, steps = stored[1:]
        return Course(made, Step._make(last), list(map(ComingStop._make, stops)), list(map(Step._make, steps)))


def course_of(stops: Sequence[PlannedStop], times: Mapping[StopKey, Times], rules: Rules) -> Course | None:
    """None if none of these stops has times. One before the last that has counts as made, since drivers forget taps."""
    reported = [(stop, times[key]) for stop, key in zip(stops, stop_keys(stops), strict=True) if key in times]
    if not (in_turn := _in_turn(stops, reported)):
        return None
    here, (arrived, departed, _) = in_turn[-1]
    made = here.position + 1
    absent = {stop.order_id for stop, own in reported if stop.order_id and own.outcome in NOT_BOARDED}
    passed = {stop.order_id for stop in stops[:made] if stop.order_id}
    coming = [
        ComingStop(
            position=stop.position,
            kind=stop.kind,
            planned=stop.time.timestamp(),
            booking_id=stop.booking_id,
            reference=stop.order.reference if stop.order else "",
            is_skipped=stop.order_id in absent,
            has_boarded=stop.order_id in passed,
        )
        for stop in stops[made:]
    ]
    leg_parts = _shortcuts(stops, {stop.position for stop in coming if stop.is_skipped})
    last, *steps = (
        _step(stop, None if stop.order_id in absent else after, leg_parts.get(stop.position, 1), rules)
        for stop, after in zip(stops[made - 1 :], [*stops[made:], None], strict=True)
    )
    last = last._replace(
        arrived=arrived.timestamp() if arrived else None, departed=departed.timestamp() if departed else None
    )
    return Course(made, last, coming, steps)


def _in_turn(
    stops: Sequence[PlannedStop], reported: Sequence[tuple[PlannedStop, Times]]
) -> list[tuple[PlannedStop, Times]]:
    """A stop that was made long before an earlier pickup was due says nothing of that pickup: it is still to come."""
    known = {stop.position for stop, _ in reported}
    unreported = [stop for stop in stops if stop.kind == StopKind.PICKUP and stop.position not in known]

    def is_ahead_of(pickup: PlannedStop, stop: PlannedStop, own: Times) -> bool:
        return pickup.position < stop.position and (own.departed or own.arrived or stop.time) < pickup.time - MOST_EARLY

    return [one for one in reported if not any(is_ahead_of(pickup, *one) for pickup in unreported)]


def _step(stop: PlannedStop, after: PlannedStop | None, leg_part: float, rules: Rules) -> Step:
    """Without `after`, the vehicle does not stand here."""
    window, opens = stop.window(rules), 0.0
    if stop.kind == StopKind.START:
        opens = stop.time.timestamp()
    elif stop.kind == StopKind.PICKUP:
        opens = max(stop.time.timestamp() - BOARDS_EARLY_S, window.earliest if window else 0)
    leg = leg_part * stop.drive_s, stop.free_s and leg_part * stop.free_s
    if after is None:
        return Step(*leg, standing_s=0, opens=opens)
    standing_s = (after.time - stop.time).total_seconds() - after.wait_s - after.drive_s
    return Step(*leg, standing_s, rules.boarding_spread if stop.order else 0, opens, window.latest if window else None)


def _shortcuts(stops: Sequence[PlannedStop], skipped: Collection[int]) -> dict[int, float]:
    """By position, the part of a leg that is left when the driver skips stops, as the crow flies."""
    doors, stretch = doors_of(stops) if skipped else {}, []
    parts: dict[int, float] = {}
    for position in doors:
        stretch.append(position)
        if position not in skipped:
            if planned_m := sum(metres_between(doors[a], doors[b]) for a, b in pairwise(stretch)):
                parts |= dict.fromkeys(stretch[1:], metres_between(doors[stretch[0]], doors[position]) / planned_m)
            stretch = [position]
    return parts
