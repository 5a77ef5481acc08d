"""The inner loops of the multiple-τ correlator.

Level l of the ladder holds displacements over 2^l intervals. Each level adds up TERMS sums:
the products at LAGS lags, then the squared distance covered in each of the MSD_SPANS.
"""

import numpy as np

from ...kernels.jit import Array, borrowing, inline, kernel
from ...kernels.vector_math import copy

LAGS = 16
MSD_SPANS = (2, 3, 4, 6)
TERMS = LAGS + len(MSD_SPANS)
HISTORY = LAGS - 1
REACH = (*range(LAGS), *(span - 1 for span in MSD_SPANS))
"""How many earlier rows each term needs."""

TILE = 64
"""Particles handled together: few enough that all lags of a row stay in the nearest cache."""
_CHUNK = 16384
"""Values summed in the data's own precision before the sum moves to a double."""


@inline
def _add_products(rows: Array, start: int, stop: int, width: int, lag: int, sums: Array) -> None:
    """Eight lags at once. `rows` is flat, so one loop runs along time and particles alike."""
    now, first = rows[start:stop], start - lag * width
    x0, x1, x2 = rows[first:], rows[first - width :], rows[first - 2 * width :]
    x3, x4, x5 = rows[first - 3 * width :], rows[first - 4 * width :], rows[first - 5 * width :]
    x6, x7 = rows[first - 6 * width :], rows[first - 7 * width :]
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = rows.dtype.type(0)
    for i in range(now.size):
        x = now[i]
        s0 += x * x0[i]
        s1 += x * x1[i]
        s2 += x * x2[i]
        s3 += x * x3[i]
        s4 += x * x4[i]
        s5 += x * x5[i]
        s6 += x * x6[i]
        s7 += x * x7[i]
    for offset, total in enumerate((s0, s1, s2, s3, s4, s5, s6, s7)):
        sums[lag + offset] += total


@inline
def _add_distances(rows: Array, start: int, stop: int, width: int, sums: Array) -> None:
    now, x1, x2 = rows[start:stop], rows[start - width :], rows[start - 2 * width :]
    x3, x4, x5 = rows[start - 3 * width :], rows[start - 4 * width :], rows[start - 5 * width :]
    s2 = s3 = s4 = s6 = rows.dtype.type(0)
    for i in range(now.size):
        over2 = now[i] + x1[i]
        over3 = over2 + x2[i]
        over4 = over3 + x3[i]
        over6 = over4 + x4[i] + x5[i]
        s2 += over2 * over2
        s3 += over3 * over3
        s4 += over4 * over4
        s6 += over6 * over6
    for offset, total in enumerate((s2, s3, s4, s6)):
        sums[LAGS + offset] += total


@inline
def _drop_early_distances(rows: Array, count: int, width: int, done: int, sums: Array) -> None:
    """Take back the spans that reach before the first displacement, into the empty history."""
    for term, span in enumerate(MSD_SPANS):
        # Summed in place, the order of the terms would depend on where `sums` lies in memory.
        early = 0.0
        for row in range(HISTORY, HISTORY + min(count, span - 1 - done)):
            for column in range(width):
                distance = 0.0
                for back in range(span):
                    distance += rows[(row - back) * width + column]
                early += distance * distance
        sums[LAGS + term] -= early


@borrowing
def _climb(
    rows: Array, spare: Array, count: int, width: int, done: int, history: Array, sums: Array
) -> None:
    """Carry `count` new rows of one tile up through the levels."""
    start = HISTORY * width
    for level in range(history.shape[0]):
        copy(history[level], rows, start)
        stop = start + count * width
        for low in range(start, stop, _CHUNK):
            high = min(low + _CHUNK, stop)
            _add_products(rows, low, high, width, 0, sums[level])
            _add_products(rows, low, high, width, 8, sums[level])
            _add_distances(rows, low, high, width, sums[level])
        _drop_early_distances(rows, count, width, done, sums[level])
        copy(rows[count * width :], history[level], start)

        unpaired = done % 2  # the last row of the history still waits for its partner
        count, done = (count + unpaired) // 2, done // 2
        if count == 0:
            return
        for pair in range(count):
            first = start + (2 * pair - unpaired) * width
            early, late, total = rows[first:], rows[first + width :], spare[start + pair * width :]
            for column in range(width):
                total[column] = early[column] + late[column]
        rows, spare = spare, rows


@kernel
def correlate(
    block: Array, done: int, tiles: Array, history: Array, sums: Array, counts: Array
) -> None:
    """Add a block (intervals, axes, particles) that follows `done` earlier intervals.

    Each row of `tiles` is (first particle, width, group). `history` is (levels, tiles, axes,
    HISTORY × width), `sums` is (levels, groups, axes, TERMS), `counts` (levels, groups, TERMS).
    """
    intervals, axes, _ = block.shape
    rows = np.empty((HISTORY + intervals) * (history.shape[3] // HISTORY), block.dtype)
    spare = np.empty_like(rows)
    for tile, (first, width, group) in enumerate(tiles):
        for axis in range(axes):
            for interval in range(intervals):
                copy(block[interval, axis, first:], rows[(HISTORY + interval) * width :], width)
            past, totals = history[:, tile, axis], sums[:, group, axis]
            _climb(rows, spare, intervals, width, done, past, totals)
        for level in range(history.shape[0]):
            before, after = done >> level, (done + intervals) >> level
            if after == before:
                break
            for term, reach in enumerate(REACH):
                counts[level, group, term] += width * max(0, after - max(before, reach))


@kernel
def sum_over_particles(block: Array) -> Array:
    """δR = Σ δr, as a block with a single particle."""
    total = np.empty((block.shape[0], block.shape[1], 1))
    for interval in range(block.shape[0]):
        for axis in range(block.shape[1]):
            row, partial = block[interval, axis], block.dtype.type(0)
            for particle in range(row.size):
                partial += row[particle]
            total[interval, axis, 0] = partial
    return total


@kernel
def differences(positions: Array) -> Array:
    """From positions (frames, particles, axes) to a block of displacements."""
    frames, particles, axes = positions.shape
    block = np.empty((frames - 1, axes, particles))
    for frame in range(frames - 1):
        for axis in range(axes):
            for particle in range(particles):
                step = positions[frame + 1, particle, axis] - positions[frame, particle, axis]
                block[frame, axis, particle] = step
    return block
