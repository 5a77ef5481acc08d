"""Free diffusion, and what a camera adds to it: noise, blur, gaps and changes of mobility."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from .gaussian import Array, Walk, filmed, from_msd
from .hopping import Hopping, spells, telegraph


def free() -> Walk:
    return Walk("free", lambda k: 1.0 * (k == 0), 0.5)


def noisy(noise: float) -> Walk:
    """Unit steps, seen with a localisation error of `noise` steps."""
    return Walk(
        f"localisation noise {noise:g}", from_msd(lambda t: t + 2 * noise**2 * (t > 0)), 0.5
    )


def blurred() -> Walk:
    """A camera whose shutter is always open, with a little noise."""
    return Walk("motion blur", lambda k: 0.8 * (k == 0) + 0.1 * (k == 1), 0.5)


def intermittent(chance: float = 0.02) -> Hopping:
    """Free steps that stop and start again."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return rng.normal(size=shape) * (telegraph(rng.random(shape) < chance, rng) > 0)

    return Hopping("stop and go", steps, 0.25)


def orbital(k: Array) -> Array:
    """Covariance of a free virion, as reported by a tracking servo that is fed a noisy position."""
    response = lfilter([0.45], [1, -0.85, 0.3], np.eye(1, 200)[0])
    kernels = response, 0.7 * np.diff(response, prepend=0)
    table = np.sum([np.correlate(each, each, "full")[199:] for each in kernels], axis=0)
    return np.interp(k, np.arange(200), table, right=0)


def quantum_dot(t: Array) -> Array:
    """MSD of a free receptor, with blur, shot noise and a fit bias from a shifting background."""
    return t + (0.9 - 0.8 / 3) * (t > 0) - 0.6 * np.expm1(-((t / 5) ** 2))


def boomerang(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a bent colloidal rod with two mobilities, tracked away from its centre of drag."""
    turns = rng.normal(scale=np.sqrt(2 / 12), size=(shape[0] + 1, shape[1]))
    along = np.cos(rng.uniform(0, 2 * np.pi, shape[1]) + turns.cumsum(axis=0))
    return rng.normal(size=shape) * np.sqrt(0.8 + 0.4 * along[1:] ** 2) + 3 * np.diff(along, axis=0)


def blinking(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a free emitter that is dark in a fifth of the frames, with its gaps interpolated."""
    frames, longer = np.arange(-100, shape[0] + 101), (shape[0] + 201, shape[1])
    spots = rng.normal(size=longer).cumsum(axis=0) + rng.normal(scale=0.35, size=longer)
    tracks = zip(spots.T, spells(longer, rng, 0.8, 0.4).T, strict=True)
    return np.diff([np.interp(frames[100:-100], frames[lit], x[lit]) for x, lit in tracks]).T


def dimerising(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a receptor that is slower but brighter while paired, filmed with an open shutter."""
    paired = spells((shape[0] + 1, shape[1]), rng, 0.3, 0.12)
    move, bridge = np.sqrt(np.where(paired, 0.4, 1)) * rng.normal(size=(2, *paired.shape))
    error = bridge / np.sqrt(12) + np.where(paired, 0.28, 0.4) * rng.normal(size=paired.shape)
    return np.asarray((move[1:] + move[:-1]) / 2 + np.diff(error, axis=0))


HELD_OUT: list[Walk | Hopping] = [
    Walk("orbitally tracked virion", orbital, 0.5),
    Walk("quantum dot on a receptor", from_msd(quantum_dot), 0.5),
    # Free diffusion at 0.1 µm²/s, filmed at 50 Hz and located to 35 nm.
    Walk("membrane protein in sptPALM", filmed(lambda t: t, exposure=0.9, noise=0.55), 0.5),
    Hopping("boomerang colloid", boomerang, 0.5),
    Hopping("blinking emitter", blinking, 0.5),
    Hopping("dimerising receptor", dimerising, (0.7 + 0.3 * 0.4) / 2),
]
