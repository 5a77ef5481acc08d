"""Helpers for replicas: running means, and knowing when equilibration is over."""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from ..kernels.jit import Array

UNSETTLED = (
    "Equilibration ran out of time while the system was still changing slowly, "
    "so the values may be biased. Try a smaller system or a milder state."
)


class RunningMeans:
    """Weighted means of named numbers and arrays."""

    def __init__(self) -> None:
        self._sums: dict[str, Any] = {}
        self._weight = 0.0

    def add(self, weight: float, **values: Any) -> None:
        self._weight += weight
        for name, value in values.items():
            self._sums[name] = self._sums.get(name, 0.0) + weight * value

    def means(self) -> dict[str, Any]:
        return {name: total / self._weight for name, total in self._sums.items()}


def settle(step: Callable[[], Array], least: int, most: int) -> Generator[None, None, bool]:
    """Call `step` for more values of a slow variable until they are stationary.

    The record is tested each time it has doubled, from `least` values on. Returns False if it
    passes `most` values first.
    """
    record = np.empty(0)
    while True:
        while len(record) < least:
            record = np.concatenate([record, step()])
            yield
        if _is_stationary(record[len(record) // 2 :]):
            return True
        least *= 2
        if least > most:
            return False


def _is_stationary(values: Array) -> bool:
    """A trend, or a fluctuation as slow as the record, survives averaging over its quarters."""
    quarters = np.array([part.mean() for part in np.array_split(values, 4)])
    return bool(quarters.var() <= 0.1 * values.var() + 1e-12)
