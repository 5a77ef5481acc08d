"""Every use of numba's private names. Each has a test that fails when numba changes."""

import pickle
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, errors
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
    files = dispatcher._cache
    read, guard = files._load_overload, files._guard_against_spurious_io_errors

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with guard():
            return read(signature, context)

    files.load_overload = load


class _LinkedOnly(compiler.Compiler):
    """Compiles as far as optimised LLVM code, which is all that a calling kernel takes."""

    def compile_extra(self, function: Any) -> Any:
        flags, context = self.state.flags, self.state.targetctx
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        library = self.state.library = context.codegen().create_library(function.__qualname__)
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        compiled = super().compile_extra(function)
        # An entry point is only a key here, under which a caller looks the code up.
        context.insert_user_function(library, compiled.fndesc, [library])
        return compiled._replace(entry_point=library)


def link_only_when_called_by_kernels(dispatcher: Any, options: dict[str, Any]) -> None:
    """numba gives every step of a kernel its own machine code, and wrappers for Python and C.

    Kernels get a twin without those. A call from Python still compiles the function in full.
    """

    @cache
    def twin() -> Any:
        made = numba.njit(pipeline_class=_LinkedOnly, **options)(dispatcher.py_func)
        made.add_overload = lambda each: made.overloads.update({each.signature.args: each})
        return made

    def template(arguments: Any, keywords: Any) -> Any:
        if options.get("forceinline"):
            # One version serves for all constants, which LLVM puts in as it inlines.
            with suppress(errors.TypingError):
                return twin().get_call_template([*map(numba.types.unliteral, arguments)], keywords)
        return twin().get_call_template(arguments, keywords)

    dispatcher.get_call_template = template
    dispatcher.get_overload = lambda signature: twin().get_overload(signature)
