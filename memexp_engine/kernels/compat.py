"""Every use of numba's private names. Each has a test that fails when numba changes."""

from typing import Any

WITHOUT_REFERENCE_COUNTS = {"_nrt": False}


def also_key_cache_on(dispatcher: Any, key: str) -> None:
    """numba itself looks only at the kernel's own file, and not at those that it inlines."""
    index = dispatcher._cache._cache_file
    index._source_stamp = index._source_stamp, key
