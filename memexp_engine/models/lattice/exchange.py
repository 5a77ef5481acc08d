"""Moves that sample a lattice gas's equilibrium without following its dynamics."""

import numpy as np
from numba import uint64

from ...kernels import random
from ...kernels.jit import Array, inline, kernel
from .hop_tables import TAKEN, Rules

_TRIES_PER_LIFT = 8


@inline
def _toggle(around: Array, masks: Array, site: int) -> None:
    """Put a particle on an empty site, or take it off."""
    masks[site] ^= TAKEN
    for bit in range(around.shape[1]):
        masks[around[site, bit]] ^= 1 << (bit ^ 1)


@kernel
def place(rules: Rules, masks: Array, sites: Array) -> None:
    for site in sites:
        _toggle(rules.around, masks, site)


@kernel
def relocate(rules: Rules, masks: Array, sites: Array, stream: Array, sweeps: int) -> Array:
    """Equilibrate by long-range moves. Returns the energy change of each sweep, in kT.

    A particle is lifted, makes a few Metropolis moves to sites anywhere, and is put down.
    """
    generator, changes = stream[0], np.zeros(sweeps)
    for sweep in range(sweeps):
        for _ in range(sites.size):
            generator, particle, _coin = random.pick_and_toss(generator, sites.size)
            site = uint64(sites[particle])
            _toggle(rules.around, masks, site)
            changes[sweep] -= rules.energy[masks[site]] + rules.site_energy[site]
            weight = rules.weight[masks[site]] * rules.site_weight[site]
            for _try in range(_TRIES_PER_LIFT):
                generator, target, coin = random.pick_and_toss(generator, masks.size)
                offered = rules.weight[masks[target]] * rules.site_weight[target]
                if coin * weight < offered * random.CERTAIN:
                    site, weight = target, offered
            changes[sweep] += rules.energy[masks[site]] + rules.site_energy[site]
            _toggle(rules.around, masks, site)
            sites[particle] = site
    stream[0] = generator
    return changes


@kernel
def insert_and_remove(
    rules: Rules,
    masks: Array,
    open_sites: Array,
    stream: Array,
    sweeps: int,
    fugacity: float,
    count: int,
    histogram: Array,
) -> int:
    """Grand canonical heat-bath sweeps from `count` particles. Returns the new count."""
    generator = stream[0]
    for _ in range(sweeps):
        for site in open_sites:
            generator, _choice, coin = random.pick_and_toss(generator, 1)
            odds = fugacity * rules.weight[masks[site] & (TAKEN - 1)] * rules.site_weight[site]
            filled = coin * (1.0 + odds) < odds * random.CERTAIN
            if filled != (masks[site] >= TAKEN):
                _toggle(rules.around, masks, site)
                count += 1 if filled else -1
        histogram[count] += 1
    stream[0] = generator
    return count


class OpenLattice:
    """The lattice's copy in contact with a reservoir."""

    def __init__(self, rules: Rules, masks: Array, open_sites: Array, stream: Array) -> None:
        self._rules, self._start, self._sites, self._stream = (
            rules,
            masks.copy(),
            open_sites,
            stream,
        )
        self.energies = (
            rules.energy[masks[open_sites] & (TAKEN - 1)] + rules.site_energy[open_sites]
        )

    def restart(self) -> None:
        self._masks = self._start.copy()

    def sweep(self, sweeps: int, fugacity: float, count: int, histogram: Array) -> int:
        return insert_and_remove(
            self._rules, self._masks, self._sites, self._stream, sweeps, fugacity, count, histogram
        )
