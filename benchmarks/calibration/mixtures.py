"""Walks with a memory drawn at random, so that the estimator's prior is not fitted to a few.

Each kind takes `between`, which draws evenly on a log scale, and the generator behind it.
"""

import numpy as np
from numpy.random import Generator

from . import spectra, walks
from .laboratory import liquid
from .spectra import Between
from .walks import Array, Walk, from_msd, summed


def _cage(between: Between, rng: Generator) -> Walk:
    return walks.caged(between(0.7, 20), between(0.3, 10))


def _two_cages(between: Between, rng: Generator) -> Walk:
    time = between(0.5, 5)
    quick = walks.caged(time, between(1, 10))
    slow = walks.caged(time * between(3, 12), between(0.15, 1.5))
    return walks.in_both("", quick, slow)


def _stretched_cage(between: Between, rng: Generator) -> Walk:
    power, time, ratio = rng.uniform(0.4, 0.9), between(0.5, 8), between(1, 10)
    return Walk("", from_msd(lambda t: t - ratio * time * np.expm1(-((t / time) ** power))), 0.5)


def _negative_tail(between: Between, rng: Generator) -> Walk:
    return walks.tail(between(10, 1e5), rng.uniform(1.4, 2.6), rng.uniform(0.15, 0.8))


def _inertia(between: Between, rng: Generator) -> Walk:
    power, time = rng.uniform(0.7, 2), between(1, 15)
    return summed("", lambda k: np.exp(-((k / time) ** power)))


def _oscillation(between: Between, rng: Generator) -> Walk:
    time, angle = between(1.5, 12), between(0.7, 4)
    return summed("", lambda k: np.exp(-k / time) * np.cos(angle * k / time))


def _two_relaxations(between: Between, rng: Generator) -> Walk:
    time, slower, share = between(0.7, 5), between(3, 10), rng.uniform(-0.6, 1)
    return summed("", lambda k: np.exp(-k / time) + share / slower * np.exp(-k / time / slower))


def _positive_tail(between: Between, rng: Generator) -> Walk:
    time, exponent, cutoff = between(0.7, 5), rng.uniform(1.4, 2.6), between(30, 30_000)
    share = rng.uniform(0.05, 0.5)
    return summed(
        "", lambda k: np.exp(-k / time) + share * (1 + k / time) ** -exponent * np.exp(-k / cutoff)
    )


def _rebound(between: Between, rng: Generator) -> Walk:
    time, power = between(1, 6), rng.uniform(1, 2)
    slower, share = between(1.5, 4), rng.uniform(0.1, 0.7)

    def covariance(k: Array) -> Array:
        back = share / slower * np.exp(-k / time / slower)
        return np.exp(-((k / time) ** power)) - back + 0.05 * (k == 0)

    return summed("", covariance)


def _soft_cage(time: float, exponent: float, ratio: float) -> Walk:
    """At first `ratio` times as fast as the free diffusion, and in the end with a tail."""
    power = 2 - exponent
    return Walk(
        "", from_msd(lambda t: t + ratio * time * ((1 + t / time) ** power - 1) / power), 0.5
    )


def _late_tail(between: Between, rng: Generator) -> Walk:
    return _soft_cage(between(0.7, 8), rng.uniform(1.4, 3), between(1, 10))


def _endless_tail(between: Between, rng: Generator) -> Walk:
    """The t^−3/2 tail of barriers in a row, or of diffusing waves."""
    time = between(0.1, 3)
    return _soft_cage(time, 1.5, between(0.3, 4) / np.sqrt(time))


def _cage_and_tail(between: Between, rng: Generator) -> Walk:
    tail = _soft_cage(between(0.5, 4), rng.choice([1.5, 1.99, 2.5]), between(0.2, 2))
    return walks.in_both("", walks.caged(between(0.5, 6), between(0.5, 6)), tail)


def _swimmer(between: Between, rng: Generator) -> Walk:
    time, power, thermal = between(2, 20), rng.uniform(0.8, 1.3), between(0.3, 10)
    return summed("", lambda k: np.exp(-((k / time) ** power)) + thermal * (k == 0))


def _weak_cage(between: Between, rng: Generator) -> Walk:
    power, time, ratio = rng.uniform(0.5, 1), between(0.3, 6), between(0.03, 1)
    return Walk("", from_msd(lambda t: t - ratio * time * np.expm1(-((t / time) ** power))), 0.5)


def _weak_tail(between: Between, rng: Generator) -> Walk:
    return walks.tail(between(10, 3000), rng.uniform(1.5, 2.5), between(0.03, 0.4))


def _filmed(product: float) -> Walk:
    return Walk("", lambda k: (1 - 2 * product) * (k == 0) + product * (k == 1), 0.5)


def _camera(between: Between, rng: Generator) -> Walk:
    """No memory but that of the camera: none at all, its blur, or its noise."""
    return _filmed(rng.choice([0, between(0.03, 0.16), -between(0.05, 5)]))


def _good_camera(between: Between, rng: Generator) -> Walk:
    return _filmed(rng.choice([0, 1, -1]) * between(0.01, 0.08))


def _caged_swimmer(between: Between, rng: Generator) -> Walk:
    """S falls, and then rises."""
    cage, time = walks.caged(between(0.5, 4), between(0.2, 3)), between(5, 20)
    speed = between(0.3, 5) / time
    return summed("", lambda k: cage.covariance(k) + speed * np.exp(-k / time))


