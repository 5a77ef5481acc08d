"""Walks modelled on experiments and simulations. They help to set the prior's weights."""

import numpy as np
from numpy.random import Generator
from scipy.special import erfcx, gammainc, ndtri

from .walks import Array, Hopping, Walk, from_msd, summed, telegraph


def _furth(t: Array, time: float) -> Array:
    """The MSD of a velocity that fades in `time`. Its final slope is one."""
    return t + time * np.expm1(-t / time)


def _basset(t: Array, time: float = 2, density: float = 2) -> Array:
    """The MSD of a sphere in a fluid with inertia. Its slope nears one as t^−1/2."""
    inertia = time * (2 * density + 1) / 9
    roots = np.roots([inertia, -np.sqrt(time), 1])
    x = roots[:, None] * np.sqrt(t)
    parts = (x**2 - 2 * x / np.sqrt(np.pi) + 1 - erfcx(x)) / roots[:, None] ** 3
    return ((parts[0] - parts[1]) / (roots[1] - roots[0])).real / inertia


def _chain_end(t: Array, beads: int = 12, slowest: float = 18) -> Array:
    """The MSD of the last bead of a linear Rouse chain."""
    angles = np.pi * np.arange(1, beads)[:, None] / (2 * beads)
    times = slowest * (np.sin(angles[0]) / np.sin(angles)) ** 2
    return t - (2 * np.cos(angles) ** 2 * times * np.expm1(-t / times)).sum(axis=0)


def _errors(size: float, shape: tuple[int, int], rng: Generator) -> Array:
    """What localisation noise adds to the steps."""
    return np.diff(rng.normal(scale=size, size=(shape[0] + 1, shape[1])), axis=0)


def _dimer(shape: tuple[int, int], rng: Generator) -> Array:
    """One of two atoms that hop singly, with three gaps allowed. A third of the tries fail."""
    gap, moves = rng.integers(3, size=shape[1]), np.empty(shape)
    for frame, change in enumerate(rng.choice([-1, 1], shape)):
        moves[frame] = move = change * (np.abs(gap + change - 1) < 2)
        gap += move
    return moves * (rng.random(shape) < 0.5)


def _landscape(spread: float = 0.6, sites: int = 1024) -> Hopping:
    """Normal well depths and barrier heights. Each chain holds the same ones, shuffled."""
    factors = np.exp(spread * ndtri((np.arange(sites) + 0.5) / sites).clip(-1.5, 1.5))
    factors /= factors.min()

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        moves, rows = np.empty(shape), np.arange(shape[1])
        wells, barriers = rng.permuted(np.tile(factors, (2, shape[1], 1)), axis=2)
        onward, back = 0.5 / (wells * barriers), 0.5 / (wells * np.roll(barriers, 1, axis=1))
        site = (wells.cumsum(axis=1) < factors.sum() * rng.random((shape[1], 1))).sum(axis=1)
        for frame, coin in enumerate(rng.random(shape)):
            moves[frame] = move = 1 * (coin < onward[rows, site]) - (coin > 1 - back[rows, site])
            site = (site + move) % sites
        return moves

    return Hopping("rough energy landscape", steps, float(0.5 / factors.mean() ** 2))


def _islands(period: int = 6, size: int = 4) -> Hopping:
    """One axis of a square lattice with square obstacles. D comes from the cell problem."""
    x, y = np.divmod(np.arange(period**2)[:, None], period)
    dx, dy, free = np.array([1, -1, 0, 0]), np.array([0, 0, 1, -1]), np.maximum(x, y)[:, 0] >= size
    target = (x + dx) % period * period + (y + dy) % period
    shift, target = dx * free[target], np.where(free[target], target, x * period + y)
    matrix = (np.eye(period**2) - np.eye(period**2)[target].mean(axis=1))[free][:, free]
    drift = shift[free].mean(axis=1)
    D = np.mean(shift[free] ** 2) / 2 - np.mean(drift * np.linalg.lstsq(matrix, drift)[0])

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        site, moves = rng.choice(np.flatnonzero(free), shape[1]), np.empty(shape)
        for frame, way in enumerate(rng.integers(4, size=shape)):
            moves[frame], site = shift[site, way], target[site, way]
        return moves

    return Hopping("hops around islands", steps, float(D))


