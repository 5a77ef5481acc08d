"""Frames that a restart has written twice, and clocks that start again."""

import numpy as np

from ...kernels.jit import Array


def without_repeats(ticks: Array, marks: Array) -> tuple[Array, Array, Array]:
    """Which frames count, their rising times, and which of them follow an interruption.

    Equal frames have equal `marks`. Frames after a restart replace those that it wrote again.
    A clock that returns to its start, with other frames, begins a new run or was merely reset.
    """
    advances = np.diff(ticks)
    if (advances > 0).all():
        return np.arange(len(ticks)), ticks, np.zeros(len(ticks), bool)
    usual = np.quantile(advances[advances > 0], 0.5, method="lower")
    clock, run, resets = ticks.astype(float), 0, np.zeros(len(ticks), bool)
    for at in (np.flatnonzero(advances < 0) + 1).tolist():
        replays = at + 1 < len(ticks) and marks[at + 1] == marks[run + 1]
        if ticks[at] <= ticks[run] and not replays:
            repeated = marks[at] == marks[at - 1]
            clock[at:] += clock[at - 1] - clock[at] + usual * (not repeated)
            run, resets[at] = at, True
    earliest_later = np.append(np.minimum.accumulate(clock[::-1])[-2::-1], np.inf)
    places = np.flatnonzero(clock < earliest_later - 1e-6 * usual)
    return places, clock[places], resets[places] | (np.diff(places, prepend=-1) > 2)


def counted_without_clock(movers: Array) -> Array:
    """Frame numbers, in which a repeated frame has the number of the one before.

    `movers` counts the atoms that moved into each frame. If that is otherwise always the same
    number, none means a repeat. On a lattice it may just mean no hop.
    """
    moved = movers[1:][movers[1:] > 0]
    steady = len(moved) > 0.8 * len(movers) and moved.min() >= max(4, 0.9 * moved.max())
    return np.cumsum(movers > 0) if steady else np.arange(len(movers))
