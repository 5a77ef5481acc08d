"""What a file describes once its parameters have values. All energies here are in kT."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....kernels.jit import Array
from .bonds import Bonds, distinct, vectors
from .crystal import Crystal
from .scales import Scales
from .site_sets import SiteSets, between

RULES = "metropolis", "midpoint", "initial", "kra"
VACANCY = "a vacancy"
"""Among the names of species: an empty site that a mobile species could take."""
VACANT = 128
"""The bit of an empty site. Species number n has the bit 2ⁿ."""


@dataclass(frozen=True, eq=False)
class SpeciesSpec:
    name: str
    count: int
    charge: float
    allowed: Array  # at each of the cell's sites
    energies: Array  # likewise
    mobile: bool


@dataclass(frozen=True, eq=False)
class Pair:
    species: tuple[str, str]
    bonds: Bonds
    energy: float


@dataclass(frozen=True, eq=False)
class Cluster:
    sites: SiteSets  # each set once
    labels: Array  # (sets, members): which of the `species` a member must have
    species: list[list[str]]
    energy: float


@dataclass(frozen=True, eq=False)
class Spectators:
    """Sets of sites beside a move. A set counts if each member has one of its species."""

    owners: Array  # the route that each set lies beside
    sites: SiteSets  # from the cell in which that route starts
    labels: Array
    species: list[list[str]]
    barriers: Array  # added, by the number of sets that count
    frequencies: Array  # multiplied likewise


@dataclass(frozen=True, eq=False)
class Hop:
    """A move in which each particle on a route goes one site on.

    A plain hop has two sites. A swap has three, of which the last is the first.
    """

    species: list[str]  # of a swap, the two in the order of its sites
    routes: SiteSets  # each with its reverse
    frequency: float
    barrier: float
    rule: str
    disorder: float
    swap: bool
    near: list[Spectators]

    @property
    def movers(self) -> int:
        return self.routes.shape[1] - 1

    @property
    def share(self) -> float:
        """Of its rate on each route. Either of two like particles may start their swap."""
        return 0.5 if self.swap and len(set(self.species)) == 1 else 1.0

    @cached_property
    def bonds(self) -> Bonds:
        """All that its particles go along."""
        return distinct(*(between(self.routes, at, at + 1) for at in range(self.movers)))


@dataclass(frozen=True, eq=False)
class System:
    scales: Scales
    crystal: Crystal
    size: Array  # cells along each vector
    species: list[SpeciesSpec]  # the mobile ones first
    pairs: list[Pair]
    clusters: list[Cluster]
    hops: list[Hop]  # and then the swaps. Where two are the same move, the later counts
    disorder: float  # of the sites' energies
    force: Array  # qE/kT

    @property
    def cells(self) -> int:
        return int(self.size.prod())

    @property
    def sites(self) -> int:
        return self.cells * len(self.crystal.places)

    @property
    def mobile(self) -> list[SpeciesSpec]:
        return [each for each in self.species if each.mobile]

    @property
    def usable(self) -> Array:
        """Which of the cell's sites a mobile species could take."""
        return np.any([each.allowed for each in self.mobile], axis=0)

    @property
    def driven(self) -> bool:
        return bool(self.force.any())

    @property
    def largest_drop(self) -> float:
        """Of the energy in the field, over one particle's step."""
        return max((vectors(self.crystal, each.bonds) @ self.force).max() for each in self.hops)

    def heading(self, number: int) -> str:
        """Of one of the `hops`, counted as in the file."""
        if not self.hops[number].swap:
            return f"Hop {number + 1}"
        return f"Swap {sum(each.swap for each in self.hops[: number + 1])}"

    def mask(self, names: Iterable[str]) -> Array:
        """For each of the cell's sites, the bits of those occupants that could be there."""
        bits = VACANT * self.usable * (VACANCY in names)
        for number, each in enumerate(self.species):
            bits += (each.allowed & (each.name in names)) << number
        return bits

    def masks(self, sites: SiteSets, labels: Array, species: list[list[str]]) -> Array:
        """(sets, members)"""
        return np.array([self.mask(each) for each in species])[labels, sites[..., 0]]
