"""More kinds of memory. With other seeds, these walks helped to set the prior's weights."""

from dataclasses import replace

import numpy as np
from scipy.special import erfcx, j0

from . import walks
from .walks import Array, Hopping, Walk, caged, from_msd, in_both, on_bonds, summed, tail, terraces

_PAST = 400  # steps that are drawn and dropped, so that a walk starts stationary


def _two_populations(quick: float = 0.3, slow: float = 0.05) -> Hopping:
    """Half of the walkers reverse seldom, and half often."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return walks.telegraph(rng.random(shape) < np.resize([quick, slow], shape[1]), rng)

    return Hopping("two populations", steps, (1 / quick + 1 / slow - 2) / 4)


def _shot_noise(rate: float = 0.1, time: float = 4) -> Hopping:
    """Rare kicks, each of which fades."""
    fading = np.exp(-np.arange(_PAST // 4) / time)

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        longer = _PAST + shape[0], shape[1]
        kicks = (rng.random(longer) < rate) * rng.choice([-1.0, 1.0], longer)
        return np.apply_along_axis(np.convolve, 0, kicks, fading)[_PAST : longer[0]]

    return Hopping("fading kicks", steps, rate * fading.sum() ** 2 / 2)


def _even_barriers(quick: float = 0.5, slow: float = 0.05) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return on_bonds(rng.uniform(slow, quick, (shape[1], 1024)), shape[0], rng)

    return Hopping("evenly spread rates", steps, (quick - slow) / np.log(quick / slow))


def _outliers(share: float = 0.03, size: float = 3) -> Hopping:
    """Free steps, with a position now and then badly measured."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        longer = shape[0] + 1, shape[1]
        wrong = (rng.random(longer) < share) * rng.normal(scale=size, size=longer)
        return rng.normal(size=shape) + np.diff(wrong, axis=0)

    return Hopping("misplaced spots", steps, 0.5)


ASSORTED = [
    summed("atom in a chain", lambda k: j0(k / 2) * np.exp(-k / 15)),
    summed("Lorentzian memory", lambda k: np.exp(-k / 1000) / (1 + (k / 3) ** 2)),
    summed("hyperbolic memory", lambda k: 2 * np.exp(-k / 4) / (1 + np.exp(-k / 2)) + (k == 0)),
    summed("hard spheres", lambda k: np.exp(-k / 3) - 0.08 * k / 5 * np.exp(-k / 5)),
    Walk("Mittag-Leffler cage", from_msd(lambda t: t + 8 - 8 * erfcx(np.sqrt(t / 2))), 0.5),
    Walk("Gaussian cage", from_msd(lambda t: t - 10 * np.expm1(-((t / 5) ** 2))), 0.5),
    in_both("two near cages", caged(3, 3), caged(12, 1)),
    tail(60, 1.3, 0.65),
    *(_two_populations(), _shot_noise(), _even_barriers(), _outliers()),
    replace(terraces((0.45,) * 7 + (0.08,)), name="wide terraces"),
]
