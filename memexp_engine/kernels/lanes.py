"""Short vectors of numbers, for the few loops that the compiler cannot vectorise by itself.

They are LLVM's generic vectors, which it maps onto whatever the processor has. Indices count
elements from the start of a contiguous array, whatever its shape, and are not checked.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

_WORD = ir.IntType(32)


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
        first = builder.insert_element(arguments[1], arguments[0], _WORD(0))
        return _shuffle(builder, first, first, [0] * like.count)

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


@intrinsic
def below(context: Any, left: Any, right: Any) -> Any:
    """A whole number whose bit n tells whether left < right in lane n."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.bitcast(builder.fcmp_ordered("<", *arguments), ir.IntType(left.count))
        return builder.zext(flags, ir.IntType(64))

    return types.int64(left, left), generate


def _define(operation: Any, instruction: str) -> None:
    """Lane by lane. Whole numbers wrap around."""

    @intrinsic
    def apply(context: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            if isinstance(left.dtype, types.Float):
                return getattr(builder, "f" + instruction)(*arguments, flags=["contract"])
            return getattr(builder, instruction)(*arguments)

        return left(left, left), generate

    @overload(operation, jit_options={"forceinline": True})
    def choose(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        if isinstance(left, Lanes) and left == right:
            return lambda left, right: apply(left, right)
        return None


_define(operator.add, "add")
_define(operator.sub, "sub")
_define(operator.mul, "mul")
