"""Walks whose memory is a sum of exponentials, with a spectrum of times that is drawn at random.

The other `mixtures` imitate particular systems. These fill the gaps between them: every spread of
times comes with either sign, and weak as well as strong.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from .walks import Array, Walk, from_msd

Between = Callable[[float, float], float]
Spectrum = tuple[Array, Array]  # the times, and what each adds to the memory, in any unit
Spread = Callable[[Between, Generator], Spectrum]

_RATES = np.geomspace(1e-6, 30, 48)
_LAGS = 2**17


def _power_law_that_ends(between: Between, rng: Generator) -> Spectrum:
    """C ∝ t^−x e^(−t/τ), as of an ion atmosphere or a Cole–Davidson relaxation."""
    exponent, rates = rng.uniform(0.2, 1.5), _RATES + 1 / between(3, 40)
    return 1 / rates, _RATES**exponent * np.exp(-_RATES * between(0.05, 1.5)) / rates


def _late_power_law(between: Between, rng: Generator) -> Spectrum:
    """C ∝ (t + τ)^−x, as of runs or waits with a heavy tail."""
    exponent = between(1.6, 4.5)
    scaled = _RATES * between(0.7, 6) * exponent
    return 1 / _RATES, scaled ** (exponent - 1) * np.exp(-scaled)


def _log_normal(between: Between, rng: Generator) -> Spectrum:
    """As of barriers with a Gaussian spread of heights."""
    distance = np.log(_RATES * between(0.5, 10)) / rng.uniform(0.4, 1.4)
    return 1 / _RATES, np.exp(-(distance**2) / 2)


def _few_modes(between: Between, rng: Generator) -> Spectrum:
    """As of hops between a few states."""
    times = [between(0.3, 25) for _ in range(rng.integers(2, 5))]
    return np.array(times), np.array([between(0.2, 1) for _ in times])


_SPREADS = {
    "a power law that ends": _power_law_that_ends,
    "a late power law": _late_power_law,
    "log-normal times": _log_normal,
    "a few modes": _few_modes,
}


def _memory(spectrum: Spectrum, excess: float) -> Array:
    """By lag, what it adds to free steps. S starts `excess` times its limit above that limit."""
    terms, (times, shares) = np.zeros(_LAGS), spectrum
    for time, share in zip(times, excess * shares / shares.sum(), strict=True):
        lost, lags = -np.expm1(-1 / time), np.arange(min(_LAGS - 1, int(40 * time) + 1))
        terms[0] += share * time * lost
        terms[1 + lags] -= share * time * lost**2 / 2 * np.exp(-lags / time)
    return terms


def _walk(memory: Array) -> Walk:
    return Walk("", lambda k: (k == 0) + memory[k.astype(int)], 0.5)


def _caged(least: float, most: float, spread: Spread, between: Between, rng: Generator) -> Walk:
    return _walk(_memory(spread(between, rng), excess=between(least, most)))


def _persistent(spread: Spread, between: Between, rng: Generator) -> Walk:
    """Half of them also have a thermal motion, which may be most of D."""
    return _walk(_memory(spread(between, rng), -rng.choice([1, rng.uniform(0.1, 0.95)])))


def _any_spectrum(between: Between, rng: Generator) -> Spectrum:
    return list(_SPREADS.values())[rng.integers(len(_SPREADS))](between, rng)


def _both_signs(between: Between, rng: Generator) -> Walk:
    cage = _memory(_any_spectrum(between, rng), between(0.1, 3))
    return _walk(cage + _memory(_any_spectrum(between, rng), -rng.uniform(0.3, 1)))


def _vibrating(between: Between, rng: Generator) -> Walk:
    excess = rng.choice([between(0.1, 3), -rng.uniform(0.3, 1)])
    time, angle, size = between(2, 15), between(0.4, 2.5), between(0.05, 2)
    vibration = from_msd(lambda t: size * (1 - np.exp(-t / time) * np.cos(angle * t)))
    return _walk(_memory(_any_spectrum(between, rng), excess) + vibration(np.arange(1.0 * _LAGS)))


_SIGNS: dict[str, Callable[[Spread, Between, Generator], Walk]] = {
    "weakly caged": partial(_caged, 0.06, 0.8),
    "caged": partial(_caged, 0.8, 12),
    "persistent": _persistent,
}
KINDS: dict[str, Callable[[Between, Generator], Walk]] = {
    f"{sign}, with {name}": partial(kind, spread)
    for sign, kind in _SIGNS.items()
    for name, spread in _SPREADS.items()
} | {"memory of both signs": _both_signs, "memory and a vibration": _vibrating}
