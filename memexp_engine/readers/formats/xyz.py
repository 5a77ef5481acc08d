"""XYZ, and extended XYZ through ASE."""

from collections.abc import Iterator
from functools import partial
from io import StringIO
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ..atoms import library, select, stops_short
from ..registry import Format
from ..simulations import Configuration, read_simulation
from ..trajectory import Hints, Notes


def _frames(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    """Frame by frame, as ASE would first index the whole file."""
    read, chosen, size = library("ase.io").read, None, path.stat().st_size
    with path.open("rb") as file:
        while count := file.readline():
            if not count.strip():
                continue
            lines = [line.decode(errors="replace") for line in islice(file, int(count) + 1)]
            if len(lines) <= int(count) or stops_short(lines):
                raise EOFError("the frame ends early")
            if "Properties=" in lines[0] or "Lattice=" in lines[0]:
                notes.length_unit = "Å"
                species, molecules, positions, cell = _extended_frame(
                    read, StringIO(f"{int(count)}\n" + "".join(lines))
                )
            else:  # plain files name their atoms freely, which ASE refuses
                species, molecules, cell = [line.split()[0] for line in lines[1:]], None, None
                positions = np.loadtxt(lines[1:], usecols=(1, 2, 3), ndmin=2)
            if chosen is None:
                chosen, first = select(species, hints, notes), species
                notes.molecules = None if molecules is None else molecules[chosen]
            if species != first:
                raise InputError("The atoms change in number or order between frames, with no ids.")
            yield Configuration(positions[chosen], cell, None, file.tell() / size)


def _extended_frame(read: Any, text: Any) -> tuple[list[str], Array | None, Array, Array | None]:
    atoms = read(text, format="extxyz")
    atoms = atoms[np.argsort(atoms.arrays["id"])] if "id" in atoms.arrays else atoms
    # An open direction gets a cell so long that nothing is unwrapped along it.
    cell = atoms.cell.complete().array * np.where(atoms.pbc, 1, 1e6)[:, None]
    molecules = atoms.arrays.get("mol", atoms.arrays.get("molecule"))
    return (
        atoms.get_chemical_symbols(),
        molecules,
        atoms.positions,
        cell if atoms.pbc.any() else None,
    )


def _recognises(path: Path, head: bytes) -> bool:
    lines = head.splitlines()
    return len(lines) > 2 and lines[0].strip().isdigit() and len(lines[2].split()) >= 4


_read = partial(read_simulation, _frames)
FORMATS = [Format("xyz", "XYZ", _recognises, _read, ("species", "molecules", "box"))]
