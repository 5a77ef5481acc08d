"""Walks that are solved from a model of the sample. They help to set the prior's weights."""

import numpy as np
from numba import njit
from scipy.signal import residue
from scipy.special import erfcx, jn_zeros

from .walks import Array, Hopping, Walk, coasting, from_msd, summed

_BENDS = (np.arange(3, 13, 2) / 3) ** 4 / 18  # the rates of a free rod's bending modes


def _modes(name: str, sizes: Array, rates: Array, free: float = 0, noise: float = 0) -> Walk:
    """A velocity correlation Σ size e^(−rate t), with a `free` D and localisation noise on top."""
    D = free + float(np.sum(sizes / rates).real)

    def msd(t: Array) -> Array:
        return coasting(t, sizes, rates) + 2 * (free * t + noise**2 * (t > 0))

    return Walk(name, from_msd(msd), D)


def liquid(name: str, *terms: tuple[float, float, float]) -> Walk:
    """An atom whose friction kernel is a sum of terms (strength, decay rate, frequency)."""
    s, top, bottom = np.poly1d([1.0, 0.0]), np.poly1d([0.0]), np.poly1d([1.0])
    for strength, rate, frequency in terms:
        z = s + rate
        above, below = (z, z**2 + frequency**2) if frequency else (z**0, z)
        top, bottom = top * below + strength * above * bottom, bottom * below
    sizes, poles, _ = residue(bottom.c, (s * bottom + top).c)
    return _modes(name, sizes, -poles)


