"""A lattice file's box for the film, which knows only upright boxes."""

import numpy as np

from ....kernels.jit import Array
from ...contract import Picture
from .tables import Tables

_LONGEST_ROW = 40  # hops, from which a chain is folded into rows


class PictureMaker:
    def __init__(self, tables: Tables) -> None:
        system, crystal = tables.system, tables.system.crystal
        dimensions = len(crystal.cell)
        self._hop = float(np.linalg.norm(tables.slots.steps, axis=1).min())
        # Turned so that the first vector lies along x; the leaning ends then wrap into a brick.
        cell = np.linalg.cholesky(crystal.cell @ crystal.cell.T)
        cells = np.indices(system.size.tolist()).reshape(dimensions, -1).T
        places = (cells[:, None] + crystal.places).reshape(-1, dimensions) @ cell + 0.45 * self._hop
        box = cell * system.size[:, None]
        for axis in reversed(range(dimensions)):
            places -= np.outer(places[:, axis] // box[axis, axis], box[axis])
        self._places, self._box = places, tuple(box.diagonal().tolist())
        self._shear = float(box[1, 0]) if dimensions > 1 else 0.0
        if dimensions == 1:
            self._fold()

    def _fold(self) -> None:
        length = self._box[0]
        rows = int(np.ceil(min(length / self._hop / _LONGEST_ROW, np.sqrt(length / self._hop / 2))))
        row, along = np.divmod(self._places[:, 0], length / rows)
        self._places = np.column_stack([along, (row + 0.5) * 2 * self._hop])
        self._box = length / rows, rows * 2 * self._hop

    def picture(self, particles: Array, obstacles: Array) -> Picture:
        shown = self._places[obstacles] if len(self._box) == 2 else np.empty((0, 2))
        return Picture(
            self._box,
            self._places[particles],
            0.42 * self._hop,
            shown,
            hopping=True,
            shear=self._shear,
            hop=self._hop,
        )
