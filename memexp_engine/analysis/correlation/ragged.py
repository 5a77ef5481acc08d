"""Feeds tracks of unequal length, with gaps, to the ladder.

A particle that goes missing is held at its last position until it is seen again. Its total
displacement is then kept whole, so D is unbiased even if it is lost whenever it moves fast.
"""

import numpy as np

from ...kernels.jit import Array, kernel
from .ladder import HISTORY, correlate, count_terms

LONGEST_GAP = 16
"""In frames. A longer one ends the track, as one huge step would only add noise."""


@kernel
def correlate_tracks(
    starts: Array, frames: Array, positions: Array, batches: Array, sums: Array, counts: Array
) -> None:
    """Fill `sums` and `counts`, shaped as in a Tally. `batches` gives each row's time batch."""
    axes, tile = positions.shape[1], np.array([[0, 1, 0]])
    history = np.empty((sums.shape[1], 1, axes, HISTORY))
    rows = spare = np.empty(0)
    for track in range(len(starts) - 1):
        tile[0, 2] = track % sums.shape[2]
        row, end, done = starts[track], starts[track + 1], 0
        while row < end - 1:
            if frames[row + 1] - frames[row] > LONGEST_GAP:
                row, done = row + 1, 0
                continue
            last, batch = row + 1, batches[row + 1]
            while (
                last + 1 < end
                and batches[last + 1] == batch
                and frames[last + 1] - frames[last] <= LONGEST_GAP
            ):
                last += 1
            block = np.zeros((frames[last] - frames[row], axes, 1))
            for seen in range(row + 1, last + 1):
                for axis in range(axes):
                    step = positions[seen, axis] - positions[seen - 1, axis]
                    block[frames[seen] - frames[row] - 1, axis, 0] = step
            if done == 0:
                history.fill(0)
            if len(rows) < HISTORY + len(block):
                rows, spare = np.empty(HISTORY + 2 * len(block)), np.empty(HISTORY + 2 * len(block))
            correlate(block, done, tile, history, sums[batch], rows, spare)
            count_terms(done, len(block), counts[batch, :, tile[0, 2]])
            row, done = last, done + len(block)