def _handed_on(chance: float = 0.04, keep: float = 0.85) -> Hopping:
    """An ion rides on a tethered segment of unit variance, and now and then changes segments."""

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        kicks, hosts = np.sqrt(1 - keep**2) * rng.normal(size=shape), rng.normal(size=shape)
        offset, moves = rng.normal(size=shape[1]), np.empty(shape)
        for frame, changed in enumerate(rng.random(shape) < chance):
            moves[frame] = move = (keep - 1) * offset + kicks[frame]
            offset = np.where(changed, hosts[frame], offset + move)
        return moves

    return Hopping("ion passed between chains", steps, chance / (1 + chance * keep / (1 - keep)))


def _bacterium(chance: float = 0.12, turn: float = 1.2, wobble: float = 0.2) -> Hopping:
    """One axis of runs in a plane, with tumbles, rotational diffusion and localisation noise."""

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        turns = (rng.random(shape) < chance) * rng.choice([-turn, turn], shape)
        heading = (turns + wobble * rng.normal(size=shape)).cumsum(axis=0)
        return np.cos(heading + rng.uniform(0, 2 * np.pi, shape[1])) + _errors(0.3, shape, rng)

    keep = (1 - chance + chance * np.cos(turn)) * np.exp(-(wobble**2) / 2)
    return Hopping("tumbling bacterium", steps, float((1 + keep) / (1 - keep) / 4))


def _binding(shape: tuple[int, int], rng: Generator) -> Array:
    """Free half of the time and ten times slower otherwise, seen with blur and noise."""
    longer = shape[0] + 1, shape[1]
    size = np.where(telegraph(rng.random(longer) < 0.05, rng) > 0, 1, np.sqrt(0.1))
    moves, bridge = size * rng.normal(size=(2, *longer))
    exposed = moves / 2 + bridge / np.sqrt(12)  # the mean position in a frame, from its start
    return moves[:-1] + np.diff(exposed, axis=0) + _errors(0.45, shape, rng)


_MSDS = {  # each ends with a slope of one
    "silica sphere with backflow": _basset,
    "end of a short chain": _chain_end,
    "ion in a glass": lambda t: t + 14 * (1 - (1 + t / 3) ** -0.5) + 2 * (t > 0),
    "supercooled liquid": lambda t: _furth(t, 1) + 15 * gammainc(2, 2 * t) + 9 * t / (t + 12),
    "filmed probe in a gel": lambda t: t + 11 * gammainc(0.6, t / 14) + 0.8 * (t > 0),
    "crawling cell": lambda t: 0.25 * _furth(t, 2) + 0.75 * _furth(t, 11) + 0.15 * (t > 0),
    "driven vesicle": lambda t: 0.4 * t + 0.6 * _furth(t, 16) + 0.7 * gammainc(0.7, t / 2),
    "underdamped adatom": lambda t: _furth(t, 3) + 2 * (1 - np.exp(-t / 7) * np.cos(1.1 * t)),
}

REALISTIC = [
    Walk("well-filmed colloid", lambda k: 1.06 * (k == 0) - 0.03 * (k == 1), 0.5),
    summed("liquid argon", lambda k: 2 * np.exp(-k / 2.5) / (1 + np.exp(-0.8 * k)) * np.cos(k / 2)),
    *(Walk(name, from_msd(msd), 0.5) for name, msd in _MSDS.items()),
    Hopping("atom of a dimer", _dimer, 1 / 12),
    *(_landscape(), _islands(), _handed_on(), _bacterium()),
    Hopping("filmed binding protein", _binding, 0.275),
]
