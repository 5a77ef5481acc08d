"""Cells, animals and machines that propel themselves."""

import numpy as np
from numpy.random import Generator

from .gaussian import Array, Walk, coasting, filmed, from_msd, relaxing, summed
from .hopping import Hopping, spells, telegraph


def tumbling(chance: float = 0.1) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return telegraph(rng.random(shape) < chance, rng)

    return Hopping("run and reverse", steps, (1 - chance) / chance / 2)


def vibrobot(k: Array) -> Array:
    """Covariance of a jittering walker on a shaken plate, whose heading has rotational inertia."""
    return 0.4 * (k == 0) + np.exp(-(k + 4 * np.expm1(-k / 4)) / 7)


def epithelium(t: Array) -> Array:
    """MSD of a persistent cell that its neighbours pull back until they yield, with some noise."""
    return t + relaxing(t, [-14.5, 36], [3, 9]) + 0.3 * (t > 0)


def janus(t: Array) -> Array:
    """MSD, at 20 Hz, of a 1 µm catalytic swimmer whose propulsion gives nine tenths of its D."""
    return t + coasting(t, [0.3], [1 / 15])


def amoeba(t: Array) -> Array:
    """MSD, each 30 s, of a persistent cell that zigzags as its pseudopods split, with noise."""
    return coasting(t, [0.6, 0.4], [1 / 16, 0.5 + 1.2j]) + 2 * 0.15**2 * (t > 0)


def seal(t: Array) -> Array:
    """MSD of a foraging animal that holds its course for about four noisy satellite fixes."""
    return coasting(t, [1], [1 / 4]) + 2 * 0.5**2 * (t > 0)


def vibrio(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a marine bacterium that runs, backs up, and then flicks to a random heading."""
    stage = rng.integers(2, size=shape[1]) + (rng.random(shape) < 0.2).cumsum(axis=0)
    heading = rng.uniform(-1, 1, (shape[0] // 2 + 1, shape[1]))
    swim = np.take_along_axis(heading, stage // 2, axis=0) * (1 - 2 * (stage % 2))
    return swim + rng.normal(scale=0.2, size=shape)


def elk() -> Hopping:
    """An animal that is encamped or exploring, with gamma steps and wrapped Cauchy turns."""
    share, length, cosine = np.array([0.7, 0.3]), np.array([0.3, 2]), np.array([-0.25, 0.6])
    onward = (0.75 * np.eye(2) + 0.25 * share) * cosine
    memory = share * length @ np.linalg.solve(np.eye(2) - onward, onward @ length)

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        mode = spells(shape, rng, share[1], 0.25).astype(int)
        turns = np.angle(cosine)[mode] - np.log(np.abs(cosine))[mode] * rng.standard_cauchy(shape)
        heading = rng.uniform(0, 2 * np.pi, shape[1]) + turns.cumsum(axis=0)
        return np.asarray(rng.gamma(2, length[mode] / 2) * np.cos(heading))

    return Hopping("GPS-collared elk", steps, float(1.5 * share @ length**2 / 4 + memory / 2))


def nematode() -> Hopping:
    """A worm, seen each 2 s, whose heading drifts and which backs up for a few frames at a time."""
    keeps, powers = np.exp(-1 / 15) * np.array([1, 0.6]), np.array([0.7**2, 1 - 0.7**2])

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        turns = rng.normal(scale=np.sqrt(2 / 15), size=shape)
        heading = rng.uniform(0, 2 * np.pi, shape[1]) + turns.cumsum(axis=0)
        return np.asarray(np.where(spells(shape, rng, 0.85, 0.4), 1, -1) * np.cos(heading))

    return Hopping("crawling C. elegans", steps, float(powers @ ((1 + keeps) / (1 - keeps)) / 4))


HELD_OUT: list[Walk | Hopping] = [
    summed("vibrobot", vibrobot),
    Walk("epithelial cell", from_msd(epithelium), 0.5),
    Walk("Janus swimmer", filmed(janus, exposure=0.4, noise=0.15), 0.5 + 0.3 * 15),
    Walk("Dictyostelium", from_msd(amoeba), 0.6 * 16 + 0.4 * 0.5 / 1.69),
    Walk("satellite-tagged seal", from_msd(seal), 4.0),
    elk(),
    nematode(),
    Hopping("flicking Vibrio", vibrio, (1 - 0.2) / 0.2 / 6 + 0.2**2 / 2),
]
