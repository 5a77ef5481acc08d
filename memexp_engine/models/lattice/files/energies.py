"""A system's energy as terms in its particles alone: of sites, of pairs and of clusters.

A vacancy counts as 1 less the particles that could be in its place. Multiplying that out leaves
terms without vacancies, so the kernels need not know of them.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from .bonds import Bonds, distinct, places_in
from .site_sets import SiteSets, between, every_bond, of_bonds, reordered
from .system import VACANCY, VACANT, System


class Term(NamedTuple):
    """An energy for each set whose members all hold a species of their mask."""

    sites: SiteSets
    masks: Array  # (sets, members)
    energy: float

    def where(self, kept: Array | np.bool_) -> "Term":
        return Term(self.sites[kept], self.masks[kept], self.energy)

    def reordered(self, order: list[int]) -> "Term":
        return Term(reordered(self.sites, order), self.masks[:, order], self.energy)


class Energies:
    def __init__(self, system: System) -> None:
        by_order: dict[int, list[Term]] = {order: [] for order in range(1, 5)}
        for term in _terms(system):
            for part in _without_vacancies(term, system):
                order = part.masks.shape[1]
                by_order[order] += [
                    part.reordered([first, *(at for at in range(order) if at != first)])
                    for first in range(order)
                ]
        self.clusters = by_order[3] + by_order[4]
        """Each set once from each of its members."""

        bits = 1 << np.arange(len(system.species))
        self.of_sites = np.array([each.energies for each in system.species]).T.copy()
        """(basis, species)"""
        for sites, masks, energy in by_order[1]:
            np.add.at(self.of_sites, sites[:, 0, 0], energy * (masks & bits > 0))

        none = system.hops[0].bonds[:0]
        self.bonds: Bonds = distinct(none, *(between(each.sites, 0, 1) for each in by_order[2]))
        self.of_pairs = np.zeros((len(self.bonds), len(bits), len(bits)))
        """(bonds, species at its start, species at its end)"""
        for sites, masks, energy in by_order[2]:
            first, second = np.moveaxis(masks[..., None] & bits > 0, 1, 0)
            rows = places_in(self.bonds, between(sites, 0, 1))
            np.add.at(self.of_pairs, rows, energy * first[:, :, None] * second[:, None])

        self.felt = distinct(self.bonds, *(every_bond(each.sites) for each in self.clusters))
        """The bonds along which a site's energy depends on another's occupant."""

    def cluster_range(self, mobile: int) -> tuple[Array, Array]:
        """(basis, mobile species): the least and the most that clusters add to a site's energy."""
        ends = np.zeros((2, len(self.of_sites), mobile))
        for sites, masks, energy in self.clusters:
            own = masks[:, :1] >> np.arange(mobile) & 1
            np.add.at(ends[int(energy > 0)], sites[:, 0, 0], energy * own)
        return ends[0], ends[1]


def _terms(system: System) -> Iterator[Term]:
    for pair in system.pairs:
        sites, species = of_bonds(pair.bonds), [[name] for name in pair.species]
        share = 0.5 if species[0] == species[1] else 1  # a bond is listed from both its ends
        yield Term(sites, system.masks(sites, np.arange(2), species), share * pair.energy)
    for each in system.clusters:
        yield Term(each.sites, system.masks(each.sites, each.labels, each.species), each.energy)


def _without_vacancies(term: Term, system: System) -> Iterator[Term]:
    term = term.where(term.masks.all(axis=1))
    anyone = system.mask([VACANCY, *(each.name for each in system.species)])
    vacant = term.masks & VACANT > 0
    masks = np.where(vacant, anyone[term.sites[..., 0]] & ~term.masks, term.masks)
    for pattern in np.unique(vacant, axis=0):
        own = Term(term.sites, masks, term.energy).where((vacant == pattern).all(axis=1))
        for kept in product(*((True, False) if each else (True,) for each in pattern)):
            if any(kept):
                sign = (-1) ** int(np.count_nonzero(pattern & kept))
                part = own.reordered(np.flatnonzero(kept).tolist())
                yield part._replace(energy=sign * term.energy).where(part.masks.all(axis=1))
