"""The moves that can start on each of the cell's sites, which are that site's slots."""

from collections.abc import Iterator

import numpy as np

from ....kernels.jit import Array
from .bonds import distinct, places_in, slots_of, vectors
from .site_sets import SiteSets, between, reordered
from .system import Hop, System


class Slots:
    """All arrays have a row for each slot of each site. Plain hops along one bond share a slot."""

    def __init__(self, system: System) -> None:
        hops, crystal = system.hops, system.crystal
        plain = distinct(hops[0].bonds[:0], *(each.bonds for each in hops if each.movers == 1))
        # Of several particles, the same move has the same species on the same route.
        numbers: dict[tuple[object, ...], int] = {}

        def rows(hop: Hop, routes: SiteSets) -> Array:
            if hop.movers == 1:
                return places_in(plain, between(routes, 0, 1))
            moves = ((hop.swap, frozenset(hop.species), route.tobytes()) for route in routes)
            return len(plain) + np.array([numbers.setdefault(each, len(numbers)) for each in moves])

        own = [rows(each, each.routes) for each in hops]
        bonds = np.zeros((len(plain) + len(numbers), plain.shape[1]), int)
        steps, back = np.zeros((len(bonds), len(system.size))), np.zeros(len(bonds), int)
        entries = np.full((len(bonds), len(system.mobile)), -1)
        for number, (hop, at) in enumerate(zip(hops, own, strict=True)):
            reverse = [1, 0, 1] if hop.swap else list(range(hop.movers, -1, -1))
            bonds[at] = between(hop.routes, 0, reverse[0])
            steps[at] = vectors(crystal, between(hop.routes, 0, 1))
            back[at] = rows(hop, reordered(hop.routes, reverse))
            for code, possible in _first_movers(system, hop):
                entries[at[possible], code] = number if hop.frequency else -1

        order = np.argsort(bonds[:, 0], kind="stable")
        rank = np.argsort(order)
        self.bonds = bonds[order]
        """To the site on which the reverse move starts."""
        self.steps, self.entries = steps[order], entries[order]
        """Of the first particle; and by its species, which of the system's hops counts, or −1."""
        self.numbers = slots_of(self.bonds)
        self.back = self.numbers[rank[back[order]]]
        """The reverse move's slot."""
        self.rows = [rank[at] for at in own]
        """Of the routes of each of the system's hops."""


def _first_movers(system: System, hop: Hop) -> Iterator[tuple[int, Array]]:
    """Each species that may start this move, and on which of its routes."""
    starters = hop.species[:1] if hop.swap else hop.species
    for code, species in enumerate(system.mobile):
        if species.name in starters:
            yield code, species.allowed[hop.routes[:, 0, 0]] & species.allowed[hop.routes[:, 1, 0]]