def _inertia_in_a_cage(between: Between, rng: Generator) -> Walk:
    """S rises, and then falls to a fraction of its peak."""
    time, keep = between(2, 15), np.exp(-1 / between(0.3, 2))
    cage = _soft_cage(time, rng.uniform(1.5, 4), between(0.5, 8))
    lags = np.arange(-12, 13)
    blur = keep ** np.abs(lags) / np.sum(keep ** np.abs(lags))

    def covariance(k: Array) -> Array:
        return sum(w * cage.covariance(np.abs(k + at)) for at, w in zip(lags, blur, strict=True))

    return Walk("", covariance, 0.5)


def _backflow(between: Between, rng: Generator) -> Walk:
    """Inertia that ends in the t^−3/2 tail of a fluid."""
    time, share = between(0.5, 4), between(0.1, 3)
    tail = _soft_cage(time, 1.5, -share / (1 + share))
    inertia = walks.persistent(time * between(0.5, 2))
    scale = between(0.05, 1) / inertia.D
    return Walk(
        "", lambda k: tail.covariance(k) + scale * inertia.covariance(k), 0.5 + scale * inertia.D
    )


def _ringing_cage(between: Between, rng: Generator) -> Walk:
    time, angle, size = between(1.5, 12), between(0.2, 1.5), between(0.5, 10)
    return Walk("", from_msd(lambda t: t + size * (1 - np.exp(-t / time) * np.cos(angle * t))), 0.5)


def _chain(between: Between, rng: Generator) -> Walk:
    """A cage for each mode, as in a polymer or between walls."""
    order, slowest = np.arange(1, rng.integers(3, 16))[:, None], between(3, 25)
    times, ratios = slowest / order ** rng.uniform(1.5, 2), between(0.3, 3) / order ** rng.random()
    return Walk("", from_msd(lambda t: t - (ratios * times * np.expm1(-t / times)).sum(0)), 0.5)


def _liquid(between: Between, rng: Generator) -> Walk:
    """Collisions, a weaker friction that lasts longer, and perhaps one that rings."""
    rate = between(0.25, 2.5)
    strength, slower = rate**2 * between(0.2, 2), between(3, 12)
    terms = [(strength, rate, 0.0), (strength * between(0.2, 1.5) / slower, rate / slower, 0.0)]
    ringing = strength * between(0.1, 1), rate * between(0.3, 1), rate * between(0.7, 2)
    return liquid("", *terms, *[ringing] * (rng.random() < 0.4))


def _filtered(taps: Array) -> Walk:
    terms = np.correlate(taps, taps, "full")[len(taps) - 1 :]
    lags = np.arange(len(terms))
    return Walk("", lambda k: np.interp(k, lags, terms, right=0), taps.sum() ** 2 / 2)


def _responses(between: Between, rng: Generator) -> Walk:
    """Each kick is followed by two or three responses, which add to it or undo a part of it."""
    lags = np.arange(600)
    taps = 1.0 * (lags == 0)
    for time in between(0.5, 3), between(2, 8), between(4, 14) * (rng.random() < 0.4):
        if time:
            turning = between(0.5, 2.5) * (rng.random() < 0.3)
            response = np.exp(-lags / time) * np.cos(turning * lags / time)
            gain = between(0.3, 8) if rng.random() < 0.45 else -between(0.15, 0.65)
            taps = np.convolve(taps, (lags == 0) + gain * response / response.sum())[: len(lags)]
    return _filtered(taps)


def _overshoot(between: Between, rng: Generator) -> Walk:
    """Runs that tend to be followed by one the other way, so that S falls back a little."""
    lags, time = np.arange(600), between(1.5, 12)
    run, back = np.exp(-lags / time), np.exp(-lags / time / between(0.7, 2))
    undone = between(0.25, 0.65) * back / back.sum()
    return _filtered(np.convolve(run, (lags == 0) - undone)[: len(lags)])


def _smoothed(between: Between, rng: Generator) -> Walk:
    """Noisy positions, averaged over a few frames. Its memory ends at once."""
    window = np.ones(rng.integers(2, 9)) if rng.random() < 0.5 else np.hanning(rng.integers(5, 12))
    return _filtered(np.convolve(window, [1, -rng.uniform(0, 0.6)]))


KINDS = {
    "a cage": _cage,
    "two cages": _two_cages,
    "a stretched cage": _stretched_cage,
    "a negative tail": _negative_tail,
    "inertia": _inertia,
    "an oscillation": _oscillation,
    "two relaxations": _two_relaxations,
    "inertia and a tail": _positive_tail,
    "inertia and a rebound": _rebound,
    "a late tail": _late_tail,
    "an endless tail": _endless_tail,
    "a cage and a tail": _cage_and_tail,
    "a swimmer": _swimmer,
    "a weak cage": _weak_cage,
    "a weak tail": _weak_tail,
    "a camera": _camera,
    "a good camera": _good_camera,
    "a caged swimmer": _caged_swimmer,
    "inertia in a cage": _inertia_in_a_cage,
    "backflow": _backflow,
    "a ringing cage": _ringing_cage,
    "a chain": _chain,
    "a liquid": _liquid,
    "responses": _responses,
    "an overshoot": _overshoot,
    "a smoothed track": _smoothed,
    **spectra.KINDS,
}


def drawn(kind: str, seed: int) -> Walk:
    """One in four is seen with localisation noise."""
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(low * (high / low) ** rng.random())

    walk = KINDS[kind](between, rng)
    noise = walk.D * between(0.2, 4) * (rng.random() < 0.25)
    return Walk(kind, lambda k: walk.covariance(k) + noise * (2 * (k == 0) - (k == 1)), walk.D)
