"""Many kinds of memory. With other seeds, these walks helped to set the estimator's constants."""

from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from . import walks
from .walks import Array, Hopping, Walk, caged, from_msd, in_both, on_bonds, summed, tail, terraces

_PAST = 400  # steps that are drawn and dropped, so that a walk starts stationary


def _changing_mobility(keep: float = 0.9) -> Hopping:
    """Free steps whose size wanders."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        kicks = rng.normal(size=(_PAST + shape[0], shape[1]))
        size = lfilter([np.sqrt(1 - keep**2)], [1, -keep], kicks, axis=0)[_PAST:]
        return size * rng.normal(size=shape)

    return Hopping("changing mobility", steps, 0.5)


def _rotor(chance: float = 0.3) -> Hopping:
    """Goes forward, rests and goes back, always in that order."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        stage = rng.integers(3, size=shape[1]) + (rng.random(shape) < chance).cumsum(axis=0)
        return 1.0 - stage % 3

    keep = 1 - chance + chance * np.exp(2j * np.pi / 3)
    return Hopping("three-state rotor", steps, ((1 + keep) / (1 - keep)).real / 3)


def _even_runs(longest: int = 15) -> Hopping:
    """Straight runs in either direction, of any length up to the `longest`."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        frames, walkers = shape
        lengths = rng.integers(1, longest + 1, (_PAST + frames) * walkers // 4)
        path = np.repeat(rng.choice([-1.0, 1.0], len(lengths)), lengths)
        return path[: (_PAST + frames) * walkers].reshape(walkers, -1).T[_PAST:]

    return Hopping("runs of any length", steps, (2 * longest + 1) / 6)


def _spread_barriers(quick: float = 0.5, slow: float = 0.1) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return on_bonds(slow * (quick / slow) ** rng.random((shape[1], 1024)), shape[0], rng)

    return Hopping("a spread of barriers", steps, np.log(quick / slow) / (1 / slow - 1 / quick))


def _corrals(time: float = 12, size: float = 30) -> Walk:
    """Free diffusion, and the modes of a box on top of it."""
    order = np.arange(1, 16, 2)[:, None]
    covariance = from_msd(lambda t: t - size * (np.expm1(-(order**2) * t / time) / order**4).sum(0))
    return Walk("corrals", covariance, 0.5)


def _traps(chances: tuple[float, ...] = (0.8, 0.8, 0.3, 0.05)) -> Hopping:
    """Each hop ends on a site of a depth drawn anew. There is no memory, but the noise has some."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        stays = 1 / np.array(chances)
        chance, moves = rng.choice(chances, shape[1], p=stays / stays.sum()), np.empty(shape)
        coins, depths = rng.random(shape), rng.choice(chances, shape)
        for frame, coin in enumerate(coins):
            moves[frame] = (coin < chance) * np.sign(coin - chance / 2)
            chance = np.where(coin < chance, depths[frame], chance)
        return moves

    return Hopping("traps of three depths", steps, 0.5 / np.mean(1 / np.array(chances)))


def _collisions(chance: float = 0.15) -> Hopping:
    """A velocity that is drawn anew at each collision."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        last = np.maximum.accumulate(np.arange(shape[0])[:, None] * (rng.random(shape) < chance))
        return np.take_along_axis(rng.normal(size=shape), last, axis=0)

    return Hopping("flights between collisions", steps, 1 / chance - 0.5)


def _levy(power: float = 3.5, longest: int = 200) -> Hopping:
    lengths = np.arange(1, longest + 1)
    chances = lengths**-power / np.sum(lengths**-power)

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        count = _PAST + shape[0] * shape[1]
        path = np.repeat(rng.choice([-1.0, 1.0], count), rng.choice(lengths, count, p=chances))
        return path[_PAST:count].reshape(shape[::-1]).T

    return Hopping("truncated Lévy walk", steps, chances @ lengths**2 / (chances @ lengths) / 2)


def _rare_barriers(quick: float = 0.4, slow: float = 0.05, share: float = 0.125) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        bonds = np.where(rng.random((shape[1], 1024)) < share, slow, quick)
        return on_bonds(bonds, shape[0], rng)

    return Hopping("rare barriers", steps, 1 / (share / slow + (1 - share) / quick))


VARIED = [
    tail(10**5, 2, 0.4),
    summed("Gaussian memory", lambda k: np.exp(-(k**2) / 50)),
    summed("two persistences", lambda k: np.exp(-k / 2) + 0.1 * np.exp(-k / 15)),
    summed("inertia under noise", lambda k: np.exp(-k / 5) + 8 * (k == 0) - 4 * (k == 1)),
    summed("ringing cage", lambda k: np.exp(-k / 4) * np.cos(k) + 0.5 * (k == 0)),
    *(terraces(), walks.long_jumps(), walks.flights()),
    *(walks.rattling(), walks.zimm(), walks.filmed_cage()),
    walks.lorentz_gas(),
    summed("circle swimmer", lambda k: np.exp(-k / 10) * np.cos(k / 8) + 2 * (k == 0)),
    *(walks.timed_reversals(), walks.encounters()),
    replace(terraces((0.45, 0.15, 0.45, 0.15, 0.45, 0.05)), name="nested terraces"),
    summed("active bead", lambda k: 3 * (k == 0) + 0.5 * np.exp(-k / 12)),
    summed("viscoelastic bead", lambda k: np.exp(-k / 6) * (np.cos(k / 3) + np.sin(k / 3) / 2)),
    summed("dense liquid", lambda k: np.exp(-(k**2) / 8) - 0.12 * np.exp(-k / 7) + 0.05 * (k == 0)),
    summed("flat fluid", lambda k: np.exp(-k / 3) + 0.1 * np.exp(-k / 60) / (1 + k / 3)),
    Walk("Cole–Cole cage", from_msd(lambda t: t + 18 / (1 + (4 / (t + 1e-30)) ** 0.8)), 0.5),
    in_both("three cages", in_both("", caged(1, 2), caged(5, 1)), caged(25, 0.5)),
    Walk("vibrating stage", from_msd(lambda t: t + 3 - 3 * np.exp(-t / 20) * np.cos(1.3 * t)), 0.5),
    tail(300, 1.75, 0.7),
    *(_changing_mobility(), _rotor(), _even_runs(), _spread_barriers()),
    replace(terraces((0.45, 0.04)), name="double wells"),
    summed(
        "bead in water",
        lambda k: 0.7 * np.exp(-k / 2) + 0.3 * (1 + k / 1.5) ** -1.5 * np.exp(-k / 5000),
    ),
    walks.power_law_cage(),
    summed("tempered superdiffusion", lambda k: (1 + k) ** -0.6 * np.exp(-k / 25)),
    summed("magnetised ion", lambda k: np.exp(-k / 6) * np.cos(k / 2.5)),
    summed("Kohlrausch velocity", lambda k: np.exp(-((k / 3) ** 0.6))),
    summed("brief inertia under noise", lambda k: np.exp(-k / 1.5) + 3 * (k == 0) - 1.5 * (k == 1)),
    _corrals(),
    tail(2000, 2.15, 0.5),
    *(_traps(), _collisions(), _levy(), _rare_barriers()),
    replace(terraces((0.5, 0.2, 0.05)), name="three barriers in turn"),
]
