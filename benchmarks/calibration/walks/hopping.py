"""Walks that are not Gaussian, and the random processes that they are built from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray

from .gaussian import Array


@dataclass(frozen=True)
class Hopping:
    """A walk that is not Gaussian. `steps` draws them, shaped (frames, walkers)."""

    name: str
    steps: Callable[[tuple[int, int], np.random.Generator], Array]
    D: float

    def positions(self, frames: int, particles: int, dimensions: int, seed: int) -> Array:
        steps = self.steps((frames, particles * dimensions), np.random.default_rng(seed))
        return steps.cumsum(axis=0).reshape(frames, particles, dimensions)


def telegraph(flips: NDArray[np.bool_], rng: np.random.Generator) -> Array:
    return rng.choice([-1.0, 1.0], flips.shape[1]) * (1 - 2 * (flips.cumsum(axis=0) % 2))


def spells(shape: tuple[int, int], rng: Generator, share: float, renew: float) -> NDArray[np.bool_]:
    """A switch that is on for `share` of the time, and is drawn anew with the chance `renew`."""
    last = np.maximum.accumulate(np.arange(shape[0])[:, None] * (rng.random(shape) < renew))
    return np.take_along_axis(rng.random(shape) < share, last, axis=0)


def on_bonds(bonds: Array, frames: int, rng: np.random.Generator) -> Array:
    """Steps along periodic chains, one for each walker. A bond is crossed with its own chance."""
    (count, length), moves = bonds.shape, np.empty((frames, len(bonds)))
    walkers, sites = np.arange(count), rng.integers(length, size=count)
    for frame, coin in enumerate(rng.random(moves.shape)):
        onward, back = bonds[walkers, sites % length], bonds[walkers, (sites - 1) % length]
        moves[frame] = move = 1 * (coin < onward) - (coin > 1 - back)
        sites += move
    return moves


def bonds(*sides: int) -> Iterator[tuple[int, int, float]]:
    """Each bond of a periodic grid once, as its two sites and its length along the first axis."""
    grid = np.arange(np.prod(sides)).reshape(sides)
    for axis in range(len(sides)):
        for site, neighbour in enumerate(np.roll(grid, -1, axis).ravel()):
            yield site, int(neighbour), float(axis == 0)


@njit
def _gillespie(table: Array, total: Array, starts: Array, frames: int, rng: Generator) -> Array:
    steps, edges = np.zeros((len(starts), frames)), table[:, 2].cumsum()
    first = np.searchsorted(table[:, 0], np.arange(len(total) + 1))
    for walker, state in enumerate(starts):
        now = 0.0
        while (now := now + rng.standard_exponential() / total[state]) < frames:
            row, last = first[state], first[state + 1] - 1
            pick = edges[last] - rng.random() * total[state]
            while edges[row] < pick:
                row += 1
            steps[walker, int(now)] += table[row, 3]
            state = int(table[row, 1])
    return steps.T


def kinetic(name: str, events: list[tuple[int, int, float, float]]) -> Hopping:
    """Kinetic Monte Carlo without net drift. An event is (state, next state, rate, jump)."""
    table = np.array(sorted(events), dtype=float)
    (old, new), (rate, jump) = table.T[:2].astype(int), table.T[2:]
    total = np.bincount(old, rate)
    generator = -np.diag(total)
    np.add.at(generator, (old, new), rate)
    share = np.linalg.solve(generator.T + 1, np.ones(len(total)))
    lead = np.linalg.solve(generator + 1, -np.bincount(old, rate * jump))  # mean travel to come

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        return _gillespie(table, total, rng.choice(len(total), shape[1], p=share), shape[0], rng)

    return Hopping(name, steps, float(share[old] * rate @ (jump + lead[new] - lead[old]) ** 2 / 2))


def balanced(name: str, links: list[tuple[int, int, float, float]], weight: Array) -> Hopping:
    """Hops both ways over links (site, site, flux, length), which fill sites by their weight."""
    forth = [(i, j, flux / weight[i], x) for i, j, flux, x in links]
    return kinetic(name, forth + [(j, i, flux / weight[j], -x) for i, j, flux, x in links])
