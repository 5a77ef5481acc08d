"""Positions as fractions of a box that may breathe, flip, move, or be open on some sides.

A barostat moves atoms with the box, so their fractions show only their own motion. Times the mean
cell, these give a crystal no diffusion and a liquid its true one.
"""

import numpy as np

from ...errors import InputError, Notice
from ...kernels.jit import Array
from ..info import SeriousNotice
from .configuration import Configuration

_LARGEST_STRAIN = 0.1


class Box:
    """Follows the cell from frame to frame. `given` lengths stand in for a file without one."""

    def __init__(self, given: tuple[float, ...]) -> None:
        if len(given) not in (0, 1, 2, 3):
            raise InputError(Notice("The box needs one length, or three.", option="box"))
        self._given = np.diag(given * 3 if len(given) == 1 else [*given, 0][:3]) if given else None
        self._stated: tuple[bytes, bytes] | None = None
        self.cell = self._inverse = np.eye(3)  # or those of each frame of a batch
        self.periodic, self.wrapped = np.zeros((2, 3), bool)

    def fractions(self, frame: Configuration, rows: Array) -> Array:
        if self._given is not None and frame.cell is not None:
            cause = "The file has a cell of its own."
            raise InputError(Notice(cause, "Leave the box out.", "box", [None]))
        cell = frame.cell if self._given is None else self._given
        positions = frame.positions
        positions = positions if len(rows) == positions.shape[-2] else positions.take(rows, axis=-2)
        if cell is None:
            self.cell, self._inverse = _last(self.cell), _last(self._inverse)
            return positions @ self._inverse
        periodic = np.asarray(frame.periodic) | (self._given is not None)
        if (stated := (cell.tobytes(), periodic.tobytes())) != self._stated:
            self._follow(cell, periodic & _last(cell).any(axis=1))
            self._stated = stated
        self.wrapped = self.wrapped | self.periodic & ~np.asarray(frame.unwrapped)
        # The walls of an open side may follow the atoms, so they mean nothing.
        origin = np.asarray(frame.origin)[..., None, :]
        return positions @ self._inverse - self.periodic * (origin @ self._inverse)

    def _follow(self, stated: Array, periodic: Array) -> None:
        cell = np.array(stated, float)
        if not np.isfinite(cell).all():
            raise InputError("The box has sides that are not finite.")
        if not periodic.all():
            cell[..., ~periodic, :] = _across(cell[..., periodic, :], np.eye(3)[~periodic])
        if (abs(np.linalg.det(cell)) < 1e-9 * np.linalg.norm(cell, axis=-1).prod(axis=-1)).any():
            raise InputError("The box is flat: its vectors lie in one plane.")
        # A flip swaps the vectors for others of the same lattice. It is undone.
        flip = np.rint(_last(cell) @ _last(self._inverse))
        flip = flip * np.outer(periodic, periodic) + np.diag(~periodic)
        if self._stated and round(np.linalg.det(flip)) == 1:
            cell = np.linalg.inv(flip) @ cell
        self.cell, self._inverse, self.periodic = cell, np.linalg.inv(cell), periodic


def _last(cells: Array) -> Array:
    return cells.reshape(-1, 3, 3)[-1]


def _across(periodic: Array, axes: Array) -> Array:
    """Unit vectors at right angles to the periodic ones."""
    if not (count := periodic.shape[-2]):
        return axes
    axes = np.broadcast_to(axes, (*periodic.shape[:-2], *axes.shape))
    return np.linalg.qr(np.concatenate([periodic, axes], axis=-2).mT)[0].mT[..., count:, :]


def deformation(cells: Array, axes: str) -> Notice | None:
    """A notice, if the box changes so much along one of these axes that its mean is no ruler."""
    sides = np.abs(np.linalg.qr(cells[0].T)[1].diagonal())
    strain = (cells.std(axis=0) / sides[:, None]).max(axis=0)
    strained = [axis for axis in axes if strain["xyz".index(axis)] > _LARGEST_STRAIN]
    if not strained:
        return None
    cause = f"The box is sheared or stretched along {' and '.join(strained)} as the run goes on."
    if steady := "".join(axis for axis in axes if axis not in strained):
        return SeriousNotice(cause, f"Analyse {steady} alone.", "axes", [steady])
    return SeriousNotice(cause, "Take the frames in which it is steady.", "frames")
