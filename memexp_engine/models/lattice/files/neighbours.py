"""The bonds that an entry of hops or pairs names, by shell or by distance."""

import numpy as np

from ....kernels.jit import Array
from .bonds import MOST_SHELLS, Bonds, Shells, lengths_of, vectors
from .crystal import Crystal
from .document import POSITIVE, Entry

BOND_KEYS = "shell", "distance", "sites"


def read_ends(entry: Entry, crystal: Crystal) -> tuple[Array, Array]:
    """The sites at which the bonds may start, and those at which they may end."""
    ends = entry["sites"].listed() or [entry["sites"]]
    if len(ends) > 2:
        raise entry["sites"].mistake("Name the kinds of site at the two ends.")
    return crystal.of_kinds(ends[0]), crystal.of_kinds(ends[-1])


def read_bonds(entry: Entry, crystal: Crystal, shells: Shells, size: Array) -> Bonds:
    ends, key = read_ends(entry, crystal), entry["distance"] or entry["shell"]
    if entry["distance"] and entry["shell"]:
        raise key.mistake("Give a shell or a distance, not both.")
    with key.blamed():
        if entry["distance"]:
            bonds = shells.within(key.number(0, POSITIVE), *ends)
        else:
            numbers = [each.whole(1, (1, MOST_SHELLS)) for each in key.listed()] or [1]
            bonds = shells.bonds(numbers, *ends)
        if not len(bonds):
            nearest = lengths_of(crystal, shells.bonds([1], *ends)).max()
            raise key.mistake(f"No sites are this close: the first shell is at {nearest:.4g}.")
    reach = np.abs(vectors(crystal, bonds) @ np.linalg.inv(crystal.cell)).max(axis=0)
    if (reach > size - 1e-6).any():
        least = int((reach + 1e-6).max()) + 1
        raise key.mistake(
            f"This reaches across the whole box: give the lattice a size of at least {least}."
        )
    return bonds
