"""What every reader returns, and what a user can tell a reader."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from ..errors import InputError, Notice
from ..kernels.jit import Array
from ..parameters import Value, parse_number

FEWEST_FRAMES = 10
Progress = Callable[[float], None]


@dataclass
class Hints:
    """What a user says about the data: the keywords of `analyze`, checked."""

    dt: float | None = None
    scale: float | None = None
    remove_drift: bool = False
    select: str | None = None
    topology: str | PathLike[str] | None = None
    box: Any = None  # becomes a list of lengths
    columns: Any = None  # becomes a mapping from roles to names
    length_unit: str | None = None
    time_unit: str | None = None
    progress: Progress = lambda share: None

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping | None):
            raise InputError('Give columns as a mapping, such as {"x": "my column"}.')
        chosen = (self.columns or {}).items()
        self.columns = {role: "" if name is None else str(name) for role, name in chosen}
        if isinstance(self.box, str):
            self.box = self.box.replace("×", " ").replace(",", " ").split()
        sides = np.ravel(() if self.box is None else self.box)
        self.box = [_positive("A side of the box", side, "box") for side in sides]
        self.dt = _positive("The time of a frame", self.dt, "dt")
        self.scale = _positive("The length of a unit", self.scale, "scale")
        self.select = None if self.select is None else str(self.select)


def _positive(words: str, value: object, option: str) -> float | None:
    try:
        return None if value is None else parse_number(words, value, (1e-30, 1e30))
    except InputError as error:
        raise InputError(Notice(str(error), option=option)) from None


@dataclass
class Notes:
    """What a reader learns on its way."""

    understood: dict[str, Value] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # reasons why D may not be quoted
    length_unit: str | None = None
    time_unit: str | None = None  # None: the data have no clock, so time is counted in frames
    interval: float = 1.0  # between frames, in that unit
    frames_per_interval: float = 1.0  # a given dt is the time of one of these
    header: list[str] = field(default_factory=list)
    species: Array | None = None  # each selected particle's
    molecules: Array | None = None  # the number of each selected particle's molecule
    cell: Array | None = None  # the box vectors as rows, averaged over the frames


@dataclass(frozen=True)
class Frames:
    """Unwrapped positions of particles that are all present, evenly spaced in time."""

    shape: tuple[int, int, int]  # frames, particles, dimensions
    read: Callable[[int, int], Array]  # the frames from start to stop


@dataclass(frozen=True)
class Tracks:
    """Unwrapped tracks with gaps, or of unequal length: rows sorted by track, then by frame."""

    starts: Array  # each track's first row, and the number of rows
    frames: Array
    positions: Array  # (rows, dimensions)


Trajectory = Frames | Tracks


def check_length(frames: int) -> None:
    if frames < FEWEST_FRAMES:
        raise InputError(
            f"The trajectory is too short: it has {frames} usable frames, "
            f"and at least {FEWEST_FRAMES} are needed."
        )
