"""What all kernels of lattice files share: the state, a hop's rate, and moving a particle.

Unsigned indices save a test for negative ones, and flat arrays save registers.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ....kernels.jit import Array, inline
from .tables import METROPOLIS, MIDPOINT, Lattice

LEAVES, ARRIVES = 0, 1
SITE = np.dtype([("row", "u4"), ("occupant", "u4"), ("code", "u4")], align=True)
"""Where its links begin, and the number and the code of its particle or vacancy."""


class SiteState(NamedTuple):
    """Particles are numbered species by species, and the vacancies follow them."""

    sites: Array
    place: Array  # the site of each of those
    weights: Array  # flat (sites, mobile species); empty if there are no energies
    disorder: Array  # flat (sites, slots, mobile species), a factor on the rate; or empty
    jumps: Array  # like the lattice's hops, counted from the mover's side


@inline
def link_of(lattice: Lattice, state: SiteState, site: int, slot: int) -> Any:
    return lattice.links[uint64(state.sites[uint64(site)].row) + uint64(slot)]


@inline
def beyond(site: int, link: Any) -> int:
    return uint64(int64(site) + link.offset)


@inline
def rate(
    lattice: Lattice, state: SiteState, site: int, slot: int, vacancy: bool, unblocked: bool = False
) -> float:
    """Of the hop through a slot of this site: its particle's, or that into its `vacancy`.

    Barriers are the same both ways, so the site's own entries serve for either.
    `unblocked` gives the rate as if the target were empty.
    """
    link, mobile = link_of(lattice, state, site, slot), uint64(lattice.mobile)
    other = beyond(site, link)
    source, sink = (other, uint64(site)) if vacancy else (uint64(site), other)
    code = uint64(state.sites[source].code)
    hop, species = lattice.hops[uint64(link.first) + code], min(code, mobile - uint64(1))
    value = hop.rate * ((state.sites[sink].code > mobile) | unblocked)  # no branch to mispredict
    if len(state.disorder):
        value *= state.disorder[
            (uint64(site) * uint64(lattice.slots) + uint64(slot)) * mobile + species
        ]
    if len(state.weights):
        here = state.weights[source * mobile + species]
        ratio = state.weights[sink * mobile + species] * hop.unself / here
        if hop.rule == METROPOLIS:
            value *= min(ratio * ratio, 1.0)
        elif hop.rule == MIDPOINT:
            value *= ratio
        else:
            value /= here * here
    return value


@inline
def couple(
    lattice: Lattice, sites: Array, weights: Array, site: int, species: int, event: int
) -> None:
    """Tell a site's partners that a particle `LEAVES` it, or `ARRIVES`."""
    mobile, row = uint64(lattice.mobile), uint64(sites[uint64(site)].row + lattice.slots)
    entry = uint64(2 * int64(species) + event) * mobile
    for at in range(lattice.partners):
        link = lattice.links[row + uint64(at)]
        partner, first = beyond(site, link) * mobile, uint64(link.first) + entry
        weights[partner] *= lattice.couplings[first]
        other = uint64(1)
        while other < mobile and weights[partner] >= 0:  # a loop that may exit is not vectorised
            weights[partner + other] *= lattice.couplings[first + other]
            other += uint64(1)


@inline
def exchange(state: SiteState, first: int, second: int) -> None:
    """The occupants of two sites, but not the weights."""
    a, b = state.sites[uint64(first)], state.sites[uint64(second)]
    state.place[uint64(a.occupant)], state.place[uint64(b.occupant)] = second, first
    a.occupant, b.occupant = b.occupant, a.occupant
    a.code, b.code = b.code, a.code


@inline
def hop(
    lattice: Lattice, state: SiteState, site: int, slot: int, vacancy: bool, moved: Array
) -> None:
    link = link_of(lattice, state, site, slot)
    other = beyond(site, link)
    source, sink = (other, uint64(site)) if vacancy else (uint64(site), other)
    species, particle = uint64(state.sites[source].code), uint64(state.sites[source].occupant)
    exchange(state, source, sink)
    couple(lattice, state.sites, state.weights, source, species, LEAVES)
    couple(lattice, state.sites, state.weights, sink, species, ARRIVES)
    sign = np.float32(-1 if vacancy else 1)
    moved[0, particle] += sign * link.x
    if lattice.dimensions > 1:
        moved[1, particle] += sign * link.y
    if lattice.dimensions > 2:
        moved[2, particle] += sign * link.z
    state.jumps[uint64(link.first) + species] += 1
