"""Opens what memexp has saved."""

from contextlib import suppress
from os import PathLike
from typing import Any

from ..errors import InputError
from ..models import MODELS
from ..models.contract import Model
from ..results import migrations, storage
from ..results.plausibility import impossibilities
from ..results.result import Result
from ..results.spreading import Spreading
from ..results.sweep import Sweep


def load(path: str | PathLike[str]) -> Any:
    """The Result, Sweep or Spreading in a file written by `save` or `--out`.

    Raises InputError if the file is damaged or newer.
    """
    return from_json(storage.read(path), str(path))


def from_json(content: bytes, name: str) -> Result | Sweep | Spreading:
    opened = _build(storage.parse(content, name), name)
    if fault := next(impossibilities(opened), None):
        raise InputError(f"{name} is damaged: {fault}.")
    return opened


def _build(saved: dict[str, Any], name: str) -> Result | Sweep | Spreading:
    if "profiles" in saved and "window" in saved:
        return storage.build(Spreading, saved, name)
    with suppress(LookupError, TypeError, AttributeError, ArithmeticError):
        _migrate(saved)  # if that fails the file is damaged, and building it will say where
    if "points" not in saved:
        return storage.build(Result, saved, name)
    sweep = storage.build(Sweep, saved, name)
    strays = (not sweep.lies_on(name, point) for point in sweep.points for name in sweep.axes)
    if not sweep.axes or any(strays):
        raise InputError(f"{name} is damaged: its points do not lie on its axes.")
    return sweep


def _migrate(saved: dict[str, Any]) -> None:
    model = MODELS.get(saved["model"], Model)
    for result in saved.get("points", [saved]):
        migrations.describe_result(result, {**model.observables, **model.transport})
    if "points" in saved:
        title = getattr(model, "title", saved["model"])
        migrations.describe_sweep(saved, title, model.captions())
