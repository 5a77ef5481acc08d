"""The inner loops of the multiple-τ correlator.

Level l of the ladder holds displacements over 2^l intervals. Each level adds up TERMS sums:
the products at LAGS lags, then the squared distance covered in each of the MSD_SPANS.
"""

import numpy as np
from numba import uint64

from ...kernels.jit import Array, borrowing, inline, kernel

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


# All indices are unsigned and nothing is sliced, which makes these loops quick to compile.
@inline
def _add_products(rows: Array, start: int, stop: int, width: int, lag: int, sums: Array) -> None:
    """Eight lags at once. `rows` is flat, so one loop runs along time and particles alike."""
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = rows.dtype.type(0)
    w, w2, w4, back = uint64(width), uint64(2 * width), uint64(4 * width), uint64(lag * width)
    for i in range(uint64(start), uint64(stop)):
        x, near = rows[i], i - back
        far = near - w4
        s0 += x * rows[near]
        s1 += x * rows[near - w]
        s2 += x * rows[near - w2]
        s3 += x * rows[near - w2 - w]
        s4 += x * rows[far]
        s5 += x * rows[far - w]
        s6 += x * rows[far - w2]
        s7 += x * rows[far - w2 - w]
    totals = s0, s1, s2, s3, s4, s5, s6, s7
    for offset in range(8):
        sums[lag + offset] += totals[offset]


@inline
def _add_distances(rows: Array, start: int, stop: int, width: int, sums: Array) -> None:
    s2 = s3 = s4 = s6 = rows.dtype.type(0)
    w, w2, w4 = uint64(width), uint64(2 * width), uint64(4 * width)
    for i in range(uint64(start), uint64(stop)):
        over2 = rows[i] + rows[i - w]
        over3 = over2 + rows[i - w2]
        over4 = over3 + rows[i - w2 - w]
        over6 = over4 + rows[i - w4] + rows[i - w4 - w]
        s2 += over2 * over2
        s3 += over3 * over3
        s4 += over4 * over4
        s6 += over6 * over6
    totals = s2, s3, s4, s6
    for offset in range(4):
        sums[LAGS + offset] += totals[offset]


@inline
def _drop_early_distances(rows: Array, count: int, width: int, done: int, sums: Array) -> None:
    """Take back the spans that reach before the first displacement, into the empty history."""
    for term in range(len(MSD_SPANS)):
        # Summed in place, the order of the terms would depend on where `sums` lies in memory.
        span, early = MSD_SPANS[term], 0.0
        for at in range(HISTORY * width, (HISTORY + min(count, span - 1 - done)) * width):
            distance = 0.0
            for back in range(span):
                distance += rows[uint64(at - back * width)]
            early += distance * distance
        sums[LAGS + term] -= early


@inline
def _copy(source: Array, start: int, target: Array, to: int, count: int) -> None:
    for i in range(uint64(count)):
        target[uint64(to) + i] = source[uint64(start) + i]


@borrowing
def correlate(
    block: Array, done: int, tiles: Array, history: Array, sums: Array, rows: Array, spare: Array
) -> None:
    """Add a block (intervals, axes, particles) that follows `done` earlier intervals.

    Each row of `tiles` is (first particle, width, group). `history` is (levels, tiles, axes,
    HISTORY × width), and `sums` is (levels, groups, axes, TERMS). `rows` and `spare` each have
    room for a tile's history and its intervals.
    """
    intervals, axes, _ = block.shape
    for tile in range(len(tiles)):
        first, width, group = tiles[tile, 0], tiles[tile, 1], tiles[tile, 2]
        start = HISTORY * width
        for axis in range(axes):
            for row in range(intervals):
                _copy(block[row, axis], first, rows, start + row * width, width)
            for level in range(len(history)):
                earlier = done >> level
                count = ((done + intervals) >> level) - earlier
                if count == 0:
                    break
                past, totals = history[level, tile, axis], sums[level, group, axis]
                _copy(past, 0, rows, 0, start)
                stop = start + count * width
                for low in range(start, stop, _CHUNK):
                    high = min(low + _CHUNK, stop)
                    for lag in range(0, LAGS, 8):
                        _add_products(rows, low, high, width, lag, totals)
                    _add_distances(rows, low, high, width, totals)
                _drop_early_distances(rows, count, width, earlier, totals)
                _copy(rows, count * width, past, 0, start)

                unpaired = earlier & 1  # the last row of the history still waits for its partner
                for pair in range((count + unpaired) >> 1):
                    early = uint64(start + (2 * pair - unpaired) * width)
                    late, both = early + uint64(width), uint64(start + pair * width)
                    for i in range(uint64(width)):
                        spare[both + i] = rows[early + i] + rows[late + i]
                rows, spare = spare, rows


@borrowing
def count_terms(done: int, intervals: int, counts: Array) -> None:
    """Add the terms that one particle brings to each sum to `counts`, which is (levels, TERMS)."""
    for level in range(len(counts)):
        before, after = done >> level, (done + intervals) >> level
        if after == before:
            break
        for term in range(TERMS):
            counts[level, term] += max(0, after - max(before, REACH[term]))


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
