"""The search's operating hours against time, laid out for an SVG."""

import math
from collections.abc import Sequence
from typing import Any

LEFT, RIGHT, TOP, BOTTOM = 80, 690, 15, 270
STEPS = 5


def lay_out(curve: Sequence[Sequence[float]], planned_s: float) -> dict[str, Any]:
    times = _ticks(0, max(planned_s, curve[-1][0]))
    hours = _ticks(min(value for _, value in curve), max(value for _, value in curve))

    def x(seconds: float) -> int:
        return round(LEFT + (RIGHT - LEFT) * seconds / times[-1])

    def y(value: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * (value - hours[0]) / (hours[-1] - hours[0]))

    return {
        "left": LEFT,
        "right": RIGHT,
        "points": " ".join(f"{x(seconds)},{y(value)}" for seconds, value in curve),
        "last": (x(curve[-1][0]), y(curve[-1][1])),
        "times": [(x(tick), tick) for tick in times],
        "hours": [(y(tick), tick) for tick in hours],
    }


def _ticks(lowest: float, highest: float) -> range:
    """Round, whole numbers that span the range."""
    rough = max((highest - lowest) / STEPS, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough)
    first = math.floor(lowest / step) * step
    return range(first, max(math.ceil(highest / step) * step, first + step) + 1, step)
