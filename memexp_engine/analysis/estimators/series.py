"""Averages that carry their own noise, so that anything derived from them has an error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels.jit import Array

_FEWEST_GROUPS = 8  # whose scatter says anything about their variance
_LONG_BATCHES = 24  # into which more time batches than that are merged
_UNRELATED = 0.9  # the prior probability that a grouping of the cells adds nothing


def small_sample_factor(groups: int) -> float:
    """Student's t over the normal quantile at 95%, so that ±1.96 errors keep their meaning."""
    freedom = max(groups - 1, 1)
    return 1 + 1.21 / freedom + 1.44 / freedom**2 + 2.83 / freedom**3


@dataclass(frozen=True)
class Series:
    """Values, and the share of their deviation that each time batch of each stream brought.

    A cell is one batch of one stream. Linear operations act on values and shares alike, which
    keeps every correlation between the points.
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
        """The standard error between cells, and more where the cells are seen to be related."""
        return _standard_error(self.cells) * np.sqrt(self.design_effect)

    @property
    def cells(self) -> Array:
        return self.shares.reshape(self.shares.shape[0] * self.shares.shape[1], *self.value.shape)

    @property
    def neighbour_correlation(self) -> Array:
        """Between the shares of one stream's successive time batches."""
        products = np.einsum("bs...,bs...->...", self.shares[1:], self.shares[:-1])
        return products / (np.einsum("c...,c...->...", self.cells, self.cells) + 1e-300)

    @cached_property
    def design_effect(self) -> Array:
        """By what factor the variance exceeds that of independent cells.

        Streams that differ for good, as replicas with their own impurities do, add to it. So do
        particles that move together, and time batches that are shorter than the memory.
        """
        return self.design_effect_given(1.0)

    def design_effect_given(self, known: float) -> Array:
        """The same, where a factor is already `known`."""
        by_time = self.shares.sum(axis=1)
        if len(by_time) > _LONG_BATCHES:
            edges = np.arange(_LONG_BATCHES) * len(by_time) // _LONG_BATCHES
            by_time = np.add.reduceat(by_time, edges)
        cells, effect = self.cells, np.ones(self.value.shape)
        for groups in self.shares.sum(axis=0), by_time:
            if _FEWEST_GROUPS <= len(groups) <= len(cells) / 2:
                effect = effect + _likely_effect(groups / np.sqrt(known), cells) - 1
        return known * effect


def _squares(shares: Array) -> Array:
    return np.einsum("i...,i...->...", shares, shares) * len(shares) / max(len(shares) - 1, 1)


def _likely_effect(groups: Array, cells: Array) -> Array:
    """The posterior mean of the ratio of the two variances. What is measured is χ² about it."""
    effects = 2 ** np.arange(0, np.log2(len(cells) / len(groups)) + 0.01, 0.5)
    prior = np.where(effects == 1, _UNRELATED, (1 - _UNRELATED) / (len(effects) - 1))
    measured = (_squares(groups) / (_squares(cells) + 1e-300))[..., None]
    logs = (1 - len(groups)) / 2 * (measured / effects + np.log(effects))
    weights = prior * np.exp(logs - logs.max(axis=-1, keepdims=True))
    return (weights * effects).sum(axis=-1) / weights.sum(axis=-1)


def _standard_error(shares: Array) -> Array:
    return np.sqrt(_squares(shares)) * small_sample_factor(len(shares))


def jackknife_means(groups: Array) -> list[Any]:
    """The mean of all groups, and then the means that leave out one each."""
    total, count = groups.sum(axis=0), len(groups)
    return [total / count, *((total - groups) / (count - 1))]


def jackknife(cases: Any) -> tuple[Any, Any]:
    """Value and error, from a result of all groups followed by those that leave out one each."""
    whole, partial = np.asarray(cases[0], dtype=float), np.asarray(cases[1:], dtype=float)
    count = len(partial)
    return whole, (partial - whole).std(axis=0) * np.sqrt(count - 1) * small_sample_factor(count)
