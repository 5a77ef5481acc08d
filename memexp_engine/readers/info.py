"""What was understood of a source, and the errors that carry it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import InputError, Notice
from ..kernels.jit import Array
from ..parameters import Value

FEWEST_FRAMES = 10


@dataclass(frozen=True)
class ParticleTable:
    """The species and roles of the particles. A trajectory's `ids` are places in these arrays."""

    species: Array
    chosen: Array  # whether it is analysed; the others are followed as a sample of the rest
    reference: Array  # whether it belongs to the atoms that are held still
    molecules: Array | None = None
    masses: Array | None = None
    residues: Array | None = None  # the name of its molecule

    def species_of(self, mask: Array) -> list[str]:
        return list(dict.fromkeys(self.species[mask].tolist()))

    def weights(self, ids: Array) -> Array:
        if self.masses is None or not self.masses[ids].sum() > 0:
            return np.ones(len(ids))
        return self.masses[ids]


class SeriousNotice(Notice):
    """A warning of a fault for which D is not called converged."""


@dataclass(frozen=True)
class SourceInfo:
    """What was understood of a source, besides its positions."""

    description: Mapping[str, Value] = field(default_factory=dict)  # as the user is shown it
    notices: tuple[str, ...] = ()
    axes: str = "xyz"  # the names of the coordinates, of which there may be fewer
    length_unit: str | None = None
    time_unit: str | None = None  # of the file's clock, or of its MD step
    interval: float | None = None  # between frames, if the data have a clock
    frames_per_interval: float = 1.0  # a given dt is the time of one of these
    steps_per_interval: float | None = None  # MD steps, if the data count them
    simulated: bool = False  # if so, particles cannot have been mistaken for each other
    periodic: bool = False
    preselected: bool = False  # whether the data are a selection already
    cell: Array | None = None  # the box vectors as rows, averaged over the frames
    particles: ParticleTable | None = None
    names: Array | None = None  # what the file calls each id
    movies: Array | None = None  # what it calls the movie of each id
    header: Sequence[str] = ()  # of a table
    first_rows: Sequence[Sequence[str]] = ()

    def adding(
        self,
        description: Mapping[str, Value] | None = None,
        notices: Iterable[str] = (),
        **fields: Any,
    ) -> "SourceInfo":
        """A copy with more of the description, more notices, and these fields replaced."""
        return replace(
            self,
            description={**self.description, **(description or {})},
            notices=tuple(dict.fromkeys((*self.notices, *notices))),
            **fields,
        )

    def after(self, earlier: "SourceInfo") -> "SourceInfo":
        """A copy that begins with the description and the notices of an `earlier` step."""
        both = earlier.adding(self.description, self.notices)
        return replace(self, description=both.description, notices=both.notices)

    @property
    def in_doubt(self) -> bool:
        return any(isinstance(each, SeriousNotice) for each in self.notices)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices, the serious ones first."""
        return tuple(sorted(self.notices, key=lambda each: not isinstance(each, SeriousNotice)))


NOTHING_KNOWN = SourceInfo()


def left_out(count: int | np.integer, what: str) -> list[str]:
    """A notice, unless the count is zero. `what` follows it, as in "rows without a track"."""
    return [f"Left out: {count:,} {what}."] if count else []


class DataError(InputError):
    """A refusal of data. `info` is what was understood up to it.

    `alternatives` are other ways to read them, each with the option that it needs.
    """

    def __init__(
        self,
        message: str,
        info: SourceInfo = NOTHING_KNOWN,
        alternatives: Sequence[Notice] = (),
        *,
        names_file: bool = False,
    ) -> None:
        super().__init__(message)
        self.info, self.alternatives, self.names_file = info, alternatives, names_file


@contextmanager
def known_so_far(info: SourceInfo) -> Iterator[None]:
    """Makes a refusal within carry `info`, along with what an inner step has understood."""
    try:
        yield
    except DataError as error:
        error.info = info if error.info is NOTHING_KNOWN else error.info.after(info)
        raise
    except InputError as error:
        raise DataError(error.args[0], info) from None


class TooShort(DataError):
    def __init__(self, frames: int, subject: str = "The trajectory") -> None:
        super().__init__(
            f"{subject} is too short: it has {frames} usable frame{'s' * (frames != 1)}, "
            f"and at least {FEWEST_FRAMES} are needed."
        )
        self.frames = frames

    def __reduce__(self) -> tuple[type, tuple[str, ...]]:
        return InputError, self.args


def check_length(frames: int) -> None:
    if frames < FEWEST_FRAMES:
        raise TooShort(frames)
