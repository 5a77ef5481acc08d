"""Shells of neighbours, and the bonds that they make between a cell's sites."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ....errors import InputError
from ....kernels.jit import Array
from .crystal import Crystal
from .distances import pairs_within

MOST_SHELLS = 12
_MOST_IMAGES, _MOST_BONDS = 200_000, 400_000
SAME_DISTANCE = 1e-3  # as a share, since a length is typed to about four digits
_GAP, _WIDEST_SHELL = 0.01, 0.08  # likewise
HARDLY_FURTHER = 1.02  # a neighbour that was probably meant too

Bonds = Array
"""Sorted rows of (site, other site, the shift to its cell), with each bond in both directions."""


def distinct(*lists: Bonds) -> Bonds:
    rows = np.concatenate(lists)
    return rows[np.unique(keys(rows), return_index=True)[1]]


def keys(bonds: Bonds) -> Array:
    """One number for each bond, in the order of the rows."""
    digits = bonds.astype(np.int64) + np.array([0, 0, *[2048] * (bonds.shape[1] - 2)])
    return digits @ 4096 ** np.arange(bonds.shape[1], dtype=np.int64)[::-1]


def backwards(bonds: Bonds) -> Bonds:
    return np.column_stack([bonds[:, 1], bonds[:, 0], -bonds[:, 2:]])


def vectors(crystal: Crystal, bonds: Bonds) -> Array:
    return (crystal.places[bonds[:, 1]] + bonds[:, 2:] - crystal.places[bonds[:, 0]]) @ crystal.cell


def lengths_of(crystal: Crystal, bonds: Bonds) -> Array:
    return np.linalg.norm(vectors(crystal, bonds), axis=1)


def reaches(distance: float, lengths: Array) -> Array:
    return lengths <= distance * (1 + SAME_DISTANCE)


def shell_numbers(lengths: Array) -> Array:
    """The shell of each length, from 1.

    A shell ends at the first gap of 1%, so that rounded or relaxed positions do not split it. Where
    lengths lie so densely that there is none within 8%, it ends at the widest gap.
    """
    ordered, ends, start = np.sort(lengths), [], 0
    gaps = np.diff(ordered, append=np.inf) / ordered
    while start < len(ordered):
        own = gaps[start : np.searchsorted(ordered, ordered[start] * (1 + _WIDEST_SHELL), "right")]
        start += int(np.minimum(own, _GAP).argmax()) + 1
        ends.append(ordered[start - 1])
    return np.searchsorted(ends, lengths) + 1


def join(first: Array, second: Array) -> tuple[Array, Array]:
    """The indices of all pairs of equal numbers, one from each list."""
    order = np.argsort(second, kind="stable")
    start, stop = (np.searchsorted(second[order], first, side) for side in ("left", "right"))
    earlier = np.repeat(np.arange(len(first)), stop - start)
    later = np.arange(len(earlier)) - np.repeat((stop - start).cumsum() - stop, stop - start)
    return earlier, order[later]


def then(first: Bonds, second: Bonds) -> tuple[Bonds, Array]:
    """Where one of the first and then one of the second lead, and which of the first that is."""
    earlier, later = join(first[:, 1], second[:, 0])
    shifts = first[earlier, 2:] + second[later, 2:]
    return np.column_stack([first[earlier, 0], second[later, 1], shifts]), earlier


def places_in(every: Bonds, some: Bonds) -> Array:
    return np.searchsorted(keys(every), keys(some))


def slots_of(bonds: Bonds) -> Array:
    """Each one's number among those of its site."""
    return np.arange(len(bonds)) - np.searchsorted(bonds[:, 0], bonds[:, 0])


def networks(bonds: Bonds) -> list[tuple[list[int], Array]]:
    """The connected parts: their sites, and the shifts between cells that their loops close.

    The rank of those shifts is the number of dimensions in which a part extends.
    """
    leaving: dict[int, list[list[int]]] = {}
    for site, *onward in bonds.tolist():
        leaving.setdefault(site, []).append(onward)
    cells: dict[int, list[int]] = {}
    found, dimensions = [], bonds.shape[1] - 2
    for start in (each for each in leaving if each not in cells):
        queue, loops, cells[start] = [start], set(), [0] * dimensions
        for site in queue:
            for other, *shift in leaving[site]:
                cell = [a + b for a, b in zip(cells[site], shift, strict=True)]
                if other not in cells:
                    cells[other] = cell
                    queue.append(other)
                elif cells[other] != cell:
                    loops.add(tuple(a - b for a, b in zip(cell, cells[other], strict=True)))
        found.append((queue, np.array(sorted(loops), int).reshape(-1, dimensions)))
    return found


def extents(bonds: Bonds, sites: int) -> Array:
    """For each of the cell's sites, in how many dimensions the bonds lead on from it."""
    found = np.zeros(sites, int)
    for part, loops in networks(bonds):
        found[part] = np.linalg.matrix_rank(loops) if len(loops) else 0
    return found


def extent(bonds: Bonds) -> int:
    """In how many dimensions they connect: 0 for clusters, 1 for channels, 2 for layers."""
    return int(extents(bonds, bonds[:, 0].max(initial=0) + 1).max())


class Shells:
    def __init__(self, crystal: Crystal) -> None:
        self._crystal = crystal

    def bonds(self, shells: Iterable[int], first: Array, second: Array) -> Bonds:
        """Between the sites of two masks. Shell n is the nth group of distances between them."""
        wanted, reach = list(shells), self._spacing
        while True:
            bonds, lengths = self._within(reach, first, second)
            numbers = shell_numbers(lengths)
            last = lengths[numbers == max(wanted)]
            if len(last) and last.min() * (1 + _WIDEST_SHELL + _GAP) < reach:  # so it is whole
                found = bonds[np.isin(numbers, wanted)]
                return distinct(found, backwards(found))
            reach *= 1.3

    def within(self, distance: float, first: Array, second: Array) -> Bonds:
        """All bonds up to this length between the sites of two masks."""
        bonds, lengths = self._within(distance * (1 + 2 * SAME_DISTANCE), first, second)
        found = bonds[reaches(distance, lengths)]
        return distinct(found, backwards(found))

    @cached_property
    def _spacing(self) -> float:
        cell, places = self._crystal.cell, self._crystal.places
        typical = (abs(np.linalg.det(cell)) / len(places)) ** (1 / len(cell))
        return 1.51 * min(typical, np.linalg.norm(cell, axis=1).min())

    def _within(self, reach: float, first: Array, second: Array) -> tuple[Bonds, Array]:
        cell, places = self._crystal.cell, self._crystal.places
        cells = np.ceil(reach * np.linalg.norm(np.linalg.inv(cell), axis=0))
        too_far = InputError("That lies too far out for this cell: take nearer neighbours.")
        if np.prod(2 * cells + 1) * second.sum() > _MOST_IMAGES:
            raise too_far
        most = cells.astype(int)
        shifts = np.indices(2 * most + 1).reshape(len(cell), -1).T - most
        images = (shifts[:, None] + places[second]).reshape(-1, len(cell))
        if not (found := pairs_within(reach, cell, places[first], images, _MOST_BONDS)):
            raise too_far
        site, image, lengths = found
        shift, other = np.divmod(image, second.sum())
        ends = np.flatnonzero(first)[site], np.flatnonzero(second)[other]
        return np.column_stack([*ends, shifts[shift]]), lengths
