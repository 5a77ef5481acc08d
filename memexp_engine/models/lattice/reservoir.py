"""The thermodynamic factor ξ = ⟨N⟩/⟨δN²⟩ of a lattice gas, from a grand canonical twin."""

import numpy as np

from ...kernels.jit import Array, kernel
from ..contract import Averages
from . import exchange
from .hop_tables import TAKEN, Rules

NO_XI = (
    "No ξ or D_C: with particles free to come and go, the system has not settled at this "
    "coverage. If that lasts, the state is phase-separated and has no ξ."
)
_FIRST_REVIEW = 32


class Reservoir:
    """A copy of a lattice in contact with a particle reservoir.

    The chemical potential is corrected whenever the mean particle number has strayed, and the
    histogram of N is reweighted to the exact mean, so the tuning need not be perfect.
    """

    def __init__(
        self, rules: Rules, masks: Array, sites: Array, open_sites: Array, stream: Array
    ) -> None:
        self._rules, self._stream, self._open_sites = rules, stream, open_sites
        self._start, self._target = masks.copy(), len(sites)
        self._histogram = np.zeros(len(open_sites) + 1, np.int64)
        self._log_fugacity = self._balance(sites)
        self._sweeps, self._review = 0, _FIRST_REVIEW
        self._restart()

    def sample(self, sweeps: int) -> None:
        while sweeps > 0:
            now = min(sweeps, self._review - self._sweeps)
            self._count: int = exchange.insert_and_remove(
                self._rules,
                self._masks,
                self._open_sites,
                self._stream,
                now,
                np.exp(self._log_fugacity),
                self._count,
                self._histogram,
            )
            sweeps -= now
            self._sweeps += now
            if self._sweeps == self._review:
                self._review += self._review // 2
                self._retune()

    def averages(self) -> Averages:
        variance = reweighted_variance(self._histogram, self._target) if self._steady else 0.0
        return {"number_variance": variance, "single_phase": float(variance > 0)}

    def _restart(self) -> None:
        # From the canonical state: a twin that has lost its droplet would look single-phase.
        self._masks, self._count = self._start.copy(), self._target
        self._histogram[:] = 0
        self._last_mean, self._steady = np.inf, False

    def _balance(self, sites: Array) -> float:
        """The ln z at which the starting state would, on average, neither gain nor lose."""
        near = self._start[self._open_sites] & (TAKEN - 1)
        energies = self._rules.energy[near] + self._rules.site_energy[self._open_sites]
        levels, counts = np.unique(energies, return_counts=True)
        trials = np.linspace(levels[0] - 14, levels[-1] + 14, 400)
        filled = (counts * (1 + np.tanh((trials[:, None] - levels) / 2)) / 2).sum(axis=1)
        return float(np.interp(len(sites), filled, trials))

    def _retune(self) -> None:
        numbers = np.flatnonzero(self._histogram)
        weights = self._histogram[numbers]
        mean = np.average(numbers, weights=weights)
        variance = np.average((numbers - mean) ** 2, weights=weights)
        # Between two phases N wanders off slowly, and a short stretch can look like a peak.
        self._steady = bool((mean - self._last_mean) ** 2 < variance / 36)
        self._last_mean = mean
        if (mean - self._target) ** 2 > variance:
            self._log_fugacity += np.clip((self._target - mean) / (variance + 1e-9), -0.5, 0.5)
            self._restart()


def thermodynamic_factor(averages: Averages, particles: int) -> float | None:
    """ξ from pooled averages, if nearly all replicas found a single phase."""
    if averages["single_phase"] < 0.75:
        return None
    return float(particles * averages["single_phase"] / averages["number_variance"])


@kernel
def reweighted_variance(histogram: Array, target: int) -> float:
    """⟨δN²⟩ at the chemical potential where ⟨N⟩ = `target`, or 0 without a single peak there."""
    seen = np.flatnonzero(histogram)
    if seen.size == 0 or not seen[0] < target < seen[-1]:
        return 0.0
    excess, weights = 1.0 * (seen - target), histogram[seen] / histogram.sum()
    variance = 0.0
    for _ in range(12):
        mean = (weights * excess).sum()
        variance = (weights * (excess - mean) ** 2).sum()
        if mean**2 > 4 * variance:
            return 0.0
        weights = weights * np.exp(-0.7 * mean / variance * excess)
        weights /= weights.sum()
    # Within half a standard deviation a Gaussian has 38%, a flat top 29%, two peaks less.
    core = weights[np.abs(excess) <= np.sqrt(variance) / 2 + 0.5].sum()
    return variance if core > 0.25 else 0.0
