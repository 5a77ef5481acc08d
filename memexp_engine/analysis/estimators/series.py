"""Averages that carry their own noise, so that anything derived from them has an error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels.jit import Array

_FEWEST_GROUPS = 8
_LONG_BATCHES = 24


def small_sample_factor(groups: int) -> float:
    """Student's t over the normal quantile at 95%, so that ±1.96 errors keep their meaning."""
    freedom = max(groups - 1, 1)
    return 1 + 1.21 / freedom + 1.44 / freedom**2 + 2.83 / freedom**3


@dataclass(frozen=True)
class Series:
    """Values, and the share of their deviation that each time batch of each stream brought.

    Linear operations act on both alike, which keeps every correlation between the points.
    """

    value: Array
    shares: Array  # (batches, streams, *value.shape); they add up to zero

    def apply(self, linear: Callable[[Array], Array]) -> "Series":
        """`linear` must act on the last axes only."""
        return Series(np.asarray(linear(self.value)), linear(self.shares))

    def __getitem__(self, points: Any) -> "Series":
        return self.apply(lambda array: array[..., points])

    def __add__(self, other: "Series") -> "Series":
        return Series(self.value + other.value, self.shares + other.shares)

    def __sub__(self, other: "Series") -> "Series":
        return Series(self.value - other.value, self.shares - other.shares)

    def __mul__(self, factor: float | Array) -> "Series":
        return self.apply(lambda array: array * factor)

    def __len__(self) -> int:
        return len(self.value)

    def weighted(self, weights: Array) -> "Series":
        """Sums over the points, one for each row of `weights`."""
        return self.apply(lambda array: array @ weights.T)

    @staticmethod
    def join(parts: Sequence["Series"]) -> "Series":
        values, shares = [part.value for part in parts], [part.shares for part in parts]
        return Series(np.concatenate(values), np.concatenate(shares, axis=-1))

    @cached_property
    def error(self) -> Array:
        """The largest of the standard errors between cells, streams and time batches.

        Streams that differ for good, as replicas with their own impurities do, show only in
        the second. Particles that move together show only in the third.
        """
        cells = self.shares.reshape(self.shares.shape[0] * self.shares.shape[1], *self.value.shape)
        by_time = self.shares.sum(axis=1)
        groupings = [self.shares.sum(axis=0), by_time]
        if len(by_time) > 2 * _LONG_BATCHES:  # so many short ones could be shorter than the memory
            edges = np.arange(_LONG_BATCHES) * len(by_time) // _LONG_BATCHES
            groupings.append(np.add.reduceat(by_time, edges))
        groupings = [cells, *(each for each in groupings if len(each) >= _FEWEST_GROUPS)]
        return np.max([_standard_error(each) for each in groupings], axis=0)

    def covariance(self) -> Array:
        """Between cells: there are enough of them to invert it."""
        cells = self.shares.reshape(-1, len(self))
        return cells.T @ cells


def _standard_error(shares: Array) -> Array:
    groups = len(shares)
    variance = np.einsum("i...,i...->...", shares, shares) * groups / max(groups - 1, 1)
    return np.sqrt(variance) * small_sample_factor(groups)


def jackknife_means(groups: Array) -> list[Any]:
    """The mean of all groups, and then the means that leave out one each."""
    total, count = groups.sum(axis=0), len(groups)
    return [total / count, *((total - groups) / (count - 1))]


def jackknife(cases: Any) -> tuple[Any, Any]:
    """Value and error, from a result of all groups followed by those that leave out one each."""
    whole, partial = np.asarray(cases[0], dtype=float), np.asarray(cases[1:], dtype=float)
    count = len(partial)
    return whole, (partial - whole).std(axis=0) * np.sqrt(count - 1) * small_sample_factor(count)
