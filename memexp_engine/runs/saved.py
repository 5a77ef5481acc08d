"""Opens what memexp has saved."""

from os import PathLike
from typing import Any

from ..analysis import storage
from ..analysis.matano import Spreading
from ..analysis.result import Result
from ..analysis.sweep import Sweep
from ..errors import InputError


def load(path: str | PathLike[str]) -> Any:
    """The Result, Sweep or Spreading in a file written by `save` or `--out`.

    Raises InputError if the file is damaged or newer.
    """
    return from_json(storage.read(path), str(path))


def from_json(content: bytes, name: str) -> Result | Sweep | Spreading:
    saved = storage.parse(content, name)
    if "profiles" in saved and "window" in saved:
        return storage.build(Spreading, saved, name)
    if "points" not in saved:
        return storage.build(Result, saved, name)
    sweep = storage.build(Sweep, saved, name)
    strays = (
        point.parameters.get(name) not in values
        for point in sweep.points
        for name, values in sweep.axes.items()
    )
    if not sweep.axes or any(strays):
        raise InputError(f"{name} is damaged: its points do not lie on its axes.")
    return sweep
