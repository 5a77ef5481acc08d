"""The thermodynamic factor ξ = ⟨N⟩/⟨δN²⟩ of a lattice gas, from a grand canonical twin."""

import math
from typing import Protocol

import numpy as np

from ...kernels.jit import Array, borrowing
from ..contract import Averages

NO_XI = (
    "No ξ or D_C: with particles free to come and go, the system has not settled at this "
    "coverage. If that lasts, the state is phase-separated and has no ξ."
)
_FIRST_REVIEW = 32


class GrandCanonicalCopy(Protocol):
    """A copy of a lattice, whose particles may come and go."""

    energies: Array  # in kT, of a particle on each open site, as the copy starts

    def restart(self) -> None: ...

    def sweep(self, sweeps: int, fugacity: float, count: int, histogram: Array) -> int:
        """From `count` particles to a new count. That after each sweep enters the histogram."""


class Reservoir:
    """Holds a twin at the chemical potential that gives it so many `particles`.

    That is corrected whenever the mean particle number has strayed, and the histogram of N is
    reweighted to the exact mean, so the tuning need not be perfect.
    """

    def __init__(self, twin: GrandCanonicalCopy, particles: int) -> None:
        self._twin, self._target = twin, particles
        self._histogram = np.zeros(len(twin.energies) + 1, np.int64)
        self._log_fugacity = balance(twin.energies, particles)
        self._sweeps, self._review = 0, _FIRST_REVIEW
        self._spread = np.inf  # the variance of N, whether or not it has a single peak
        self._one_carrier = 0.0  # whether N is distributed as by Poisson, as with dilute vacancies
        self._restart()

    def sample(self, sweeps: int) -> None:
        while sweeps > 0:
            now, fugacity = min(sweeps, self._review - self._sweeps), np.exp(self._log_fugacity)
            self._count: int = self._twin.sweep(now, fugacity, self._count, self._histogram)
            sweeps -= now
            self._sweeps += now
            if self._sweeps == self._review:
                self._review += self._review // 2
                self._retune()

    def averages(self) -> Averages:
        variance = reweighted_variance(self._histogram, self._target) if self._steady else 0.0
        spread = min(variance or self._spread, 1e30)
        return _averages(variance) | {"number_spread": spread, "one_carrier": self._one_carrier}

    def _restart(self) -> None:
        # From the canonical state: a twin that has lost its droplet would look single-phase.
        self._twin.restart()
        self._count, self._histogram[:] = self._target, 0
        self._last_mean, self._steady = np.inf, False

    def _retune(self) -> None:
        numbers = np.flatnonzero(self._histogram)
        weights = self._histogram[numbers]
        mean = np.average(numbers, weights=weights)
        variance = np.average((numbers - mean) ** 2, weights=weights)
        # Between two phases N wanders off slowly, and a short stretch can look like a peak.
        self._steady = bool((mean - self._last_mean) ** 2 < variance / 36)
        self._last_mean = mean
        self._spread = variance + (mean - self._target) ** 2
        skew = np.average((numbers - mean) ** 3, weights=weights)
        sides = (
            np.average(sign * numbers > sign * self._target, weights=weights) for sign in (1, -1)
        )
        self._one_carrier = float(abs(skew) > 0.6 * variance and min(sides) > 0.03)
        if (mean - self._target) ** 2 > variance:
            self._log_fugacity += np.clip((self._target - mean) / (variance + 1e-9), -0.5, 0.5)
            self._restart()


def _averages(variance: float) -> dict[str, float]:
    return {"number_variance": variance, "single_phase": float(variance > 0)}


def _filling(energies: Array, log_fugacity: float) -> Array:
    return (1 + np.tanh((log_fugacity - energies) / 2)) / 2


def balance(energies: Array, particles: int) -> float:
    """The ln z at which sites of these energies would hold so many particles."""
    levels, counts = np.unique(energies, return_counts=True)
    low, high = levels[0] - 20, levels[-1] + 20
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if counts @ _filling(levels, middle) < particles else (low, middle)
        )
    return float(low)


def fillings(energies: Array, particles: int) -> Array:
    """Of sites with these energies, at the chemical potential that gives so many particles."""
    return _filling(energies, balance(energies, particles))


def variance_without_interactions(energies: Array, particles: int) -> Averages:
    """What a reservoir would find, where each site fills by itself."""
    filling = fillings(energies, particles)
    return _averages(float(filling @ (1 - filling)))


def thermodynamic_factor(averages: Averages, particles: int) -> float | None:
    """ξ from pooled averages, if nearly all replicas found a single phase."""
    if averages["single_phase"] < 0.75:
        return None
    return float(particles * averages["single_phase"] / averages["number_variance"])


@borrowing
def reweighted_variance(histogram: Array, target: int) -> float:
    """⟨δN²⟩ at the chemical potential where ⟨N⟩ = `target`, or 0 without a single peak there."""
    first, last = 0, len(histogram) - 1
    while first < target and not histogram[first]:
        first += 1
    while last > target and not histogram[last]:
        last -= 1
    if not first < target < last:
        return 0.0
    shift = variance = core = 0.0  # the shift is that of μ, in kT
    for _ in range(12):
        total = mean = squares = core = 0.0
        for excess in range(first - target, last + 1 - target):
            weight = histogram[target + excess] * math.exp(shift * excess)
            total, mean = total + weight, mean + weight * excess
            squares += weight * excess * excess
            core += weight * (abs(excess) <= math.sqrt(variance) / 2 + 0.5)
        mean, core = mean / total, core / total
        variance = squares / total - mean * mean
        if not mean * mean <= 4 * variance:
            return 0.0
        shift -= 0.7 * mean / variance
    # Within half a standard deviation a Gaussian has 38%, a flat top 29%, two peaks less.
    return variance if core > 0.25 else 0.0
