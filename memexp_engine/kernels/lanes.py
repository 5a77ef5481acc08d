"""Short vectors of numbers, for the few loops that the compiler cannot vectorise by itself.

They are LLVM's generic vectors, which it maps onto whatever the processor has. Indices count
elements from the start of a contiguous array, whatever its shape, and are not checked.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .jit import Array

_WORD = ir.IntType(32)
_CACHE_LINE = 64  # bytes


def aligned_zeros(shape: tuple[int, ...], dtype: type) -> Array:
    """Starts on a cache line. A wide vector that straddles two costs twice as much."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][:size].view(dtype).reshape(shape)


class Lanes(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


def _address(context: Any, builder: Any, kind: Any, arguments: Any, vector: Any) -> Any:
    """Of element `arguments[1]` in the array `arguments[0]`."""
    data = context.make_array(kind)(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_WORD, len(picks))(picks))


def _widest(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), kinds[0])


def _widened(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments as the return type. A single number fills all lanes."""
    wanted, values = signature.return_type, []
    for kind, value in zip(signature.args, arguments, strict=True):
        if kind != wanted and isinstance(wanted, Lanes):
            number = context.cast(builder, value, kind, wanted.dtype)
            first = builder.insert_element(context.get_value_type(wanted)(None), number, _WORD(0))
            values.append(_shuffle(builder, first, first, [0] * wanted.count))
        else:
            values.append(value if kind == wanted else context.cast(builder, value, kind, wanted))
    return values


@intrinsic(prefer_literal=True)
def load(context: Any, array: Any, index: Any, count: Any) -> Any:
    """`count` elements, which must be a constant."""
    lanes = Lanes(array.dtype, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(lanes)
        return builder.load(_address(context, builder, array, arguments, vector), align=4)

    return lanes(array, types.intp, count), generate


@intrinsic
def store(context: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, arguments, arguments[2].type)
        builder.store(arguments[2], address, align=4)
        return context.get_dummy_value()

    return (types.none(array, types.intp, lanes), generate) if lanes.dtype == array.dtype else None


@intrinsic
def spread(context: Any, value: Any, like: Any) -> Any:
    """The same value in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _widened(context, builder, signature, arguments)[0]

    return like(like.dtype, like), generate


@intrinsic
def as_floats(context: Any, lanes: Any) -> Any:
    floats = Lanes(types.float32, lanes.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if lanes == floats:
            return arguments[0]
        return builder.sitofp(arguments[0], context.get_value_type(floats))

    return floats(lanes), generate


@intrinsic
def transpose(context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The columns of four rows of four."""

    def generate(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        columns = []
        for woven in [0, 4, 1, 5], [2, 6, 3, 7]:
            upper, lower = (_shuffle(builder, rows[n], rows[n + 1], woven) for n in (0, 2))
            columns += [_shuffle(builder, upper, lower, [n, n + 1, n + 4, n + 5]) for n in (0, 2)]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(a, 4)(a, a, a, a), generate


def rearranged(picks: Array) -> Any:
    """A function that gives these lanes of a vector."""

    @intrinsic
    def pick(context: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _shuffle(builder, arguments[0], arguments[0], picks.tolist())

        return Lanes(lanes.dtype, len(picks))(lanes), generate

    return pick


@intrinsic
def below(context: Any, left: Any, right: Any) -> Any:
    """A whole number whose bit n tells whether left < right in lane n."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.bitcast(builder.fcmp_ordered("<", *arguments), ir.IntType(left.count))
        return builder.zext(flags, ir.IntType(64))

    return types.int64(left, left), generate


@intrinsic
def if_below(context: Any, left: Any, right: Any, value: Any) -> Any:
    """`value` where left < right, and 0 elsewhere. It takes single numbers too."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right, value = _widened(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered("<", left, right), value, value.type(None))

    return _widest(left, right, value)(left, right, value), generate


@intrinsic
def larger(context: Any, left: Any, right: Any) -> Any:
    """It takes single numbers too, and keeps a NaN on the left."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = _widened(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered("<", left, right), right, left)

    return _widest(left, right)(left, right), generate


@intrinsic
def total(context: Any, lanes: Any) -> Any:
    """The sum of floats in a number of lanes that is a power of two."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0]
        while half := vector.type.count // 2:
            halves = [*range(half)], [*range(half, 2 * half)]
            vector = builder.fadd(*(_shuffle(builder, vector, vector, each) for each in halves))
        return builder.extract_element(vector, _WORD(0))

    return lanes.dtype(lanes), generate


def _define(operation: Any, instruction: str) -> None:
    """Lane by lane, or with a single number. Whole numbers wrap around."""

    @intrinsic
    def apply(context: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = _widened(context, builder, signature, arguments)
            if isinstance(signature.return_type.dtype, types.Float):
                return getattr(builder, "f" + instruction)(*values, flags=["contract"])
            return getattr(builder, instruction)(*values)

        return _widest(left, right)(left, right), generate

    @overload(operation, jit_options={"forceinline": True})
    def choose(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        if isinstance(_widest(left, right), Lanes):
            return lambda left, right: apply(left, right)
        return None


_define(operator.add, "add")
_define(operator.sub, "sub")
_define(operator.mul, "mul")
_define(operator.truediv, "div")
