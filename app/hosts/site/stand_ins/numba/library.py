"""A kernel as a call into kernels.so, which `memexp publish` puts beside this file."""

import ctypes
import inspect
import json
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .layouts import Arguments, Layout, conversions, layout_of, result, result_type

_RETURNED = 0, -2  # numba's statuses for a value and for None


class _Entry(NamedTuple):
    function: Any
    arguments: Layout
    result: Layout
    result_type: np.dtype


class _Exception(ctypes.Structure):
    _fields_ = ("pickled", ctypes.c_void_p), ("size", ctypes.c_int32)


@cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(str(Path(__file__).with_name("kernels.so")))
    library.release.argtypes, library.release.restype = [ctypes.c_void_p], None
    return library


@cache
def _table() -> dict[str, list[tuple[str, Layout, Layout]]]:
    return json.loads(Path(__file__).with_name("kernels.json").read_bytes())


@cache
def _entry(kernel: str, given: Any) -> _Entry:
    offered = _table().get(kernel, [])
    fitting = [each for each in offered if conversions(given, each[1]) < np.inf]
    if not fitting:
        raise NotImplementedError(
            f"This site has no kernel {kernel} for these arguments: run memexp itself. {given}"
        )
    name, arguments, returned = min(fitting, key=lambda each: conversions(given, each[1]))
    return _Entry(_library()[name], arguments, returned, result_type(returned))


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._name = function, f"{function.__module__}.{function.__qualname__}"

    def __call__(self, *values: Any, **keywords: Any) -> Any:
        if keywords:
            values = inspect.signature(self._function).bind(*values, **keywords).args
        entry = _entry(self._name, layout_of(values))
        arguments, exception = Arguments(values, entry.arguments), ctypes.POINTER(_Exception)()
        written = ctypes.create_string_buffer(entry.result_type.itemsize + 8)
        status = entry.function(bytes(arguments), written, ctypes.byref(exception))
        arguments.put_back()
        if status not in _RETURNED:
            raised = exception.contents
            kind, details, _ = pickle.loads(ctypes.string_at(raised.pickled, raised.size))
            raise kind(*details or ())
        [returned] = np.frombuffer(written.raw, entry.result_type, 1)
        return result(returned, entry.result, _library().release)
