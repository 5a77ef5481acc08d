"""The held-out walks. No constant was set on these: keep it so, or add new ones."""

from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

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


HELD_OUT = [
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
]
