"""Names, molecules and masses from a second file, or from an MDAnalysis Universe."""

from itertools import dropwhile, islice, takewhile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Notice, quoted
from ..packing import head_of
from .configuration import Topology, library

_ATOM_STYLES = {  # LAMMPS's columns between the id and the position, in MDAnalysis's words
    **dict.fromkeys(("atomic", "hybrid", "spin"), "type"),
    **dict.fromkeys(("charge", "dipole"), "type charge"),
    **dict.fromkeys(("bond", "angle", "molecular"), "resid type"),
    **dict.fromkeys(("sphere", "ellipsoid", "body"), "type shape density"),
    "full": "resid type charge",
}


def is_cell_file(path: str | PathLike[str] | None) -> bool:
    """CP2K keeps the box in one of these. It may stand where a topology does."""
    return path is not None and Path(path).suffix.lower() == ".cell"


def read_topology(path: str | PathLike[str] | None) -> Topology | None:
    if path is None or is_cell_file(path):
        return None
    kind = "DATA" if b" atom types" in head_of(Path(path)) else None  # LAMMPS's has any suffix
    analysis, style = library("MDAnalysis"), {"atom_style": _atom_style(Path(path))} if kind else {}
    try:
        universe = analysis.Universe(
            str(path), topology_format=kind, format=kind, to_guess=(), **style
        )
    except Exception as error:  # each parser fails in ways of its own
        cause = f"Cannot read the topology {Path(path).name}: {quoted(error, 120)}"
        raise InputError(Notice(cause, option="topology")) from None
    return atoms_of(universe)


def _atom_style(path: Path) -> str:
    """The columns of a LAMMPS data file, by the style that it names or else by its first atoms."""
    with path.open(errors="replace") as file:
        lines = dropwhile(lambda line: line.partition("#")[0].strip() != "Atoms", file)
        title, *rest = [*islice(lines, 200), ""]
    rows = [row for line in rest if (row := line.partition("#")[0].split())]
    rows = list(takewhile(lambda row: row[0].isdigit(), rows))
    style = next(iter(title.partition("#")[2].split()), "").partition("/")[0]
    if not style and rows:
        style = {5: "atomic", 6: "charge", 7: "full"}.get(len(rows[0]) - 3 * (len(rows[0]) > 7), "")
        if style == "charge" and all(row[2].isdigit() and int(row[2]) for row in rows):
            style = "molecular"
    if style not in _ATOM_STYLES:
        cause = f"Cannot tell the columns of the atoms in {path.name}."
        remedy = (
            f"Head them with one of these styles, as in Atoms # full: {' '.join(_ATOM_STYLES)}."
        )
        raise InputError(Notice(cause, remedy, "topology"))
    return f"id {_ATOM_STYLES[style]} x y z"


def atoms_of(universe: Any) -> Topology:
    group = universe.atoms

    def texts(name: str) -> Any:
        return np.array(getattr(group, name), dtype=str) if hasattr(group, name) else None

    if hasattr(group, "molnums"):
        molecules = group.molnums
    elif len(getattr(universe, "bonds", ())) >= len(group) / 2:
        molecules = group.fragindices
    else:
        molecules = group.resindices if len(universe.residues) > 1 else None
    names = next((each for each in map(texts, ("names", "types")) if each is not None), None)
    return Topology(
        species=np.full(len(group), "") if names is None else names,
        types=texts("types"),
        molecules=molecules,
        masses=getattr(group, "masses", None),
        residues=texts("resnames"),
        # A copy, so that a selection can put positions into it without touching the user's own.
        universe=library("MDAnalysis").Merge(group)
        if hasattr(universe, "trajectory")
        else universe,
    )


def with_topology(atoms: Topology, topology: Topology | None) -> Topology:
    if topology is None:
        return atoms
    if len(topology.species) == len(atoms.species):
        return topology
    if atoms.ids is None or not 1 <= atoms.ids.min() <= atoms.ids.max() <= len(topology.species):
        cause = (
            f"The topology has {len(topology.species):,} atoms, and the trajectory "
            f"{len(atoms.species):,}."
        )
        raise InputError(Notice(cause, "Give the one that belongs to it.", "topology"))
    known = vars(topology).items()
    part = {name: each[atoms.ids - 1] for name, each in known if isinstance(each, np.ndarray)}
    return Topology(**part | {"ids": atoms.ids})
