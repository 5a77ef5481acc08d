"""Periodic boxes: undoing the wrap, and noticing when that is needed or hopeless."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError, Notice
from ...kernels.jit import Array
from ..trajectory import Notes

TOO_FAR_APART = Notice(
    "Particles move nearly half the box between frames, too far to unwrap reliably.",
    "Save frames more often, or save unwrapped coordinates.",
)
LOOKS_WRAPPED = Notice(
    "Some particles jump across the whole field, as wrapped coordinates do.",
    "Give the box, so that they can be unwrapped.",
    "box",
)
_NEAR_HALF = 0.4
_TOLERATED = 1e-3


class Unwrapper:
    """Follows particles through a cell that may be skewed and may change size.

    It adds up displacements within the current cell (von Bülow, Bullerjahn and Hummer, 2020).
    Counting whole cells instead would let the cell's breathing shake distant particles.
    """

    def __init__(self) -> None:
        self._last: tuple[Array, Array, Array] | None = None
        self._risky = self._steps = 0

    def follow(self, positions: Array, cell: Array | None, *, unwrapped: bool) -> Array:
        """`cell` has the box vectors as rows. `unwrapped` says that the images can be trusted."""
        if cell is None:
            return positions
        inverse = np.linalg.inv(cell)
        images = np.floor(positions @ inverse)
        wrapped = positions - images @ cell
        if self._last is not None:
            last_wrapped, last_images, path = self._last
            step, crossings = wrapped - last_wrapped, images - last_images
            if not unwrapped:
                crossings = -np.rint(step @ inverse)
                self._risky += int(np.sum(np.abs(step @ inverse + crossings) > _NEAR_HALF))
                self._steps += step.size
            positions = path + step + crossings @ cell
        self._last = wrapped, images, positions
        return positions

    @property
    def reliable(self) -> bool:
        return self._risky <= _TOLERATED * self._steps


def unwrap_steps(steps: Array, box: Sequence[float], notes: Notes) -> Array:
    """The shortest images of displacements (…, dimensions) in a rectangular box."""
    if len(box) not in (1, steps.shape[-1]):
        raise InputError(
            f"The box needs one length, or one for each of the {steps.shape[-1]} axes."
        )
    notes.understood["box"] = " × ".join(f"{side:g}" for side in box)
    notes.cell = np.diag(np.broadcast_to(box, steps.shape[-1]))
    steps = steps - np.rint(steps / box) * box
    if np.mean(np.abs(steps / box) > _NEAR_HALF) > _TOLERATED:
        notes.doubts.append(TOO_FAR_APART)
    return steps


def looks_wrapped(positions: Array, steps: Array) -> bool:
    """For arrays shaped (rows, dimensions): rare steps as long as the field, and none between."""
    for axis in range(steps.shape[1]):
        sizes, extent = np.abs(steps[:, axis]), np.ptp(positions[:, axis])
        across = np.count_nonzero(sizes > 0.7 * extent)
        between = np.count_nonzero(sizes > 0.35 * extent)
        if 0.6 * between < across < 0.4 * len(sizes) and np.count_nonzero(sizes) > 2 * across:
            return True
    return False
