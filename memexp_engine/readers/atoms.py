"""What the simulation formats share: the libraries, and choosing atoms."""

import importlib
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import InputError, Notice, quoted
from ..kernels.jit import Array
from .trajectory import Hints, Notes

_KEYWORDS = {"name", "type", "element", "or"}  # of MDAnalysis selections


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            "Simulation files need the md extra: in memexp's folder, pip install '.[md]'"
        ) from None


def select(species: Sequence[str], hints: Hints, notes: Notes, universe: Any = None) -> Array:
    """The atoms whose species is a word of the selection, or else those that MDAnalysis selects."""
    labels = np.array(species, dtype=str)
    present = list(dict.fromkeys(map(str, labels)))
    notes.understood["species"] = listed = " ".join(present[:20])
    words = set(re.split(r"[\s,]+", (hints.select or "").strip().lower())) - _KEYWORDS
    chosen = np.empty(0, int)
    if hints.select is None:
        chosen = np.arange(len(labels))
        if len(present) > 1:
            cause = f"D is a mean over the species {listed}."
            notes.warnings.append(Notice(cause, "Select one of them.", "select"))
    elif words and words <= {each.lower() for each in present}:
        chosen = np.flatnonzero(np.isin(np.char.lower(labels), list(words)))
    elif universe is not None:
        with suppress(Exception):  # its parser fails in many ways
            chosen = universe.select_atoms(hints.select).indices
    if hints.select is not None and not len(chosen):
        raise InputError(
            f"The selection {quoted(hints.select)} matches no species. Choose from: {listed}."
        )
    notes.species = labels[chosen]
    return chosen


def select_in(universe: Any, hints: Hints, notes: Notes, *, has_molecules: bool) -> Array:
    atoms = universe.atoms
    species = getattr(atoms, "names", getattr(atoms, "types", ["all"] * len(atoms)))
    chosen = select(species, hints, notes, universe)
    if has_molecules:
        notes.molecules = getattr(atoms, "molnums", atoms.resindices)[chosen]
    return chosen


def cell_of(step: Any) -> Array | None:
    # MDAnalysis's own matrix is in single precision.
    if step.dimensions is None or not step.dimensions[:3].all():
        return None
    return library("MDAnalysis.lib.mdamath").triclinic_vectors(step.dimensions, dtype=np.float64)


def stops_short(lines: list[str]) -> bool:
    """Whether the file ends within the last of these lines."""
    return (
        not lines[-1].endswith("\n") and len(lines[-1]) < min(map(len, lines[-4:-1]), default=0) - 4
    )
