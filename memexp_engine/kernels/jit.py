"""How every kernel is compiled, and the array type that they all take."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


def _compile(function: Function, **extra: bool) -> Function:
    options = {"nogil": True, "fastmath": _REORDER, "error_model": "numpy", **extra}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no cache folder is writable
        return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile to machine code that releases the GIL, cached on disk where that is possible."""
    return _compile(function)


def borrowing(function: Function) -> Function:
    """A kernel that allocates no arrays, and so skips their costly reference counting."""
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Compile a small step that allocates no arrays into each kernel that calls it."""
    compiler = numba.njit(forceinline=True, fastmath=_REORDER, error_model="numpy", _nrt=False)
    return cast(Function, compiler(function))
