"""Loops over a neighbour list, a tile at a time.

Only gathering and scattering need vector code written out. Between them a force law is a plain
loop over the rows of `near.tile`:

    for start in range(0, near.length[0], TILE):
        count = separations(near, start)
        ... fill tile[STRENGTH, :count] from tile[:3, :count] ...
        push_apart(near, start, count)
    collect(near, forces)
"""

import numpy as np
from numba import float32, uint64

from .jit import Array, borrowing, inline
from .lanes import as_floats, load, spread, store, transpose
from .neighbours import TILE, Neighbours

STRENGTH = 3
"""The tile's row for force / distance, positive for repulsion. Rows 0 to 2 hold separations."""
VELOCITY = 4
"""The first of the three rows for the sum or the difference of a pair's velocities."""


@inline
def _gather(
    near: Neighbours, table: Array, sign: int, scale: float, start: int, count: int, row: int
) -> None:
    """scale × (owner + sign × partner), from a table with four columns."""
    for column in range(0, count, 4):
        entry = start + column
        own = load(table, 4 * near.owners[uint64(entry >> 2)], 4)
        signs = spread(sign, own)
        x, y, z, _ = transpose(
            own + signs * load(table, 4 * near.partners[uint64(entry)], 4),
            own + signs * load(table, 4 * near.partners[uint64(entry + 1)], 4),
            own + signs * load(table, 4 * near.partners[uint64(entry + 2)], 4),
            own + signs * load(table, 4 * near.partners[uint64(entry + 3)], 4),
        )
        factor = spread(scale, as_floats(x))
        store(near.tile, row * TILE + column, as_floats(x) * factor)
        store(near.tile, (row + 1) * TILE + column, as_floats(y) * factor)
        store(near.tile, (row + 2) * TILE + column, as_floats(z) * factor)


@borrowing
def separations(near: Neighbours, start: int) -> int:
    """Fill the tile with the separations of the pairs from `start` on. Returns their number."""
    count = min(TILE, near.length[0] - start)
    _gather(near, near.fractions, -1, float32(near.box * 2.0**-32), start, count, 0)
    return count


@borrowing
def mirror_velocities(near: Neighbours, velocities: Array) -> None:
    for axis in range(3):
        for particle in range(velocities.shape[1]):
            near.velocities[particle, axis] = velocities[axis, particle]


@borrowing
def pair_velocities(near: Neighbours, sign: int, start: int, count: int) -> None:
    """Fill the tile with the owner's mirrored velocity plus `sign` × the partner's."""
    _gather(near, near.velocities, sign, float32(1), start, count, VELOCITY)


@inline
def along_separation(tile: Array, pair: int) -> float:
    """Separation · velocity."""
    total = tile[0, pair] * tile[VELOCITY, pair] + tile[1, pair] * tile[VELOCITY + 1, pair]
    return total + tile[2, pair] * tile[VELOCITY + 2, pair]


@inline
def squared_distance(tile: Array, pair: int) -> float:
    x, y, z = tile[0, pair], tile[1, pair], tile[2, pair]
    return x * x + y * y + z * z


@borrowing
def push_apart(near: Neighbours, start: int, count: int) -> None:
    """Add strength × separation to each owner's total, and take it from its partner's."""
    tile, totals, partners = near.tile, near.totals, near.partners
    for column in range(0, count, 4):
        entry = start + column
        strength = load(tile, STRENGTH * TILE + column, 4)
        a, b, c, d = transpose(
            strength * load(tile, column, 4),
            strength * load(tile, TILE + column, 4),
            strength * load(tile, 2 * TILE + column, 4),
            spread(0, strength),
        )
        _take(totals, partners[uint64(entry)], a)
        _take(totals, partners[uint64(entry + 1)], b)
        _take(totals, partners[uint64(entry + 2)], c)
        _take(totals, partners[uint64(entry + 3)], d)
        at = 4 * near.owners[uint64(entry >> 2)]
        store(totals, at, load(totals, at, 4) + ((a + b) + (c + d)))


@inline
def _take(totals: Array, particle: int, force: object) -> None:
    store(totals, 4 * particle, load(totals, 4 * particle, 4) - force)


@borrowing
def collect(near: Neighbours, forces: Array) -> None:
    """Move the totals to `forces`, shaped (axes, particles), and clear them."""
    totals = near.totals
    for axis in range(len(forces)):
        for particle in range(len(totals)):
            forces[axis, particle] = totals[particle, axis]
    for particle in range(len(totals)):
        store(totals, 4 * particle, spread(0, load(totals, 0, 4)))


@borrowing
def count_distances(near: Neighbours, counts: Array) -> None:
    """Add the pairs to `counts`: equal bins up to the cut-off, and a last one for the rest."""
    tile, bins = near.tile, len(counts) - 1
    for start in range(0, near.length[0], TILE):
        count = separations(near, start)
        for pair in range(count):
            place = np.sqrt(squared_distance(tile, pair)) * float32(bins / near.cutoff)
            tile[STRENGTH, pair] = place if 0 < place < bins else float32(bins)
        for pair in range(count):
            counts[uint64(tile[STRENGTH, pair])] += 1
