"""Moves that sample a lattice file's equilibrium without following its dynamics."""

import numpy as np

from ....kernels import random
from ....kernels.jit import Array, borrowing, inline
from .moves import ARRIVES, LEAVES, SiteState, couple, exchange, link_of, rate
from .tables import Lattice


@borrowing
def introduce(lattice: Lattice, sites: Array, weights: Array, places: Array, species: int) -> None:
    for place in places:
        couple(lattice, sites, weights, place, species, ARRIVES)


@inline
def _gain(lattice: Lattice, state: SiteState, site: int, old: int, new: int) -> float:
    """The ratio of the weights, if a site's occupant were replaced."""
    weights, first = state.weights, site * lattice.mobile
    gain = weights[first + new] if new < lattice.mobile else 1.0
    return gain / weights[first + old] if old < lattice.mobile else gain


@inline
def _replace(lattice: Lattice, state: SiteState, site: int, old: int, new: int) -> None:
    """Tell the site's partners."""
    for code, event in (old, LEAVES), (new, ARRIVES):
        if code < lattice.mobile:
            couple(lattice, state.sites, state.weights, site, code, event)


@borrowing
def swap(
    lattice: Lattice,
    state: SiteState,
    allowed: Array,
    edges: Array,
    stream: Array,
    trials: int,
    coldness: float,
    changes: Array,
) -> None:
    """Metropolis swaps of unlike occupants at any distance. `edges` bound the groups' numbers.

    `allowed` is by basis and code. Each of the `changes` gets the energy change, in kT, of so
    many `trials`. A `coldness` under 1 divides the temperature.
    """
    generator, groups = stream[0], len(edges) - 1
    for sweep in range(len(changes)):
        for _ in range(trials):
            generator, drawn = random.bits(generator)
            first, drawn = random.split(drawn, groups)
            offset, drawn = random.split(drawn, groups - 1)
            one, other = np.int64(first), np.int64(first + offset + 1) % groups
            member, drawn = random.split(drawn, edges[one + 1] - edges[one])
            a = state.place[edges[one] + np.int64(member)]
            member, drawn = random.split(drawn, edges[other + 1] - edges[other])
            b = state.place[edges[other] + np.int64(member)]
            A, B = state.sites[a].code, state.sites[b].code
            if not (allowed[b % len(allowed), A] and allowed[a % len(allowed), B]):
                continue
            ratio = _gain(lattice, state, a, A, B)
            _replace(lattice, state, a, A, B)
            ratio *= _gain(lattice, state, b, B, A)
            generator, coin = random.uniform(generator)
            accepted = coin < (ratio * ratio if coldness == 1 else ratio ** (2 * coldness))
            _replace(lattice, state, b if accepted else a, B, A)
            if accepted:
                exchange(state, a, b)
                changes[sweep] -= 2 * np.log(ratio)
    stream[0] = generator


@borrowing
def insert_and_remove(
    lattice: Lattice,
    sites: Array,
    taken: Array,
    weights: Array,
    open_sites: Array,
    stream: Array,
    sweeps: int,
    fugacity: float,
    count: int,
    histogram: Array,
) -> int:
    """Grand canonical heat-bath sweeps of one species. Returns the new `count` of particles."""
    generator = stream[0]
    for _ in range(sweeps):
        for site in open_sites:
            generator, coin = random.uniform(generator)
            odds = fugacity * weights[site] ** 2
            filled = coin * (1.0 + odds) < odds
            if filled != taken[site]:
                taken[site] = filled
                couple(lattice, sites, weights, site, 0, ARRIVES if filled else LEAVES)
                count += 1 if filled else -1
        histogram[count] += 1
    stream[0] = generator
    return count


@borrowing
def energy(lattice: Lattice, sites: Array, weights: Array, places: Array) -> float:
    """In kT, of the particles at these places. They are added to `weights`, which has none."""
    total = 0.0
    for place in places:
        code = sites[place].code
        total -= 2 * np.log(weights[place * lattice.mobile + code])
        couple(lattice, sites, weights, place, code, ARRIVES)
    return total


@borrowing
def expect_hops(
    lattice: Lattice, state: SiteState, particle: int, allowed: Array, hops: Array
) -> None:
    """Add a particle's mean rates to `hops`, over all places that it could take among the others.

    This trial insertion sees hops from sites that the dynamics may never visit. It spoils `state`.
    """
    home = state.place[particle]
    code, empty, total = state.sites[home].code, lattice.mobile + 1, 0.0
    couple(lattice, state.sites, state.weights, home, code, LEAVES)
    state.sites[home].code, own = empty, state.weights[home * lattice.mobile + code]
    for counting in (False, True):
        for site in range(len(state.sites)):
            if state.sites[site].code != empty or not allowed[site % len(allowed), code]:
                continue
            chance = (state.weights[site * lattice.mobile + code] / own) ** 2
            if not counting:
                total += chance
                continue
            state.sites[site].code = code
            couple(lattice, state.sites, state.weights, site, code, ARRIVES)
            for slot in range(lattice.slots):
                at = link_of(lattice, state, site, slot).first + code
                hops[at] += chance / total * rate(lattice, state, site, slot, False)
            couple(lattice, state.sites, state.weights, site, code, LEAVES)
            state.sites[site].code = empty