def _camera(name: str, taps: Array, shutter: float, noise: float) -> Walk:
    """Free diffusion, blurred and noisy, whose track is then smoothed with the `taps`."""
    near = shutter / 6 - noise**2
    terms = np.convolve([near, 1 - 2 * near, near], np.convolve(taps, taps[::-1]))
    half = terms[len(terms) // 2 :]
    return Walk(name, lambda k: np.interp(k, np.arange(len(half)), half, right=0), 0.5)


def _basset(density: float = 2, time: float = 0.5) -> Walk:
    """A sphere in an unbounded fluid. The `time` is its inertial one, with the added mass."""
    roots = -np.roots([1, np.sqrt(9 / (2 * density + 1)), 1])

    def msd(t: Array) -> Array:
        x = np.sqrt(t / time)[:, None] * roots
        parts = (x**2 - 2 * x / np.sqrt(np.pi) + 1 - erfcx(x)) / roots**3
        return time * ((parts[:, 0] - parts[:, 1]) / (roots[1] - roots[0])).real

    return Walk("silica sphere with Basset drag", from_msd(msd), 0.5)


def _taylor(time: float = 9, gain: float = 6) -> Walk:
    """A solute in pipe flow, seen from the mean flow, which adds `gain` times the molecular D."""
    zeros = jn_zeros(1, 12)
    rates, shares = (zeros / zeros[0]) ** 2 / time, zeros**-6 / np.sum(zeros**-6)
    return _modes("Taylor dispersion", gain * shares * rates, rates, free=1)


@njit
def _follow(edges: Array, targets: Array, moves: Array, states: Array, coins: Array) -> Array:
    steps = np.zeros(coins.shape[:2])
    for frame, walker, tick in np.ndindex(coins.shape):
        state, way = states[walker], 0
        for edge in range(edges.shape[1] - 1):
            way += coins[frame, walker, tick] >= edges[state, edge]
        steps[frame, walker] += moves[state, way]
        states[walker] = targets[state, way]
    return steps


def _chain(name: str, ways: list[tuple], ticks: int = 1, noise: float = 0) -> Hopping:
    """A Markov chain without drift. A way out is (chance, target, move), each given by state."""
    table = np.array([np.broadcast_arrays(*way) for way in ways], dtype=float)
    chances, targets, moves = np.ascontiguousarray(table.transpose(1, 2, 0))
    targets, count = targets.astype(int), len(chances)
    leaving = np.eye(count)
    np.subtract.at(leaving, (np.arange(count)[:, None], targets), chances)
    share = np.linalg.solve(leaving.T + 1, np.ones(count))
    ahead = np.linalg.solve(leaving + share, (chances * moves).sum(axis=1))
    D = ticks * share @ (chances * moves * (moves / 2 + ahead[targets])).sum(axis=1)

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        states, coins = rng.choice(count, shape[1], p=share), rng.random((*shape, ticks))
        errors = np.diff(rng.normal(scale=noise, size=(shape[0] + 1, shape[1])), axis=0)
        return _follow(chances.cumsum(axis=1), targets, moves, states, coins) + errors

    return Hopping(name, steps, float(D))


def _binding(on: float = 0.1, off: float = 0.05, bound: float = 0.15) -> Hopping:
    """A protein that diffuses freely or barely moves on chromatin, under localisation noise."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        renewed = np.arange(shape[0])[:, None] * (rng.random(shape) < on + off)
        sizes = np.where(rng.random(shape) < off / (on + off), 1, bound)
        size = np.take_along_axis(sizes, np.maximum.accumulate(renewed), axis=0)
        errors = rng.normal(scale=0.25, size=(shape[0] + 1, shape[1]))
        return size * rng.normal(size=shape) + np.diff(errors, axis=0)

    return Hopping("transcription factor", steps, (off + on * bound**2) / (on + off) / 2)


def _flicks(forward: float = 0.1, backward: float = 0.17, headings: int = 12) -> Hopping:
    """A bacterium that runs, backs up, and then flicks by a quarter turn, give or take."""
    state = np.arange(2 * headings)
    back, heading = np.divmod(state, headings)
    move = (1 - 2 * back) * np.cos(2 * np.pi * heading / headings)
    end = np.where(back, backward, forward)
    turns = [side * (headings // 4 + miss) for side in (-1, 1) for miss in (-1, 0, 1)]
    after = [np.where(back, (heading + turn) % headings, state + headings) for turn in turns]
    ways = [(1 - end, state, move), *((end / len(turns), each, move) for each in after)]
    return _chain("run, reverse and flick", ways, noise=0.3)


def _cargo() -> Hopping:
    """Long, slow runs outward and short, quick runs inward, with pauses between. No net drift."""
    speeds = np.array([0, 1, -1.6])
    chances = np.array([[0.85, 0.075, 0.075], [0.125, 0.875, 0], [0.2, 0, 0.8]])
    return _chain("tug of war", [(chances[:, to], to, speeds) for to in range(3)], noise=0.4)


def _corrugated(barrier: float = 3.5, sites: int = 12) -> Hopping:
    """An overdamped colloid in a sinusoidal potential, whose barrier is given in kT."""
    site = np.arange(sites)
    energy = barrier / 2 * np.cos(2 * np.pi * site / sites)
    up, down = (0.7 / (1 + np.exp(np.roll(energy, -way) - energy)) for way in (1, -1))
    ways = [(up, (site + 1) % sites, 1), (down, (site - 1) % sites, -1), (1 - up - down, site, 0)]
    return _chain("colloid in an optical lattice", ways, ticks=5, noise=0.3)


def _honeycomb(fcc: float = 0.06, hcp: float = 0.35) -> Hopping:
    """An adatom that vibrates, and hops between the deep and shallow hollows of a (111) face."""
    leave, site = np.array([fcc, hcp]), np.arange(2)
    hops = [(leave / 3, 1 - site, (1 - 2 * site) * move) for move in (1, -0.5, -0.5)]
    return _chain("adatom on fcc and hcp sites", [*hops, (1 - leave, site, 0)], noise=0.12)


def _spines(enter: float = 0.08, leave: float = 0.1) -> Hopping:
    """A molecule in a dendrite, which may stray into a dead end (state 3) at every third site."""
    site = np.arange(4)
    along, aside = 0.3 * (site < 3), np.array([enter, 0, 0, leave])
    ways = [(along, (site + way) % 3, way) for way in (1, -1)]
    ways += [(aside, 3 - site, 0), (1 - 2 * along - aside, site, 0)]
    return _chain("spiny dendrite", ways)


def _crowded(side: int = 12, share: float = 0.25) -> Hopping:
    """A lipid on a square lattice, among fixed proteins that repeat with the period `side`."""
    free = np.random.default_rng(3).random((side, side)) > share
    index, ways = free.cumsum().reshape(free.shape) - 1, []
    for axis, way in ((0, 1), (0, -1), (1, 1), (1, -1)):
        clear, there = (np.roll(each, -way, axis)[free] for each in (free, index))
        ways.append((0.25, np.where(clear, there, index[free]), clear * way * axis))
    return _chain("lipid among obstacles", ways, ticks=4, noise=0.4)


LABORATORY: list[Walk | Hopping] = [
    _camera("dim fluorophore", np.ones(1), shutter=0.8, noise=0.9),
    _camera("smoothed track", np.array([1, 2, 3, 2, 1]) / 9, shutter=0.5, noise=0.7),
    liquid("argon near its triple point", (0.13, 0.45, 0), (0.012, 0.07, 0)),
    liquid("oxygen in water", (0.55, 0.5, 0), (0.3, 0.25, 0.9), (0.06, 0.06, 0)),
    liquid("supercooled mixture", (3.0, 2.0, 0), (0.6, 0.25, 0), (0.25, 0.04, 0)),
    # A Jeffreys fluid under localisation noise; a walk with two velocity times, under noise too.
    _modes("bead in wormlike micelles", np.array([-2.4]), np.array([0.6]), free=4.4, noise=0.5),
    _modes("cell with two gaits", np.array([0.6, 0.4]), np.array([0.7, 0.11]), noise=0.6),
    # Sawford's model, in which the acceleration has a time of its own.
    _modes("tracer in turbulence", np.array([1.15, -0.15]), np.array([0.075, 0.575])),
    # A persistent swimmer, and a quick circling about its mean path.
    summed("helical swimmer", lambda k: np.exp(-k / 14) * (1 + 0.6 * np.cos(0.9 * k)) + (k == 0)),
    # D(t) falls as √t at first, and levels off as 1/t.
    Walk("water in a bead pack", from_msd(lambda t: t + 6 * t / (4 + 1.2 * t**0.5 + t)), 0.5),
    # The bending modes of a stiff rod, each of which adds the same to the short-time D.
    _modes("tip of a filament", -_BENDS, _BENDS, free=len(_BENDS) + 1),
    *(_basset(), _taylor()),
    *(_binding(), _flicks(), _cargo(), _corrugated(), _honeycomb(), _spines(), _crowded()),
]
