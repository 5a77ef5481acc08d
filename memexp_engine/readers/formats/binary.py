"""XTC, TRR and DCD, through MDAnalysis."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ...errors import InputError, Notice
from ..atoms import cell_of, library, select_in
from ..registry import Format
from ..simulations import Configuration, read_simulation
from ..trajectory import Hints, Notes


def _frames(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    """XTC and TRR have a clock. The time step in a DCD header is too often a default."""
    if hints.topology is None and hints.select is not None:
        raise InputError(Notice("This format has no atom names.", "Give a topology.", "topology"))
    files = [str(each) for each in (hints.topology, path) if each]
    universe = library("MDAnalysis").Universe(*files, to_guess=())
    timed, notes.length_unit = path.suffix != ".dcd", "Å"
    notes.time_unit = "ps" if timed else None
    chosen = select_in(universe, hints, notes, has_molecules=hints.topology is not None)
    frames = universe.trajectory
    for step in frames:
        if step.has_positions:
            time = float(step.time) if timed else None
            yield Configuration(
                step.positions[chosen].astype(float), cell_of(step), time, step.frame / len(frames)
            )


def _format(key: str, *clock: str) -> Format:
    read, supplies = partial(read_simulation, _frames), ("species", "molecules", "box", *clock)
    return Format(
        key, key.upper(), lambda path, _: path.suffix.lower() == f".{key}", read, supplies
    )


FORMATS = [_format("xtc", "clock"), _format("trr", "clock"), _format("dcd")]
