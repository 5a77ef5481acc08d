"""LAMMPS dumps, through MDAnalysis."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ...errors import InputError, quoted
from ..atoms import cell_of, library, select_in
from ..registry import Format
from ..simulations import Configuration, read_simulation
from ..trajectory import Hints, Notes


def _frames(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    with path.open(errors="replace") as file:
        head = list(islice(file, 16))
    columns = next((line.split()[2:] for line in head if line.startswith("ITEM: ATOMS")), [])
    if "id" not in columns:
        raise InputError("The dump has no id column, so atoms cannot be followed: add id to it.")
    conventions = {"xu": "unwrapped", "xsu": "scaled_unwrapped", "x": "unscaled", "xs": "scaled"}
    used = next((name for name in conventions if name in columns), None)
    if used is None:
        raise InputError(
            f"The dump has no coordinates among its columns {quoted(' '.join(columns))}."
        )
    flagged = "u" not in used and {"ix", "iy", "iz"} <= set(columns)
    notes.understood["columns"] = used + " with image flags" * flagged
    universe = library("MDAnalysis").Universe(
        str(path),
        format="LAMMPSDUMP",
        topology_format="LAMMPSDUMP",
        lammps_coordinate_convention=conventions[used],
        additional_columns=["ix", "iy", "iz"] if flagged else None,
        to_guess=(),
    )
    chosen = select_in(universe, hints, notes, has_molecules="mol" in columns)
    frames = universe.trajectory
    # MDAnalysis passes over a short last frame in silence, and would accept half a number.
    with path.open("rb") as file:
        lines = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(2**20), b""))
    whole, rest = divmod(lines, len(universe.atoms) + 9)
    for step in islice(frames, whole):
        cell, positions = cell_of(step), step.positions.astype(float)
        if flagged:
            positions += (
                np.column_stack([step.data.get(f"i{axis}", 0 * positions[:, 0]) for axis in "xyz"])
                @ cell
            )
        yield Configuration(
            positions[chosen],
            cell,
            step.data["step"],
            step.frame / len(frames),
            "u" in used or flagged,
        )
    if rest > 1:
        raise EOFError("the frame ends early")


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b"ITEM:")


_read = partial(read_simulation, _frames)
FORMATS = [Format("lammps", "LAMMPS dumps", _recognises, _read, ("species", "molecules", "box"))]
