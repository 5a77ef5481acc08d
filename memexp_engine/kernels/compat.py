"""Every use of numba's private names. Each has a test that fails when numba changes."""

import pickle
import zlib
from pathlib import Path
from typing import Any

from numba.core.runtime import rtsys

WITHOUT_REFERENCE_COUNTS = {"_nrt": False}


def also_key_cache_on(dispatcher: Any, key: str) -> None:
    """numba itself looks only at the kernel's own file, and not at those that it inlines."""
    index = dispatcher._cache._cache_file
    index._source_stamp = index._source_stamp, key


def ignore_damaged_cache(dispatcher: Any) -> None:
    """A cache file counts as missing unless it ends with its checksum, and is then written anew.

    numba would fail on it at every start, or run its damaged machine code.
    """
    files = dispatcher._cache._cache_file
    dump, load_index, load_data = files._dump, files._load_index, files._load_data
    header = len(pickle.dumps(files._version, protocol=-1))

    def index() -> Any:
        try:
            return load_index() if _is_whole(files._index_path, header) else {}
        except Exception:  # a damaged header can make pickle raise anything
            return {}

    files._dump, files._load_index = lambda value: _with_checksum(dump(value)), index
    files._load_data = lambda name: load_data(name) if _is_whole(files._data_path(name)) else None


def _with_checksum(content: bytes) -> bytes:
    return content + zlib.crc32(content).to_bytes(4, "big")  # pickle ignores what follows its end


def _is_whole(path: str, header: int = 0) -> bool:
    content = Path(path).read_bytes()[header:]
    return content == _with_checksum(content[:-4])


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
