"""Whether the symmetry of a file's crystal and hops allows off-diagonal entries in D."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ....kernels.jit import Array
from .bonds import vectors
from .crystal import Crystal
from .system import System

_TOLERANCE = 2e-3  # of the cell, since CIFs write a third as 0.333
_FEW = 4  # sites, which rule out nearly every wrong translation


def is_oblique(system: System) -> bool:
    """A symmetry that is missed only costs time: an entry is measured that had to be zero."""
    crystal, size = system.crystal, len(system.crystal.cell)
    inverse, identity = np.linalg.inv(crystal.cell), np.eye(size * size)
    steps = [np.unique(vectors(crystal, each.bonds).round(6), axis=0) for each in system.hops]
    # A projector onto the tensors that are symmetric, and that each rotation so far leaves alone.
    transposed = identity.reshape(size, size, -1).swapaxes(0, 1).reshape(identity.shape)
    allowed, off_diagonal = (identity + transposed) / 2, np.eye(size).ravel() == 0
    for turn in _rotations(crystal.cell):
        if np.abs(allowed[off_diagonal]).max(initial=0) < 5 * _TOLERANCE:
            return False
        rotation = inverse @ turn @ crystal.cell
        change = (np.kron(rotation, rotation) - identity) @ allowed
        if np.abs(change).max() < 5 * _TOLERANCE:
            continue
        hops = (_among((each @ inverse @ turn)[:, None] - each @ inverse) for each in steps)
        if all(hops) and _keeps_sites(crystal, turn):
            _, sizes, rows = np.linalg.svd(change)
            allowed = allowed - rows[sizes > 0.1].T @ rows[sizes > 0.1]
    return bool(np.abs(allowed[off_diagonal]).max(initial=0) >= 5 * _TOLERANCE)


def _rotations(cell: Array) -> Iterator[Array]:
    """The whole-number matrices that turn or mirror the cell's lattice into itself."""
    metric, rows = cell @ cell.T, np.array(list(product(range(-2, 3), repeat=len(cell))))
    squares = np.square(rows @ cell).sum(axis=1)
    alike = (rows[np.abs(squares / each - 1) < _TOLERANCE] for each in metric.diagonal())
    turns, lengths = np.array(list(product(*alike))), np.sqrt(metric.diagonal())
    misfits = (turns @ metric @ turns.swapaxes(1, 2) - metric) / np.outer(lengths, lengths)
    return iter(turns[np.abs(misfits).max(axis=(1, 2)) < _TOLERANCE])


def _keeps_sites(crystal: Crystal, turn: Array) -> bool:
    """Whether some translation then puts every site on one of its own kind."""
    kinds = sorted((crystal.places[crystal.kinds == name] for name in crystal.names), key=len)

    def fits(shift: Array, most: int | None) -> bool:
        gaps = ((each[:most] @ turn + shift)[:, None] - each for each in kinds)
        return all(_among(gap - gap.round()) for gap in gaps)

    return any(fits(shift, _FEW) and fits(shift, None) for shift in kinds[0] - kinds[0][0] @ turn)


def _among(gaps: Array) -> bool:
    """Whether each point of one set has one of another set at no distance."""
    return bool(np.abs(gaps).max(axis=2).min(axis=1, initial=1).max(initial=0) < 2 * _TOLERANCE)
