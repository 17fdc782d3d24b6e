"""Sixteen numbers at once, for kernels.

These emit LLVM vector instructions directly, which the compiler maps onto whatever the processor has.
A loop this short would otherwise spend more on its alias and bounds tests than on its work.
Nothing is bounds-checked: an array needs LANES − 1 entries beyond the last index that is used.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from holdshort.runtime.compiled import intrinsic
from holdshort.runtime.recursion import helper

LANES = 16
Lanes = Any  # as a kernel's annotations name them


class _Lanes(types.Type):
    def __init__(self, dtype: types.Float) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), LANES))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(_Lanes(array_type.dtype))
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return _Lanes(array.dtype)(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)

    return types.none(array, types.intp, _Lanes(array.dtype)), generate


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """The same number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), None)
        first = builder.insert_element(empty, values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))

    return _Lanes(number)(number), generate


@intrinsic
def narrow(_: Any, lanes: Any) -> Any:
    """To float32, with a positive number rounded up, so that a budget never shrinks."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        exact, singles = values[0], context.get_value_type(signature.return_type)
        nearest, integers = builder.fptrunc(exact, singles), ir.VectorType(ir.IntType(32), LANES)
        is_short = builder.and_(
            builder.fcmp_ordered("<", builder.fpext(nearest, exact.type), exact),
            builder.fcmp_ordered(">", exact, ir.Constant(exact.type, None)),
        )
        # The next float above a positive one has the next bit pattern.
        bits = builder.add(builder.bitcast(nearest, integers), builder.zext(is_short, integers))
        return builder.bitcast(bits, singles)

    return _Lanes(types.float32)(lanes), generate


@intrinsic
def widen(_: Any, lanes: Any) -> Any:
    """To float64."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.fpext(values[0], context.get_value_type(signature.return_type))

    return _Lanes(types.float64)(lanes), generate


@intrinsic
def choose(_: Any, bits: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in each lane whose bit is set, and `other` in the rest."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        mask = builder.bitcast(
            builder.trunc(values[0], ir.IntType(LANES)), ir.VectorType(ir.IntType(1), LANES)
        )
        return builder.select(mask, *values[1:])

    return chosen(types.int64, chosen, chosen), generate


@helper
def lanes_between(begin: int, end: int) -> int:
    """A bit for each lane from `begin` up to `end`. Either may lie outside the lanes."""
    return ((1 << min(max(end, 0), LANES)) - 1) & (-1 << min(max(begin, 0), LANES))


@intrinsic
def below(_: Any, left: Any, right: Any) -> Any:
    """A bit for each lane in which left < right."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", *values), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(left, left), generate


@intrinsic
def unless_below(_: Any, left: Any, right: Any, usual: Any, instead: Any) -> Any:
    """`usual`, but `instead` in each lane in which left < right."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *values[:2]), values[3], values[2])

    return usual(left, left, usual, usual), generate


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """The first lane whose bit is set."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


def _by_lane(build: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        return left(left, left), lambda _context, builder, _signature, values: build(builder, *values)

    return operation


plus = _by_lane(lambda builder, left, right: builder.fadd(left, right))
minus = _by_lane(lambda builder, left, right: builder.fsub(left, right))
times = _by_lane(lambda builder, left, right: builder.fmul(left, right))
times = _by_lane(lambda builder, left, right: builder.fmul(left, right))
least = _by_lane(
    lambda builder, left, right: builder.select(builder.fcmp_ordered("<", left, right), left, right)
)
most = _by_lane(
    lambda builder, left, right: builder.select(builder.fcmp_ordered(">", left, right), left, right)
)


def _running(comparison: str, direction: int) -> Any:
    """Each lane against all those after it, or before it, in log₂ LANES steps."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        lanes = values[0]
        for step in range(LANES.bit_length() - 1):
            order = [min(max(lane + direction * 2**step, 0), LANES - 1) for lane in range(LANES)]
            moved = builder.shuffle_vector(
                lanes, lanes, ir.Constant(ir.VectorType(ir.IntType(32), LANES), order)
            )
            lanes = builder.select(builder.fcmp_ordered(comparison, moved, lanes), moved, lanes)
        return lanes

    @intrinsic
    def operation(_: Any, lanes: Any) -> Any:
        return lanes(lanes), generate

    return operation


least_from = _running("<", 1)  # the least from each lane on
most_up_to = _running(">", -1)  # the most up to each lane


@intrinsic
def last_lane(_: Any, lanes: Any) -> Any:
    """Its number, in every lane."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        order = ir.Constant(ir.VectorType(ir.IntType(32), LANES), [LANES - 1] * LANES)
        return builder.shuffle_vector(values[0], values[0], order)

    return lanes(lanes), generate
