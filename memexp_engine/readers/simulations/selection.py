"""Which atoms are followed: the selection, the reference, and a sample of the rest."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError, Notice, quoted
from ...kernels.jit import Array
from ..info import ParticleTable, known_so_far
from ..options import AnalysisOptions
from .configuration import Configuration, Topology, library, places_among
from .topology import read_topology, with_topology

_KEYWORDS = {"name", "type", "element", "or"}  # of MDAnalysis selections
_WITNESSES = 64
_MOST_LISTED = 20


def by_name(text: str, *names: Array | None) -> Array | None:
    """Those whose name is a word of the text, by the first kind of names that has every word."""
    words = set(re.split(r"[\s,]+", text.strip().lower())) - _KEYWORDS
    for each in names:
        if each is not None and words and words <= set(lower := np.char.lower(each)):
            return np.isin(lower, list(words))
    return None


def no_match(option: str, text: str, species: Array) -> InputError:
    present = list(dict.fromkeys(species.tolist()))[:_MOST_LISTED]
    if present == [""]:
        return InputError(Notice("This format has no atom names.", "Give a topology.", "topology"))
    cause = f"The selection {quoted(text)} matches no species."
    return InputError(Notice(cause, f"Choose from: {' '.join(present)}.", option, present))


def _matching(text: str, frame: Configuration, atoms: Topology) -> Array:
    mask = by_name(text, atoms.species, atoms.types, atoms.residues)
    if mask is None:
        mask = np.zeros(len(atoms.species), bool)
        with suppress(Exception):  # MDAnalysis may be absent, and its parser fails in many ways
            mask[_universe(frame, atoms).select_atoms(text).indices] = True
    return mask


def _universe(frame: Configuration, atoms: Topology) -> Any:
    analysis, count = library("MDAnalysis"), len(atoms.species)
    if (universe := atoms.universe) is None:
        molecules = np.ones(count, int) if atoms.molecules is None else atoms.molecules
        numbers, residue = np.unique(molecules, return_inverse=True)
        universe = analysis.Universe.empty(count, len(numbers), atom_resindex=residue)
        known = {
            "resids": numbers,
            "ids": np.arange(count) + 1 if atoms.ids is None else atoms.ids,
            "names": atoms.species.astype(object),
            "types": (atoms.species if atoms.types is None else atoms.types).astype(object),
            "masses": np.ones(count) if atoms.masses is None else atoms.masses,
        }
        for name, values in known.items():
            universe.add_TopologyAttr(name, values)
    box = None if frame.cell is None else analysis.lib.mdamath.triclinic_box(*frame.cell)
    return universe.load_new((frame.positions - frame.origin)[None], order="fac", dimensions=box)


class AtomSelection:
    """Gives each atom its role when it first appears, and lists those that are followed."""

    def __init__(self, options: AnalysisOptions, within: Array | None = None) -> None:
        """A selection is made `within` the atoms of that mask."""
        self._options, self._within = options, within
        self.species = ""  # those of the first frame, as the user is shown them
        self._topology = read_topology(options.topology)
        self._atoms: Topology | None = None
        self._places: dict[int, int] = {}  # in the table by id, or −1 for one that is not followed
        self._tables: list[ParticleTable] = []
        self._followed = 0
        self._rows = self.ids = self._numbers = self._present = np.empty(0, int)

    def rows(self, frame: Configuration) -> Array:
        """The frame's rows to follow. `ids` becomes their places in the table."""
        if frame.atoms is self._atoms:
            return self._rows
        if self._atoms and frame.atoms.ids is None:
            raise InputError("The atoms change in number or order between frames, with no ids.")
        self._atoms = atoms = frame.atoms
        numbers = np.arange(len(atoms.species)) if atoms.ids is None else atoms.ids
        # Most atoms were in the last frame too, and need not be looked up one by one.
        before, arrived = places_among(self._numbers, numbers)
        new = arrived.copy()
        new[arrived] = [each not in self._places for each in numbers[arrived].tolist()]
        if new.any():
            self._add(frame.part(0), numbers, new)
        found = np.array([self._places[each] for each in numbers[arrived].tolist()], int)
        self._numbers, self._present = numbers, np.append(self._present, found)[before]
        self._rows = np.flatnonzero(self._present >= 0)
        self.ids = self._present[self._rows]
        return self._rows

    def _add(self, frame: Configuration, numbers: Array, new: Array) -> None:
        options, atoms, first = (
            self._options,
            with_topology(frame.atoms, self._topology),
            not self._places,
        )
        chosen = (
            np.ones_like(new) if options.select is None else _matching(options.select, frame, atoms)
        )
        chosen = chosen if self._within is None else chosen & self._within
        held = (
            ~np.ones_like(new)
            if options.reference is None
            else _matching(options.reference, frame, atoms)
        )
        followed = new & (chosen | held | bool(options.charge))  # any atom may carry current
        if first:
            listed = list(dict.fromkeys(atoms.species.tolist()))[:_MOST_LISTED]
            self.species = " ".join(listed) or "not named"
            for option, mask in ("select", chosen), ("reference", held):
                if (text := getattr(options, option)) is not None and not mask.any():
                    with known_so_far(frame.info.adding({"species": self.species})):
                        raise no_match(option, text, atoms.species)
            followed[np.random.default_rng(0).permutation(np.flatnonzero(~chosen))[:_WITNESSES]] = (
                True
            )
        places = self._followed + followed.cumsum() - 1
        self._followed += int(followed.sum())
        self._places |= zip(
            numbers[new].tolist(), np.where(followed, places, -1)[new].tolist(), strict=True
        )
        whole = ParticleTable(
            atoms.species, chosen, held, atoms.molecules, atoms.masses, atoms.residues
        )
        known = {name: each for name, each in vars(whole).items() if each is not None}
        self._tables.append(ParticleTable(**{name: each[followed] for name, each in known.items()}))

    @property
    def names(self) -> Array:
        """The file's id of each place in the table."""
        return np.array([number for number, place in self._places.items() if place >= 0])

    @property
    def particles(self) -> ParticleTable:
        first = self._tables[0]
        known = (name for name, each in vars(first).items() if each is not None)
        joined = {
            name: np.concatenate([getattr(each, name) for each in self._tables]) for name in known
        }
        return replace(first, **joined)
