"""Asking for memory before it is read. A pool's columns lie scattered, so each would wait for its own."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from holdshort.arrays import Floats, Ints
from holdshort.runtime.compiled import inlined, intrinsic

AHEAD = 4  # columns
_LINE = 16  # numbers of four bytes


@inlined
def prefetch(values: Ints | Floats, begin: int, end: int) -> None:
    for at in range(begin, end, _LINE):
        _prefetch(values, at)


@intrinsic
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep close, data

    return types.none(array, types.intp), generate
