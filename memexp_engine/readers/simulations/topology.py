"""Names, molecules and masses from a second file, or from an MDAnalysis Universe."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Notice, quoted
from .configuration import Topology, library


def is_cell_file(path: str | PathLike[str] | None) -> bool:
    """CP2K keeps the box in one of these. It may stand where a topology does."""
    return path is not None and Path(path).suffix.lower() == ".cell"


def read_topology(path: str | PathLike[str] | None) -> Topology | None:
    if path is None or is_cell_file(path):
        return None
    with Path(path).open("rb") as file:
        kind = "DATA" if b" atom types" in file.read(4096) else None  # LAMMPS's has any suffix
    analysis = library("MDAnalysis")
    try:
        universe = analysis.Universe(str(path), topology_format=kind, format=kind, to_guess=())
    except Exception as error:  # each parser fails in ways of its own
        cause = f"Cannot read the topology {Path(path).name}: {quoted(error, 120)}"
        raise InputError(Notice(cause, option="topology")) from None
    return atoms_of(universe)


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
