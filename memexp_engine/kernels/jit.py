"""How every kernel is compiled, and the array type that they all take."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

from .compat import (
    WITHOUT_REFERENCE_COUNTS,
    also_key_cache_on,
    ignore_damaged_cache,
    link_only_when_called_by_kernels,
    load_without_the_compiler,
)

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}
_OPTIONS: dict[str, Any] = {"fastmath": _REORDER, "error_model": "numpy"}


@cache
def _sources_digest() -> str:
    """Of every file that a kernel may take code or constants from."""
    engine, folders = Path(__file__).parents[1], ("kernels", "models", "analysis/correlation")
    paths = sorted(path for folder in folders for path in (engine / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def cache_stamp(compiled: Any, name: str = "warm") -> Path | None:
    """A place in a kernel's cache, for a mark that is to last only while the cache is valid."""
    folder, python = compiled.stats.cache_path, sys.implementation.cache_tag
    return folder and Path(folder, f"{name}-{python}-{numba.__version__}-{_sources_digest()[:16]}")


def _compile(function: Function, options: dict[str, Any]) -> Function:
    ours = function.__module__.startswith("memexp_engine.")
    options = options | {"no_cfunc_wrapper": ours}  # a user may want a pointer to theirs
    try:
        compiled = numba.njit(cache=True, **options)(function)
        also_key_cache_on(compiled, _sources_digest())
        ignore_damaged_cache(compiled)
        if ours:
            load_without_the_compiler(compiled)
    except (RuntimeError, AttributeError):  # no folder is writable, or the cache cannot be keyed
        compiled = numba.njit(**options)(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile to machine code that releases the GIL, cached on disk where that is possible."""
    return _compile(function, _OPTIONS | {"nogil": True})


def borrowing(function: Function) -> Function:
    """A kernel that allocates no arrays, and so skips their costly reference counting."""
    options = _OPTIONS | WITHOUT_REFERENCE_COUNTS | {"nogil": True}
    link_only_when_called_by_kernels(compiled := _compile(function, options), options)
    return compiled


def inline(function: Function) -> Function:
    """Compile a small step that allocates no arrays into each kernel that calls it."""
    options = _OPTIONS | WITHOUT_REFERENCE_COUNTS | {"forceinline": True}
    link_only_when_called_by_kernels(compiled := numba.njit(**options)(function), options)
    return cast(Function, compiled)
