"""How much memory an object keeps alive."""

import gc
from types import FunctionType, ModuleType

import numpy as np

from ..pool import Pool

_SHARED = type, ModuleType, FunctionType, Pool


def footprint(*roots: object) -> int:
    """The bytes of all arrays that can be reached from these. It needs no help from a model."""
    seen, waiting, total = set[int](), list(roots), 0
    while waiting:
        if id(each := waiting.pop()) in seen or isinstance(each, _SHARED):
            continue
        seen.add(id(each))
        if not isinstance(each, np.ndarray):
            waiting += gc.get_referents(each)
        elif isinstance(each.base, np.ndarray):
            waiting.append(each.base)
        else:
            total += each.nbytes
    return total
