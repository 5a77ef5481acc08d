"""Every use of numba's private names. Each has a test that fails when numba changes."""

from typing import Any

from numba.core.runtime import rtsys

WITHOUT_REFERENCE_COUNTS = {"_nrt": False}


def also_key_cache_on(dispatcher: Any, key: str) -> None:
    """numba itself looks only at the kernel's own file, and not at those that it inlines."""
    index = dispatcher._cache._cache_file
    index._source_stamp = index._source_stamp, key


def load_without_the_compiler(dispatcher: Any) -> None:
    """numba readies its whole compiler, and SciPy, before it reads its cache: a third of a second.

    Machine code that uses only arrays and arithmetic needs nothing but the allocator.
    """
    cache = dispatcher._cache
    read, guard = cache._load_overload, cache._guard_against_spurious_io_errors

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with guard():
            return read(signature, context)

    cache.load_overload = load
