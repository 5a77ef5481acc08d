"""numba on the site, whose kernels are compiled already. Its compiler's parts are inert."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .library import Kernel


class _Inert:
    """It may be imported from, called, used as a decorator and derived from."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self

    def __mro_entries__(self, bases: object) -> tuple[type, ...]:
        return ()


def njit(*, cache: bool = False, **options: Any) -> Callable[[Callable[..., Any]], Kernel]:
    if cache:
        raise RuntimeError("There is no cache.")  # as numba does where it cannot write one
    return Kernel


def __getattr__(name: str) -> Any:
    """The types of numbers, such as uint64."""
    if name.rstrip("0123456789") not in ("int", "uint", "float"):
        raise AttributeError(f"On the site, numba has no {name}.")
    return getattr(np, name)


types: Any = _Inert()
__version__ = "site"
if __name__ == "numba":
    _COMPILER = "llvmlite", "numba.core", "numba.core.runtime", "numba.extending"
    sys.modules.update(dict.fromkeys(_COMPILER, types))
