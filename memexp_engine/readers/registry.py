"""The file formats. A module in `formats` is all that a new one needs."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .info import SourceInfo
from .options import AnalysisOptions
from .trajectory import Trajectory

Progress = Callable[[float], None]
Loaded = tuple[Trajectory | list[Trajectory], SourceInfo]
"""What a reader returns. A list holds runs that it has told apart itself."""


@dataclass(frozen=True)
class ReadContext:
    """What a reader is given besides its source."""

    options: AnalysisOptions
    scratch: Path  # a folder that outlives the trajectories
    progress: Progress
    original: Path | None = None  # the user's file, of which the reader may get a plain copy


@dataclass(frozen=True)
class Format:
    key: str
    title: str
    noun: str  # what one such file is, as in "This seems to be …"
    recognises: Callable[[Path, bytes], bool] | None  # from the file's head; None takes the rest
    read: Callable[[Path, ReadContext], Loaded]
    simulation: bool = False


@cache
def formats() -> list[Format]:
    found = pkgutil.iter_modules([str(Path(__file__).with_name("formats"))])
    modules = (importlib.import_module(f".formats.{each.name}", __package__) for each in found)
    every = (each for module in modules for each in module.FORMATS)
    return sorted(every, key=lambda each: each.recognises is None)


def format_of(path: Path, head: bytes) -> Format:
    return next(each for each in formats() if not each.recognises or each.recognises(path, head))
