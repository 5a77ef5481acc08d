"""The bonds that an entry names, by shell or by distance, and by direction."""

import numpy as np

from ....kernels.jit import Array
from .bonds import MOST_SHELLS, Bonds, lengths_of, vectors
from .crystal import Crystal
from .document import POSITIVE, Entry
from .setting import Setting

BOND_KEYS = "shell", "distance", "sites", "along"
_PARALLEL = np.cos(np.radians(2))


def read_ends(entry: Entry, crystal: Crystal) -> tuple[Array, Array]:
    """The sites at which the bonds may start, and those at which they may end."""
    ends = entry["sites"].listed() or [entry["sites"]]
    if len(ends) > 2:
        raise entry["sites"].mistake("Name the kinds of site at the two ends.")
    return crystal.of_kinds(ends[0]), crystal.of_kinds(ends[-1])


def read_bonds(entry: Entry, setting: Setting) -> Bonds:
    bonds = read_shells(entry, setting, *read_ends(entry, setting.crystal))
    bonds = bonds[only_along(entry["along"], bonds, setting.crystal)]
    check_reach(entry["distance"] or entry["shell"], bonds, setting)
    return bonds


def read_shells(entry: Entry, setting: Setting, first: Array, second: Array) -> Bonds:
    """Between the sites of two masks, in all directions."""
    key, shells = entry["distance"] or entry["shell"], setting.shells
    if entry["distance"] and entry["shell"]:
        raise key.mistake("Give a shell or a distance, not both.")
    with key.blamed():
        if entry["distance"]:
            bonds = shells.within(key.number(0, POSITIVE), first, second)
        else:
            numbers = [each.whole(1, (1, MOST_SHELLS)) for each in key.listed()] or [1]
            bonds = shells.bonds(numbers, first, second)
        if not len(bonds):
            nearest = lengths_of(setting.crystal, shells.bonds([1], first, second)).max()
            raise key.mistake(f"No sites are this close: the first shell is at {nearest:.4g}.")
    return bonds


def only_along(entry: Entry, bonds: Bonds, crystal: Crystal) -> Array:
    """Which bonds are parallel to one of the entry's directions. If it is absent, all."""
    if not entry:
        return np.ones(len(bonds), bool)
    directions = entry.required("along = [1, 0, 0]").rows(len(crystal.cell)) @ crystal.cell
    lengths = np.outer(lengths_of(crystal, bonds), np.linalg.norm(directions, axis=1))
    parallel = np.abs(vectors(crystal, bonds) @ directions.T) > _PARALLEL * lengths
    if not (found := parallel.any(axis=0)).all():
        raise entry.mistake(
            f"None of these bonds is parallel to direction {found.argmin() + 1}. Shells are "
            "counted over all directions, so try another shell, or a distance."
        )
    return parallel.any(axis=1)


def check_reach(entry: Entry, bonds: Bonds, setting: Setting) -> None:
    crystal = setting.crystal
    reach = np.abs(vectors(crystal, bonds) @ np.linalg.inv(crystal.cell)).max(axis=0)
    if (reach > setting.size - 1e-6).any():
        least = int((reach + 1e-6).max()) + 1
        raise entry.mistake(
            f"This reaches across the whole box: give the lattice a size of at least {least}."
        )
