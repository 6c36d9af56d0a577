"""A cost is a time and a length in one whole number, so that of two equally fast routes the shorter always wins.

The number is held in a float64, which adds whole numbers below 2**53 exactly, has infinity for "no way", and has a
vector instruction for the minimum on processors that lack one for int64.
"""

from typing import Any

import numpy as np
from llvmlite.ir import FunctionType
from numba import float64
from numba.extending import intrinsic
from numpy.typing import ArrayLike, NDArray

from routing.jit import kernel
from routing.model.travel import UNREACHABLE_S
from routing.roads.graph.arrays import Floats

CENTISECOND = float(2**26)  # what is left below it holds the length: up to 6,700 km in decimetres


def pack(centiseconds: ArrayLike, decimetres: ArrayLike) -> Floats:
    return np.asarray(centiseconds, np.float64) * CENTISECOND + np.asarray(decimetres, np.float64)


def part_of(costs: Floats, fractions: Floats) -> Floats:
    """The cost of driving a fraction of the way. It never falls as the fraction grows."""
    drivable = np.isfinite(costs)
    centiseconds, decimetres = np.divmod(np.where(drivable, costs, 0), CENTISECOND)
    return np.where(drivable, pack(np.rint(centiseconds * fractions), np.rint(decimetres * fractions)), np.inf)


def _minimum(typing_context: Any, one: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        number = arguments[0].type
        minimum = builder.module.declare_intrinsic("llvm.minnum", [number], FunctionType(number, [number, number]))
        return builder.call(minimum, arguments, fastmath=("nnan", "nsz"))

    return float64(float64, float64), emit


# `min` for the inner loops of kernels. The built-in compiles to masked stores, which are very slow on AMD processors.
lesser: Any = intrinsic(_minimum)


@kernel
def whole_seconds(cost: float) -> float:
    """Rounded up: the one place where a route's time is rounded."""
    return min(np.ceil(np.floor(cost / CENTISECOND) / 100), UNREACHABLE_S)


@kernel
def whole_metres(cost: float) -> float:
    """0 where there is no way."""
    return np.rint((cost - np.floor(cost / CENTISECOND) * CENTISECOND) / 10) if cost < np.inf else 0.0


@kernel
def unpack(costs: Floats) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Seconds and metres."""
    seconds, metres = np.empty(len(costs), np.int64), np.empty(len(costs), np.int64)
    for i in range(len(costs)):
        seconds[i], metres[i] = whole_seconds(costs[i]), whole_metres(costs[i])
    return seconds, metres
