"""Simulation files, one frame at a time, through MDAnalysis and ASE."""

import importlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..kernels.jit import Array
from .trajectory import Hints, Notes


@dataclass(frozen=True)
class Configuration:
    positions: Array  # of the selected atoms
    cell: Array | None
    time: float | None
    done: float  # the share of the file read so far
    unwrapped: bool = False


_KEYWORDS = {"name", "type", "element", "or"}  # of MDAnalysis selections
Source = Callable[[Path, Hints, Notes], Iterator[Configuration]]


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            "Simulation files need the md extra: in memexp's folder, pip install '.[md]'"
        ) from None


def _select(species: Sequence[str], hints: Hints, notes: Notes) -> Array:
    """The atoms whose species is one of the words of the selection."""
    labels = np.array(species, dtype=str)
    present = list(dict.fromkeys(map(str, labels)))
    notes.understood["species"] = listed = " ".join(present[:20])
    if hints.select is None:
        if len(present) > 1:
            notes.warnings.append(f"D is a mean over the species {listed}. Select one of them.")
        return np.arange(len(labels))
    words = set(re.split(r"[\s,]+", hints.select.strip().lower())) - _KEYWORDS
    if not words or not words <= {each.lower() for each in present}:
        raise InputError(
            f"The selection {quoted(hints.select)} matches no species. Choose from: {listed}."
        )
    return np.flatnonzero(np.isin(np.char.lower(labels), list(words)))


def _from_universe(universe: Any, hints: Hints, notes: Notes) -> Array:
    atoms = universe.atoms
    species = getattr(atoms, "names", getattr(atoms, "types", ["all"] * len(atoms)))
    try:
        return _select(species, hints, notes)
    except InputError as plain:
        try:
            chosen = universe.select_atoms(hints.select).indices
        except Exception:
            raise plain from None
        if not len(chosen):
            raise
        return chosen


def _cell(step: Any) -> Array | None:
    # MDAnalysis's own matrix is in single precision.
    if step.dimensions is None or not step.dimensions[:3].all():
        return None
    return _library("MDAnalysis.lib.mdamath").triclinic_vectors(step.dimensions, dtype=np.float64)


def lammps(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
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
    universe = _library("MDAnalysis").Universe(
        str(path),
        format="LAMMPSDUMP",
        topology_format="LAMMPSDUMP",
        lammps_coordinate_convention=conventions[used],
        additional_columns=["ix", "iy", "iz"] if flagged else None,
        to_guess=(),
    )
    chosen, frames = _from_universe(universe, hints, notes), universe.trajectory
    # MDAnalysis passes over a short last frame in silence, and would accept half a number.
    with path.open("rb") as file:
        lines = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(2**20), b""))
    whole, rest = divmod(lines, len(universe.atoms) + 9)
    for step in islice(frames, whole):
        cell, positions = _cell(step), step.positions.astype(float)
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


def binary(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    """XTC and TRR have a clock. The time step in a DCD header is too often a default."""
    if hints.topology is None and hints.select is not None:
        raise InputError("This format has no atom names: give a topology to select from.")
    files = [str(each) for each in (hints.topology, path) if each]
    universe = _library("MDAnalysis").Universe(*files, to_guess=())
    timed, notes.length_unit = path.suffix != ".dcd", "Å"
    notes.time_unit = "ps" if timed else None
    chosen, frames = _from_universe(universe, hints, notes), universe.trajectory
    for step in frames:
        if step.has_positions:
            time = float(step.time) if timed else None
            yield Configuration(
                step.positions[chosen].astype(float), _cell(step), time, step.frame / len(frames)
            )


def _stops_short(lines: list[str]) -> bool:
    """Whether the file ends within the last of these lines."""
    return (
        not lines[-1].endswith("\n") and len(lines[-1]) < min(map(len, lines[-4:-1]), default=0) - 4
    )


def xyz(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    """Frame by frame, as ASE would first index the whole file."""
    read, chosen, size = _library("ase.io").read, None, path.stat().st_size
    with path.open("rb") as file:
        while count := file.readline():
            if not count.strip():
                continue
            lines = [line.decode(errors="replace") for line in islice(file, int(count) + 1)]
            if len(lines) <= int(count) or _stops_short(lines):
                raise EOFError("the frame ends early")
            if "Properties=" in lines[0] or "Lattice=" in lines[0]:
                notes.length_unit = "Å"
                species, positions, cell = _extended_frame(
                    read, StringIO(f"{int(count)}\n" + "".join(lines))
                )
            else:  # plain files name their atoms freely, which ASE refuses
                species, cell = [line.split()[0] for line in lines[1:]], None
                positions = np.loadtxt(lines[1:], usecols=(1, 2, 3), ndmin=2)
            if chosen is None:
                chosen, first = _select(species, hints, notes), species
            if species != first:
                raise InputError("The atoms change in number or order between frames, with no ids.")
            yield Configuration(positions[chosen], cell, None, file.tell() / size)


def _extended_frame(read: Any, text: Any) -> tuple[list[str], Array, Array | None]:
    atoms = read(text, format="extxyz")
    atoms = atoms[np.argsort(atoms.arrays["id"])] if "id" in atoms.arrays else atoms
    # An open direction gets a cell so long that nothing is unwrapped along it.
    cell = atoms.cell.complete().array * np.where(atoms.pbc, 1, 1e6)[:, None]
    return atoms.get_chemical_symbols(), atoms.positions, cell if atoms.pbc.any() else None


def xdatcar(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    """Read here, because ASE's reader holds all frames in memory."""
    notes.length_unit, chosen, size = "Å", None, path.stat().st_size
    with path.open("rb") as file:
        while line := file.readline():
            if chosen is None or (line.strip() and b"configuration" not in line.lower()):
                # A header: once, or before every frame if the cell changes.
                scale, cell = float(file.readline()), np.loadtxt(list(islice(file, 3)))
                cell *= scale if scale > 0 else (-scale / abs(np.linalg.det(cell))) ** (1 / 3)
                names = file.readline().decode().split()
                counts = np.array(file.readline().split(), int)
                if chosen is None:
                    species = [re.split("[_/]", name)[0] for name in np.repeat(names, counts)]
                    chosen = _select(species, hints, notes)
            elif line.strip():
                lines = [line.decode() for line in islice(file, counts.sum())]
                if len(lines) < counts.sum() or _stops_short(lines):
                    raise EOFError("the frame ends early")
                fractions = np.loadtxt(lines, usecols=(0, 1, 2), ndmin=2)
                yield Configuration(fractions[chosen] @ cell, cell, None, file.tell() / size)
