"""How Python's values are passed to a compiled kernel, and read back from it.

A layout is one of ["array", element, axes, order], ["tuple", layouts], ["number", element],
["record", element] and ["none"]. Named tuples count as tuples.
"""

import struct
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

Layout = list[Any]
_POINTER, _WORD = "<u4", 2**64 - 1
_NUMBERS: dict[type, str] = {bool: "|b1", int: "<i8", float: "<f8"}


@cache
def element(dtype: np.dtype) -> str:
    """A name that is the same on all machines for the same arrangement of bytes."""
    if dtype.fields:
        fields = sorted(
            (offset, name, element(kind)) for name, (kind, offset, *_) in dtype.fields.items()
        )
        return f"{fields}{dtype.itemsize}"
    return f"{dtype.base.str}{dtype.shape or ''}"


def layout_of(value: Any) -> Any:
    """As tuples, so that it can be a key. An array's order has each letter that it would suit."""
    if isinstance(value, np.ndarray):
        order = "C" * value.flags.c_contiguous + "F" * value.flags.f_contiguous + "A"
        return "array", element(value.dtype), value.ndim, order
    if isinstance(value, tuple):
        return "tuple", tuple(map(layout_of, value))
    if isinstance(value, np.generic):
        return "record" if isinstance(value, np.void) else "number", element(value.dtype)
    return ("none",) if value is None else ("number", _NUMBERS.get(type(value), "other"))


def conversions(given: Any, wanted: Layout) -> float:
    """How many values must be converted to fit, or infinity if they cannot be without loss.

    numpy's default integer has 32 bits in a browser, and 64 where the kernels were compiled.
    """
    match given, wanted:
        case ("tuple", these), ("tuple", those) if len(these) == len(those):
            return sum(map(conversions, these, those))
        case ("array", this, axes, suits), ("array", that, wanted_axes, order):
            if axes == wanted_axes and (this == that or (this, that) == ("<i4", "<i8")):
                return (this != that) + (order not in suits)
        case ("number", this), ("number", that) if this != "other":
            if np.can_cast(this, that) and this[1] != "f":
                return (this != that) + 2 * (that[1] == "f")
    return 0 if list(given) == wanted else np.inf


class Arguments:
    """The words that a kernel's entry reads. `put_back` must follow the call."""

    def __init__(self, values: tuple[Any, ...], layout: Layout) -> None:
        self._words: list[int] = []
        self._copies: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self._add(values, layout)

    def __bytes__(self) -> bytes:
        return struct.pack(f"<{len(self._words)}Q", *(each & _WORD for each in self._words))

    def _add(self, value: Any, layout: Layout) -> None:
        kind = layout[0]
        if kind == "array":
            array = self._fitted(value, layout[1], layout[3])
            address = array.__array_interface__["data"][0]
            # numba's array: no allocation, no parent, and then what numpy's has too.
            self._words += 0, 0, array.size, array.itemsize, address, *array.shape, *array.strides
        elif kind == "tuple":
            for each, own in zip(value, layout[1], strict=True):
                self._add(each, own)
        elif kind == "record":
            self._words.append(np.frombuffer(value, np.uint8).ctypes.data)
        elif kind == "number" and layout[1][1] == "f":
            self._words.append(int.from_bytes(np.array(value, layout[1]).tobytes(), "little"))
        else:
            self._words.append(int(value or 0))

    def _fitted(self, array: np.ndarray, wanted: str, order: Any) -> np.ndarray:
        same = element(array.dtype) == wanted
        if same and (order == "A" or array.flags[order]):
            return array
        if id(array) not in self._copies:
            self._copies[id(array)] = array, array.astype(array.dtype if same else wanted, order)
        return self._copies[id(array)][1]

    def put_back(self) -> None:
        for array, copy in self._copies.values():
            if array.flags.writeable:
                array[...] = copy
                if array.dtype != copy.dtype and (array != copy).any():
                    raise OverflowError("A kernel's count needs an array of np.int64.")


def result_type(layout: Layout) -> np.dtype:
    """Of the memory into which a kernel writes what it returns."""
    match layout:
        case "number", name:
            return np.dtype(name)
        case "tuple", parts:
            fields = [(f"f{at}", result_type(each)) for at, each in enumerate(parts)]
            return np.dtype(fields, align=True)
        case "array", _, axes, _:
            head = ("block", _POINTER), ("parent", _POINTER), ("size", "<i8"), ("item", "<i8")
            rest = ("data", _POINTER), ("shape", "<i8", (axes,)), ("strides", "<i8", (axes,))
            return np.dtype([*head, *rest], align=True)
        case ["none"]:
            return np.dtype(_POINTER)
    raise NotImplementedError(f"The site cannot take a {layout[0]} back from a kernel.")


def result(written: Any, layout: Layout, release: Callable[[int], None]) -> Any:
    """An array is copied out of the kernel's block, which is then released."""
    match layout:
        case "number", _:
            return written.item()
        case "tuple", parts:
            return tuple(result(written[at], each, release) for at, each in enumerate(parts))
        case "array", name, _, _:
            shape, strides = (tuple(written[each].tolist()) for each in ("shape", "strides"))
            memory = {"data": (int(written["data"]), True), "typestr": name, "version": 3}
            interface = memory | {"shape": shape, "strides": strides}
            array = np.array(SimpleNamespace(__array_interface__=interface))
            release(int(written["block"]))
            return array
    return None
