"""Ordered sets of a few sites: clusters, spectators, and the routes of moves."""

from itertools import combinations

import numpy as np

from ....errors import InputError
from ....kernels.jit import Array
from .bonds import Bonds, Shells, join, lengths_of
from .crystal import Crystal, same_place

_ALIKE = 0.01  # as a share of a distance, like the gap between shells
_MOST_SETS = 2_000_000

SiteSets = Array
"""(sets, members, 1 + dimensions): each member's site in the cell, and the shift to its cell."""


def of_bonds(bonds: Bonds) -> SiteSets:
    start = np.zeros_like(bonds[:, 1:])
    start[:, 0] = bonds[:, 0]
    return np.stack([start, bonds[:, 1:]], axis=1)


def between(sets: SiteSets, first: int, second: int) -> Bonds:
    """The bond from one member of each set to another."""
    shifts = sets[:, second, 1:] - sets[:, first, 1:]
    return np.column_stack([sets[:, first, 0], sets[:, second, 0], shifts])


def every_bond(sets: SiteSets) -> Bonds:
    """Between any two members, in both directions."""
    pairs = list(combinations(range(sets.shape[1]), 2))
    return np.concatenate([between(sets, *ends[::way]) for ends in pairs for way in (1, -1)])


def reordered(sets: SiteSets, order: list[int]) -> SiteSets:
    """These members, shifted so that the first of them is in cell 0."""
    found = sets[:, order].copy()
    found[..., 1:] -= found[:, :1, 1:].copy()
    return found


def extended(sets: SiteSets, member: int, bonds: Bonds) -> tuple[SiteSets, Array]:
    """With one more member, wherever the bonds lead from that one; and which set each came from."""
    if len(sets) * np.bincount(bonds[:, 0]).max(initial=0) > _MOST_SETS:
        raise InputError("That is too large for this cell: take nearer neighbours.")
    own, by = join(sets[:, member, 0], bonds[:, 0])
    added = bonds[by, 1:]
    added[:, 1:] += sets[own, member, 1:]
    return np.concatenate([sets[own], added[:, None]], axis=1), own


def coincide(first: Array, second: Array, size: Array) -> Array:
    """Whether members are the same site, also through the faces of a box of this size."""
    apart = first - second
    return (apart[..., 0] == 0) & (apart[..., 1:] % size == 0).all(axis=-1)


def congruent(crystal: Crystal, places: Array) -> SiteSets:
    """All ordered sets with the kinds of site and the distances of these fractional places."""
    kinds = []
    for place in places:
        if not (found := same_place(crystal.places, place[None])).any():
            raise InputError(
                f"No site lies at {place.round(4).tolist()}, in fractions of the cell."
            )
        kinds.append(crystal.kinds == crystal.kinds[found.argmax()])
    apart = np.linalg.norm((places[:, None] - places) @ crystal.cell, axis=2)
    if np.count_nonzero(apart < _ALIKE * apart.max() + 1e-300) > len(places):
        raise InputError("Two of these are the same site: leave one out.")
    sets = np.zeros((kinds[0].sum(), 1, 1 + len(crystal.cell)), np.int64)
    sets[:, 0, 0] = np.flatnonzero(kinds[0])
    for new in range(1, len(places)):
        bonds = Shells(crystal).within(apart[0, new] * (1 + _ALIKE), kinds[0], kinds[new])
        far = lengths_of(crystal, bonds) > apart[0, new] * (1 - _ALIKE)
        sets, _ = extended(sets, 0, bonds[far & kinds[new][bonds[:, 1]]])
        for old in range(1, new):
            lengths = lengths_of(crystal, between(sets, old, new))
            sets = sets[np.abs(lengths / apart[old, new] - 1) < _ALIKE]
    return sets


def each_once(sets: SiteSets, labels: Array, fixed: int = 0) -> tuple[SiteSets, Array]:
    """The distinct sets, where the order of all but the first `fixed` members does not count.

    `labels` tell the members apart. They come back for each set, in its order.
    """
    rows = np.concatenate([sets, np.broadcast_to(labels[:, None], (*sets.shape[:2], 1))], axis=2)
    free = rows[:, fixed:]
    order = np.lexsort(np.moveaxis(free[..., :-1], 2, 0), axis=1)
    rows[:, fixed:] = np.take_along_axis(free, order[..., None], axis=1)
    rows[..., 1:-1] -= rows[:, :1, 1:-1].copy()
    rows = np.unique(rows, axis=0)
    return rows[..., :-1], rows[..., -1]
