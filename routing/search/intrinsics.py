"""Processor instructions that numba does not offer: counters that threads share, and fetching ahead."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.cpython.unsafe import numbers

# As Any, because their declared types are not how a kernel calls them.
intrinsic: Any = extending.intrinsic
trailing_zeros: Any = numbers.trailing_zeros

# numba compiles a callee again for each constant or integer width that it is given. These casts prevent that.
boolean: Any = np.bool_
int64: Any = np.int64


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(context.make_array(signature.args[0])(context, builder, arguments[0]).data, [arguments[1]])


@intrinsic
def read(typing: Any, counters: Any, index: Any) -> Any:
    """Whoever reads a value also sees all that its writer did before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8, typ=ir.IntType(64))

    return types.int64(counters, types.int64), generate


@intrinsic
def increment(typing: Any, counters: Any, index: Any) -> Any:
    """Returns the value before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.atomic_rmw("add", _address(context, builder, signature, arguments), ir.IntType(64)(1), "acq_rel")

    return types.int64(counters, types.int64), generate


@intrinsic
def increment_from(typing: Any, counters: Any, index: Any, expected: Any) -> Any:
    """Only if the counter still has this value; returns whether it had."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, following = (
            _address(context, builder, signature, arguments),
            builder.add(arguments[2], ir.IntType(64)(1)),
        )
        return builder.extract_value(builder.cmpxchg(address, arguments[2], following, "acq_rel", "acquire"), 1)

    return types.boolean(counters, types.int64, types.int64), generate


@intrinsic
def give_way(typing: Any) -> Any:
    """Let another thread have this core, if one waits for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, "sched_yield"), [])

    return types.int32(), generate


@intrinsic
def prefetch(typing: Any, table: Any, index: Any) -> Any:
    """Start fetching an element, counted through all rows, so that a later read need not wait for memory."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        address = builder.bitcast(_address(context, builder, signature, arguments), pointer)
        reading, keep_close, data = number(0), number(3), number(1)
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"),
            [address, reading, keep_close, data],
        )

    return types.none(table, types.int64), generate
