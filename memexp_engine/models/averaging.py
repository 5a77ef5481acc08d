"""Means over a replica's time so far."""

from typing import Any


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
