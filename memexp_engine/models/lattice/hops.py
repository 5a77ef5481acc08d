"""The hop dynamics of a lattice gas on a periodic square lattice.

Most attempts fail, so an attempt is a few look-ups with a single branch, and a hop does the
bookkeeping. Keeping every rate up to date instead, as rejection-free schemes do, is slower
even when one attempt in forty succeeds: a hop changes some fifty rates.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ...kernels import lanes, random
from ...kernels.jit import Array, borrowing, inline, kernel
from .hop_tables import COUNTER, FACING, OWN, ROW, TAKEN, Rules


class GasState(NamedTuple):
    masks: Array  # kept up to date only if the rules have no `port_steps`
    ports: Array  # a word for each site
    links: Array  # (particles, 16): those of each particle's site
    jumps: Array  # by 4 × column + direction; a count for each site would crowd the cache


def start(rules: Rules, masks: Array, sites: Array) -> GasState:
    jumps = np.zeros(4 * math.isqrt(len(masks)), np.int64)
    return GasState(masks.copy(), rules.ports[masks], rules.links[sites], jumps)


def sites_of(state: GasState) -> Array:
    return state.links[:, OWN] >> 2


@inline
def _rate(rates: Array, ports: Array, links: Array, hop: int) -> int:
    """`hop` is 4 × particle + direction. Unsigned indices save a test for negative ones."""
    link = uint64(4) * uint64(hop)
    own, facing = links[link + uint64(OWN)], links[link + uint64(FACING)]
    return rates[uint64(links[link + uint64(ROW)]) + uint64(ports[facing]) - uint64(ports[own])]


@inline
def _flip(rules: Rules, state: GasState, site: int, bit: int) -> None:
    mask = uint64(state.masks[site]) ^ uint64(bit)
    state.masks[site] = mask
    state.ports[site] = rules.ports[mask]


@inline
def _toggle(rules: Rules, state: GasState, site: int) -> None:
    # Loops of a fixed length unroll.
    _flip(rules, state, site, TAKEN)
    for bit in range(4):
        _flip(rules, state, rules.around[site, bit], 1 << (bit ^ 1))
    if rules.around.shape[1] > 4:
        for bit in range(4, 12):
            _flip(rules, state, rules.around[site, bit], 1 << (bit ^ 1))


@inline
def _site(port: int) -> int:
    return uint64(port) >> uint64(2)


@inline
def _move(rules: Rules, state: GasState, links: Array, particle: int, target: int) -> None:
    here, there = uint64(16) * particle, uint64(16) * target
    site, steps = _site(links[here + uint64(OWN)]), rules.port_steps
    if len(steps):
        for direction in range(4):
            state.ports[_site(links[here + uint64(4 * direction + FACING)])] -= steps[direction]
        for direction in range(4):
            state.ports[_site(rules.links[target, 4 * direction + FACING])] += steps[direction]
        state.ports[site] -= steps[4]
        state.ports[target] += steps[4]
    else:
        _toggle(rules, state, site)
        _toggle(rules, state, target)
    # A loop would copy them one by one, as the compiler cannot rule out that the arrays overlap.
    lanes.store(links, here, lanes.load(rules.links, there, 16))


@borrowing
def _attempt(
    rules: Rules,
    state: GasState,
    ports: Array,
    links: Array,
    stream: Array,
    count: int,
    moved: Array,
) -> None:
    generator, hops = stream[0], links.size // 4
    # Drawing one attempt ahead shortens the wait after a mispredicted branch.
    upcoming = random.pick_and_toss(generator, hops)
    while count > 0:
        while True:  # a loop of its own keeps the hop's many values out of the registers
            generator, hop, coin = upcoming
            upcoming = random.pick_and_toss(generator, hops)
            count -= 1
            accepted = coin < _rate(rules.rates, ports, links, hop)
            if accepted or count == 0:
                break
        if accepted:
            link, particle = uint64(4) * hop, hop >> uint64(2)
            state.jumps[links[link + uint64(COUNTER)]] += 1
            _move(rules, state, links, particle, _site(links[link + uint64(FACING)]))
            step = np.float32(1 - 2 * np.int64(hop & uint64(1)))
            moved[hop >> uint64(1) & uint64(1), particle] += step
    stream[0] = generator


@borrowing
def _add_drift(rates: Array, ports: Array, links: Array, attempts: int, drift: Array) -> None:
    """Add the δR expected of `attempts` attempts from the present configuration."""
    along_x = along_y = 0
    for hop in range(0, links.size // 4, 4):
        along_x += _rate(rates, ports, links, hop) - _rate(rates, ports, links, hop + 1)
        along_y += _rate(rates, ports, links, hop + 2) - _rate(rates, ports, links, hop + 3)
        if along_x == -(2**63):  # never: but a loop that can exit is not turned into slow gathers
            break
    scale = attempts / (links.size // 4) / random.CERTAIN
    drift[0, 0] += scale * along_x
    drift[1, 0] += scale * along_y


def advance(
    rules: Rules, state: GasState, stream: Array, intervals: int, attempts: int, drift_samples: int
) -> tuple[Array, Array]:
    """Make `attempts` attempts an interval. Returns displacements and the drift integral δA.

    The drift is read at one random moment in each of `drift_samples` parts of an interval,
    which makes products of δA from different intervals unbiased.
    """
    moved = np.empty((intervals, 2, len(state.links)), np.float32)
    drift = np.zeros((intervals, 2, 1))
    ports, links = state.ports.view(np.uint16), state.links.reshape(-1)
    _advance(rules, state, ports, links, stream, attempts, drift_samples, moved, drift)
    return moved, drift


@borrowing
def _advance(
    rules: Rules,
    state: GasState,
    ports: Array,
    links: Array,
    stream: Array,
    attempts: int,
    drift_samples: int,
    moved: Array,
    drift: Array,
) -> None:
    for interval in range(len(moved)):
        row = moved[interval]
        for axis in range(2):
            for particle in range(row.shape[1]):
                row[axis, particle] = 0
        if drift_samples == 0:
            _attempt(rules, state, ports, links, stream, attempts, row)
        for part in range(drift_samples):
            count = (attempts + part) // drift_samples
            stream[0], moment, _ = random.pick_and_toss(stream[0], count)
            _attempt(rules, state, ports, links, stream, int64(moment), row)
            _add_drift(rules.rates, ports, links, count, drift[interval])
            _attempt(rules, state, ports, links, stream, count - int64(moment), row)


@kernel
def hop_rates(rules: Rules, state: GasState) -> Array:
    """The acceptance probability of each particle's four hops."""
    ports, links = state.ports.view(np.uint16), state.links.reshape(-1)
    rates = np.array([_rate(rules.rates, ports, links, hop) for hop in range(links.size // 4)])
    return rates.reshape(-1, 4) / random.CERTAIN
