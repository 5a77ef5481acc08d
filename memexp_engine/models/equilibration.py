"""Knowing when a replica's equilibration is over."""

from collections.abc import Callable, Generator

import numpy as np

from ..kernels.jit import Array

SLICE = 0.04
"""CPU seconds between yields."""
UNSETTLED = (
    "Equilibration ran out of time while the system was still changing slowly, "
    "so the values may be biased. Try a smaller system or a milder state."
)


def settle(
    step: Callable[[], Array], least: int, most: int, *, changes: bool = False, slack: float = 1e-6
) -> Generator[None, None, bool]:
    """Call `step` for more values of a slow variable, or its `changes`, until it is stationary.

    The record is tested each time it has doubled, from `least` values on. Returns False if it
    passes `most` values first. A drift that is smaller than `slack` does not count.
    """
    record = np.empty(0)
    while True:
        while len(record) < least:
            record = np.concatenate([record, step()])
            yield
        values = record.cumsum() if changes else record
        if _is_stationary(values[len(values) // 2 :], slack):
            return True
        least *= 2
        if least > most:
            return False


def _is_stationary(values: Array, slack: float) -> bool:
    """A trend, or a fluctuation as slow as the record, survives averaging over its quarters."""
    quarters = np.array([part.mean() for part in np.array_split(values, 4)])
    return bool(quarters.var() <= max(0.1 * values.var(), slack**2))
