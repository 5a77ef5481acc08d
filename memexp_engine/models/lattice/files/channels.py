"""Channels in which particles seldom pass each other, and the box that these need."""

import math
from dataclasses import dataclass

import numpy as np

from ....kernels.jit import Array
from .bonds import Bonds, lengths_of, networks, shell_numbers
from .crystal import Crystal

_FILE_LENGTHS = 5.0  # of a channel, in the distances between two passings


@dataclass(frozen=True, eq=False)
class Channels:
    """The simple chains that the most frequent hops form."""

    chains: list[tuple[int, Array]]  # the sites of each, and the cells after which it repeats
    passing: float  # how often the other hops happen, for each of theirs
    alone: bool  # whether there are no other hops

    def length(self, size: Array) -> int:
        """The sites after which the shortest one closes, in a box of so many cells."""
        return min(
            sites * math.lcm(*(size // np.gcd(size, loop)).tolist()) for sites, loop in self.chains
        )

    def growth(self, size: Array) -> Array:
        """How many times as long each side must be for a fair D_T. It is 0 across the channels."""
        reach = self.length(size) * math.sqrt(self.passing)
        along = np.any([loop for _, loop in self.chains], axis=0)
        return along * _FILE_LENGTHS / max(reach, 1e-9)


def channels_of(crystal: Crystal, bonds: Bonds, rates: Array, *entries: Array) -> Channels | None:
    """`rates` say how often each bond is crossed, and `entries` by which of a file's hops.

    One entry can hold frequent and rare hops, as where a full site links two channels. So bonds
    also differ by their length and by the kinds of site at their ends.
    """
    ends = np.sort(np.unique(crystal.kinds, return_inverse=True)[1][bonds[:, :2]])
    marks = np.column_stack([ends, shell_numbers(lengths_of(crystal, bonds)), *entries])
    groups = np.unique(marks, axis=0, return_inverse=True)[1].ravel()
    ranks = np.argsort(np.argsort(-np.bincount(groups, rates) / np.bincount(groups)))[groups]
    for last in range(ranks.max(), -1, -1):
        frequent = ranks <= last
        if np.bincount(bonds[frequent, 0]).max() > 2:
            continue
        parts = networks(bonds[frequent])
        if chains := [(len(sites), loops[0]) for sites, loops in parts if len(loops)]:
            passing = rates[~frequent].sum() / rates[frequent].sum()
            return Channels(chains, passing, bool(frequent.all()))
    return None
