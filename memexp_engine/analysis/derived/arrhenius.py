"""The effective barrier E of D = D₀ exp(−E/T), or of a conductivity σT = A exp(−E/T)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...kernels.jit import Array
from ...results.values import Estimate

CONDUCTIVITIES = "conductivity", "nernst_einstein"
"""They are a D over kT, so that σT has the barrier of the hops."""


@dataclass(frozen=True)
class Arrhenius:
    barrier: Estimate  # in the unit of the temperatures
    log_prefactor: float
    straight: bool  # whether the points scatter about the line no more than their errors allow
    covariance: Array  # of the slope against 1/T, and the log_prefactor
    times_T: bool  # whether it is the value times T that follows the law

    @property
    def prefactor(self) -> Estimate:
        value = float(np.exp(self.log_prefactor))
        return Estimate(value, value * float(np.sqrt(self.covariance[1, 1])))

    def estimate(self, temperature: float) -> Estimate:
        value, place = float(self.at(np.array(temperature))), np.array([1 / temperature, 1])
        return Estimate(value, value * float(np.sqrt(place @ self.covariance @ place)))

    def at(self, temperatures: Array) -> Array:
        return (
            np.exp(self.log_prefactor - self.barrier.value / temperatures)
            / temperatures**self.times_T
        )


def fit_arrhenius(
    temperatures: Sequence[float],
    values: Sequence[Estimate],
    fewest: int = 3,
    *,
    times_T: bool = False,
) -> Arrhenius | None:
    """The points are independent runs. If they bend, the error grows to match their scatter."""
    points = [
        (1 / T, np.log(D.value * T**times_T), D.relative_error)
        for T, D in zip(temperatures, values, strict=True)
        if D.value > 0 and D.error > 0
    ]
    if len(points) < fewest:
        return None
    x, y, errors = np.array(points).T
    line, covariance = np.polyfit(x, y, 1, w=1 / errors, cov="unscaled")
    scatter = np.sum(((y - np.polyval(line, x)) / errors) ** 2) / max(len(x) - 2, 1)
    covariance = covariance * max(scatter, 1)
    barrier = Estimate(float(-line[0]), float(np.sqrt(covariance[0, 0])))
    return Arrhenius(barrier, float(line[1]), bool(scatter < 4), covariance, times_T)
