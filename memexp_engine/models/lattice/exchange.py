"""Moves that sample a lattice gas's equilibrium without following its dynamics."""

import numpy as np
from numba import int64, uint64

from ...kernels import random
from ...kernels.jit import Array, borrowing, inline
from ...kernels.vector_math import select
from .hop_tables import TAKEN, Rules

_TRIES_PER_LIFT = 8


@inline
def _toggle(around: Array, masks: Array, site: int, times: int = 1) -> None:
    """Put a particle on an empty site, or take it off, 1 or 0 `times`."""
    masks[site] ^= TAKEN * times
    for bit in range(4):  # loops of a fixed length unroll
        masks[around[site, bit]] ^= times << (bit ^ 1)
    if around.shape[1] > 4:
        for bit in range(4, 12):
            masks[around[site, bit]] ^= times << (bit ^ 1)


@borrowing
def place(rules: Rules, masks: Array, sites: Array) -> None:
    for site in sites:
        _toggle(rules.around, masks, site)


@borrowing
def relocate(rules: Rules, masks: Array, sites: Array, stream: Array, changes: Array) -> None:
    """Equilibrate by long-range moves. Each of the `changes` gets a sweep's energy change, in kT.

    A particle is lifted, makes a few Metropolis moves to sites anywhere, and is put down.
    """
    generator = stream[0]
    for sweep in range(len(changes)):
        for _ in range(sites.size):
            generator, particle, _coin = random.pick_and_toss(generator, sites.size)
            site = uint64(sites[particle])
            _toggle(rules.around, masks, site)
            changes[sweep] -= rules.energy[masks[site]] + rules.site_energy[site]
            weight = rules.weight[masks[site]] * rules.site_weight[site]
            for _try in range(_TRIES_PER_LIFT):
                generator, target, coin = random.pick_and_toss(generator, masks.size)
                offered = rules.weight[masks[target]] * rules.site_weight[target]
                accepted = coin * weight < offered * random.CERTAIN
                site, weight = select(accepted, target, site), select(accepted, offered, weight)
            changes[sweep] += rules.energy[masks[site]] + rules.site_energy[site]
            _toggle(rules.around, masks, site)
            sites[particle] = site
    stream[0] = generator


@borrowing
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
            change = int64(filled) - int64(masks[site] >= TAKEN)
            if rules.around.shape[1] == 4:  # where a mispredicted branch costs more than it saves
                _toggle(rules.around, masks, site, change & 1)
            elif change:
                _toggle(rules.around, masks, site)
            count += change
        histogram[count] += 1
    stream[0] = generator
    return count


class OpenLattice:
    """The lattice's copy in contact with a reservoir."""

    def __init__(self, rules: Rules, masks: Array, open_sites: Array, stream: Array) -> None:
        self._rules, self._start, self._stream = rules, masks.copy(), stream
        # Every fifth in turn, so that no site waits for the update of the one before.
        self._sites = open_sites[np.argsort(open_sites % 5, kind="stable")]
        self.energies = (
            rules.energy[masks[open_sites] & (TAKEN - 1)] + rules.site_energy[open_sites]
        )

    def restart(self) -> None:
        self._masks = self._start.copy()

    def sweep(self, sweeps: int, fugacity: float, count: int, histogram: Array) -> int:
        return insert_and_remove(
            self._rules, self._masks, self._sites, self._stream, sweeps, fugacity, count, histogram
        )
