"""Counts how particles pass between wells that lie at the whole numbers.

A well reaches to the barrier tops at ±½, and its core to ±¼. Each particle has a range in which
nothing can happen, so that a vectorised test finds the few that need attention after a step.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array, borrowing, inline

CROSSINGS, NET_CROSSINGS, TRANSITS, JUMPS = range(4)
"""Passages over a top, the same with their sign, from top to top, and from core to core."""
LONGEST_FLIGHT = 16  # longer ones count as this long


class Log(NamedTuple):
    low: Array
    high: Array
    well: Array
    entry: Array  # the last crossing, with its sign
    core: Array  # the last one visited
    flight: Array  # signed jumps since the particle last turned round
    due: Array  # bytes, to be read eight at a time
    counts: Array
    flights: Array  # how many ended with each length


def new_log(x: Array, entry: Array) -> Log:
    """For a multiple of eight particles."""
    well = np.rint(x)
    return Log(
        low=well - 0.5,
        high=well + 0.5,
        well=well,
        entry=entry.astype(float),
        core=well.copy(),
        flight=np.zeros(len(x)),
        due=np.zeros(len(x), np.uint8),
        counts=np.zeros(4),
        flights=np.zeros(LONGEST_FLIGHT + 1),
    )


def no_log() -> Log:
    return new_log(np.empty(0), np.empty(0))


@inline
def _record(log: Log, i: int, x: float, v: float) -> None:
    well = np.rint(x)
    crossed = well - log.well[i]
    if crossed:
        log.counts[CROSSINGS] += abs(crossed)
        log.counts[NET_CROSSINGS] += crossed
        log.counts[TRANSITS] += abs(crossed) - (crossed * log.entry[i] < 0)
        log.well[i], log.entry[i] = well, crossed
    if abs(x - well) <= 0.25:
        log.counts[JUMPS] += abs(well - log.core[i])
        log.flight[i] += well - log.core[i]
        log.core[i] = well
    if log.flight[i] * v < 0:
        log.flights[int(min(abs(log.flight[i]), LONGEST_FLIGHT))] += 1
        log.flight[i] = 0
    # On the way into a new well, the edge of its core comes before its far top.
    log.low[i] = well + (0.25 if log.core[i] > well else -0.5)
    log.high[i] = well + (-0.25 if log.core[i] < well else 0.5)


@borrowing
def watch(log: Log, x: Array, v: Array) -> None:
    """Call after every step."""
    due, low, high, flight = log.due, log.low, log.high, log.flight
    for i in range(len(due)):
        due[i] = (x[i] < low[i]) | (x[i] > high[i]) | (flight[i] * v[i] < 0)
    words = due.view(np.uint64)
    for word in range(len(words)):
        if words[word]:
            for i in range(8 * word, 8 * word + 8):
                if due[i]:
                    _record(log, i, x[i], v[i])
