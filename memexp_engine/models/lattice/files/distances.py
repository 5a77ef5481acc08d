"""Which points lie near which, in a cell of any shape."""

import numpy as np

from ....kernels.jit import Array

_TOGETHER = 16  # sites that share one list of candidates


def pairs_within(
    reach: float, cell: Array, sites: Array, points: Array, most: int
) -> tuple[Array, Array, Array] | None:
    """The indices of each site and each point within its reach, and their distances.

    Both are given in fractions of the cell. A point at the site itself is left out. It returns
    None as soon as there are over `most` pairs.
    """
    margins = 1.001 * reach * np.linalg.norm(np.linalg.inv(cell), axis=0)
    near = _between(points, sites.min(axis=0, initial=1), sites.max(axis=0, initial=0), margins)
    found, count, order = [(near[:0], near[:0], np.empty(0))], 0, np.argsort(sites[:, 0])
    for start in range(0, len(sites), _TOGETHER):
        own = sites[group := order[start : start + _TOGETHER]]
        others = near[_between(points[near], own.min(axis=0), own.max(axis=0), margins)]
        along = zip((own @ cell).T, (points[others] @ cell).T, strict=True)
        lengths = np.sqrt(sum(np.subtract.outer(here, there) ** 2 for here, there in along))
        rows, columns = np.nonzero((lengths > 1e-6 * reach) & (lengths <= reach))
        if (count := count + len(rows)) > most:
            return None
        found.append((group[rows], others[columns], lengths[rows, columns]))
    indices, partners, distances = map(np.concatenate, zip(*found, strict=True))
    return indices, partners, distances


def _between(points: Array, low: Array, high: Array, margins: Array) -> Array:
    return np.flatnonzero(((points >= low - margins) & (points <= high + margins)).all(axis=1))
