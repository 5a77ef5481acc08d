"""What every reader returns, and what a user can tell a reader."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import InputError
from ..kernels.jit import Array
from ..parameters import Value

FEWEST_FRAMES = 10
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Hints:
    columns: Mapping[str, str] = field(default_factory=dict)  # a table's column for each role
    box: Sequence[float] = ()  # to unwrap data that do not give one
    select: str | None = None
    topology: str | None = None
    progress: Progress = lambda share: None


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


def check_length(frames: int) -> None:
    if frames < FEWEST_FRAMES:
        raise InputError(
            f"The trajectory is too short: it has {frames} usable frames, "
            f"and at least {FEWEST_FRAMES} are needed."
        )
