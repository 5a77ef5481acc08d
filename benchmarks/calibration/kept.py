"""Runs that take minutes to make are kept in build/kept, so that a study can be repeated quickly.

Delete that folder after a change to a model or to the correlator.
"""

import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

_FOLDER = Path(__file__).parents[2] / "build" / "kept"
_Made = TypeVar("_Made")


def kept(name: str, make: Callable[[], _Made]) -> _Made:
    path = _FOLDER / f"{name}.pickle"
    if path.exists():
        return pickle.loads(path.read_bytes())
    # Two processes may be making the same runs.
    made, unfinished = make(), path.with_suffix(f".{os.getpid()}.part")
    _FOLDER.mkdir(parents=True, exist_ok=True)
    unfinished.write_bytes(pickle.dumps(made))
    unfinished.replace(path)
    return made
