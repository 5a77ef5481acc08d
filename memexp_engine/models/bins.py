"""Histograms on equal bins, and exact densities to lay beside them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..kernels.jit import Array

_POINTS_IN_A_BIN = 32


@dataclass(frozen=True)
class Bins:
    low: float
    high: float
    count: int

    @property
    def width(self) -> float:
        return (self.high - self.low) / self.count

    @property
    def centres(self) -> Array:
        return self.low + (np.arange(self.count) + 0.5) * self.width

    def density(self, values: Array) -> Array:
        """Values beyond the bins count in the normalisation only."""
        index = np.clip((values.ravel() - self.low) / self.width + 1, 0, self.count + 1)
        counts = np.bincount(index.astype(int), minlength=self.count + 2)
        return counts[1:-1] / (values.size * self.width)

    def capped_density(self, values: Array) -> Array:
        """Values above the bins count in the last one."""
        return self.density(np.minimum(values, self.high - self.width / 2))

    def averaged(self, density: Callable[[Array], Array]) -> Array:
        """The mean over each bin, which is what a histogram tends to."""
        fine = Bins(self.low, self.high, self.count * _POINTS_IN_A_BIN)
        return density(fine.centres).reshape(self.count, -1).mean(axis=1)

    def boltzmann(self, energy: Callable[[Array], Array]) -> Array:
        """The density ∝ e^−energy of a variable that stays within the bins."""
        least = energy(self.centres).min()
        weights = self.averaged(lambda x: np.exp(least - energy(x)))
        return weights / (weights.sum() * self.width)

    def draw(self, density: Array, count: int, rng: np.random.Generator) -> Array:
        """Random values with a density that is constant within each bin."""
        below = np.append(0, density.cumsum())
        edges = np.linspace(self.low, self.high, self.count + 1)
        return np.interp(rng.random(count) * below[-1], below, edges)

    def gaussian(self, mean: float, variance: float) -> Array:
        bell = self.averaged(lambda x: np.exp(-((x - mean) ** 2) / (2 * variance)))
        return bell / np.sqrt(2 * np.pi * variance)
