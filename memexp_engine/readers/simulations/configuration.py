"""What a simulation format yields for each frame."""

import importlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ..info import SourceInfo


@dataclass(frozen=True, eq=False)
class Topology:
    """What the atoms are. A reader yields the same object for as long as they stay the same."""

    species: Array
    ids: Array | None = None  # rising; without them, atoms are known by their order
    types: Array | None = None  # a second name that a selection may use
    molecules: Array | None = None
    masses: Array | None = None
    residues: Array | None = None
    universe: Any = None  # of MDAnalysis, with just these atoms

    @staticmethod
    def named(species: Sequence[Any] | Array, **others: Any) -> "Topology":
        return Topology(np.array(species, dtype=str), **others)

    @staticmethod
    def nameless(count: int) -> "Topology":
        return Topology(np.full(count, ""))


@dataclass(frozen=True)
class Configuration:
    """A frame, or a batch of frames with the same atoms and nearly the same cell.

    In a batch the positions have a first axis of frames. So may the cell, origin, step and time.
    """

    atoms: Topology
    positions: Array  # (atoms, 3)
    done: float  # the share of the file read so far
    cell: Array | None = None  # the box vectors as rows
    origin: Any = (0.0, 0.0, 0.0)
    periodic: Any = True  # or a flag for each box vector
    unwrapped: Any = False  # likewise: whether the periodic images can be trusted
    step: Any = None
    time: Any = None
    info: SourceInfo = field(kw_only=True)  # what the file has said up to this frame

    @property
    def count(self) -> int:
        """Of its frames."""
        return len(self.positions) if self.positions.ndim == 3 else 1

    def part(self, frames: int | slice) -> "Configuration":
        """Of a batch. A single frame stays as it is."""
        axes = {"positions": 2, "cell": 2, "origin": 1, "step": 0, "time": 0}
        varying = (name for name, own in axes.items() if np.ndim(getattr(self, name)) > own)
        return replace(self, **{name: getattr(self, name)[frames] for name in varying})


def places_among(old: Array, ids: Array) -> tuple[Array, Array]:
    """Each id's place among the rising `old` ones followed by the new ones, and which are new."""
    places = np.searchsorted(old, ids)
    new = old.take(places, mode="clip") != ids if len(old) else np.ones(len(ids), bool)
    places[new] = len(old) + np.arange(np.count_nonzero(new))
    return places, new


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise InputError(
            f"This needs {package}, from memexp's md extra: pip install {package}"
        ) from None


def cell_of(dimensions: Any) -> Array | None:
    """From three lengths and three angles. MDAnalysis's own matrix is in single precision."""
    if dimensions is None or not np.all(dimensions[:3]):
        return None
    return library("MDAnalysis.lib.mdamath").triclinic_vectors(dimensions, dtype=np.float64)


def blocks(path: Path, begins: Callable[[bytes], bool]) -> Iterator[tuple[list[bytes], float]]:
    """The lines of each frame that are not blank, and the share of the file read with them."""
    size, lines = path.stat().st_size, list[bytes]()
    with path.open("rb") as file:
        for line in filter(bytes.strip, file):
            if lines and begins(line):
                yield lines, file.tell() / size
                lines = []
            lines.append(line)
    yield lines, 1.0


def check_whole(lines: Sequence[bytes], wanted: int) -> None:
    """Raises EOFError if the file ends before the last of the `wanted` lines does."""
    shortest = min(map(len, lines[-4:-1]), default=0)
    if len(lines) < wanted or (not lines[-1].endswith(b"\n") and len(lines[-1]) < shortest - 4):
        raise EOFError("the frame ends early")
