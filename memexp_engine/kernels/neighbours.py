"""A Verlet list for a periodic square or cube, built through cells.

Coordinates are mirrored as 32-bit fractions of the box. Their differences wrap around to the
nearest image by themselves, and any value, even one made from NaN, falls into a valid cell.

Each pair is listed once, in quartets: one owner with four partners. An owner's last quartet is
filled up with the owner itself, so a separation of zero means no pair.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import float32, int32, int64, uint32, uint64

from .jit import Array, borrowing, inline
from .lanes import as_floats, below, load, spread, store

TILE = 512
"""Pairs that are worked on together, few enough to stay in the fastest cache."""
_ROUNDER = 1.5 * 2.0**20  # adding it leaves a number's fraction in the low 32 bits
_FLAGS = np.arange(256)[:, None] >> np.arange(8) & 1
_SET_BITS = np.argsort(1 - _FLAGS, axis=1, kind="stable").astype(np.uint32, order="C")
_BIT_COUNT = _FLAGS.sum(axis=1).astype(np.uint8)
_ROWS_AHEAD = ((0, 0), (1, 0), (-1, 1), (0, 1), (1, 1))  # of cells, as (y, z); two in a plane


class Neighbours(NamedTuple):
    box: float
    cutoff: float
    skin: float
    cells: int  # along each side
    fractions: Array  # (particles, 4): x, y, z and a spare
    anchors: Array  # the positions at the last build
    owners: Array  # one for each quartet
    partners: Array  # four for each quartet
    length: Array  # one element: the entries of `partners` in use
    cell_starts: Array
    order: Array  # the particles, cell by cell
    ordered: Array  # their fractions, (3, particles + 8)
    tile: Array  # (8, TILE), scratch for the pair loops
    velocities: Array  # (particles, 4), a mirror for the pair loops that need them
    totals: Array  # (particles, 4), where the pair loops add up forces


def new_list(positions: Array, box: float, cutoff: float, skin: float, crowd: float) -> Neighbours:
    """A list for `positions`, shaped (axes, particles), if no local density exceeds `crowd`."""
    axes, count = positions.shape
    reach = cutoff + skin
    cells = min(int(box / reach), int(count ** (1 / axes)))
    cells = cells if cells >= 3 else 1  # with two, a cell would border the other on both sides
    within_reach = crowd * (math.pi * reach**2 if axes == 2 else 4 / 3 * math.pi * reach**3)
    # The spare room is for one more owner, whose partners are written before they are counted.
    capacity = int(count * (min(within_reach, count) / 2 + 3)) + count + 16
    return Neighbours(
        box=float(box),
        cutoff=float(cutoff),
        skin=float(skin),
        cells=cells,
        fractions=np.zeros((count, 4), np.int32),
        anchors=positions + 2 * reach,
        owners=np.empty(capacity // 4 + 1, np.uint32),
        partners=np.empty(capacity, np.uint32),
        length=np.zeros(1, np.int64),
        cell_starts=np.zeros(cells**axes + 2, np.int64),
        order=np.zeros(count, np.uint32),
        ordered=np.zeros((3, count + 8), np.int32),
        tile=np.zeros((8, TILE), np.float32),
        velocities=np.zeros((count, 4), np.float32),
        totals=np.zeros((count, 4), np.float32),
    )


@inline
def as_fraction(coordinate: float, box: float) -> int:
    turns = coordinate * (1 / box)
    return int32(np.float64(turns - np.rint(turns) + _ROUNDER).view(np.int64))


@inline
def has_strayed(positions: Array, anchors: Array, skin: float) -> bool:
    """Whether some particle has gone half the skin, so that a pair may be missing from a list."""
    axes, strays = len(positions), 0
    for index in range(positions.shape[1]):
        moved = (positions[0, index] - anchors[0, index]) ** 2
        moved += (positions[1, index] - anchors[1, index]) ** 2
        moved += (axes - 2) * (positions[axes - 1, index] - anchors[axes - 1, index]) ** 2
        strays += moved > 0.25 * skin**2
    return strays > 0


@borrowing
def follow(near: Neighbours, positions: Array) -> None:
    """Bring the list up to date with the unwrapped `positions`.

    Only a simulation that has blown up overflows the list. Its positions become NaN.
    """
    axes, count = positions.shape
    anchors, fractions = near.anchors, near.fractions
    for axis in range(axes):
        for index in range(count):
            fractions[index, axis] = as_fraction(positions[axis, index], near.box)
    if has_strayed(positions, anchors, near.skin):
        _sort_into_cells(near, axes)
        fits = _build(near, axes)
        for axis in range(axes):
            for index in range(count):
                if not fits:
                    positions[axis, index] = np.nan
                anchors[axis, index] = positions[axis, index]


@inline
def _cell_of(near: Neighbours, particle: int) -> int:
    cell = 0
    for axis in range(2, -1, -1):
        along = int64(uint32(near.fractions[particle, axis])) * near.cells >> 32
        cell = cell * near.cells + along
    return cell


@inline
def _sort_into_cells(near: Neighbours, axes: int) -> None:
    starts = near.cell_starts
    for cell in range(len(starts)):
        starts[cell] = 0
    for particle in range(len(near.order)):
        starts[_cell_of(near, particle) + 2] += 1
    for cell in range(2, len(starts)):
        starts[cell] += starts[cell - 1]
    for particle in range(len(near.order)):
        cursor = _cell_of(near, particle) + 1
        slot = starts[cursor]
        starts[cursor] += 1
        near.order[slot] = particle
        for axis in range(axes):
            near.ordered[axis, slot] = near.fractions[particle, axis]


@inline
def _build(near: Neighbours, axes: int) -> bool:
    side, starts, partners = near.cells, near.cell_starts, near.partners
    rows = 1 if side == 1 else 2 if axes == 2 else 5
    length = near.length[0] = 0
    for cell in range(len(starts) - 2):
        x, y, z = cell % side, cell // side % side, cell // side**2
        for slot in range(starts[cell], starts[cell + 1]):
            if length + len(near.order) + 12 > len(partners):
                return False
            first = length
            for ahead in range(rows):
                dy, dz = _ROWS_AHEAD[ahead]
                row = (_wrap(z + dz, side) * side + _wrap(y + dy, side)) * side
                start = starts[uint64(row + max(x - 1, 0))] if ahead else slot + 1
                length = _scan(near, slot, start, starts[uint64(row + min(x + 2, side))], length)
                if side > 1 and (x == side - 1 or (x == 0 and ahead)):
                    across = row + side - 1 - x
                    length = _scan(near, slot, starts[across], starts[across + 1], length)
            store(partners, length, spread(slot, load(partners, length, 4)))
            length = (length + 3) & -4
            for quartet in range(first >> 2, length >> 2):
                near.owners[uint64(quartet)] = near.order[uint64(slot)]
    for entry in range(length):
        partners[entry] = near.order[partners[entry]]
    near.length[0] = length
    return True


@inline
def _wrap(cell: int, side: int) -> int:
    return cell + side * ((cell < 0) - (cell >= side))


@inline
def _scan(near: Neighbours, slot: int, start: int, stop: int, length: int) -> int:
    """Append the slots from `start` to `stop` that are within reach, eight at a time."""
    ordered, row = near.ordered, near.ordered.shape[1]
    reach = float32(((near.cutoff + near.skin) / near.box * 2.0**32) ** 2)
    own = uint64(slot)
    own_x, own_y, own_z = int32(ordered[0, own]), int32(ordered[1, own]), int32(ordered[2, own])
    while start < stop:
        others = load(ordered, start, 8)
        x = as_floats(others - spread(own_x, others))
        y = as_floats(load(ordered, row + start, 8) - spread(own_y, others))
        z = as_floats(load(ordered, 2 * row + start, 8) - spread(own_z, others))
        found = below(x * x + y * y + z * z, spread(reach, x)) & (1 << min(stop - start, 8)) - 1
        offsets = load(_SET_BITS, 8 * found, 8)
        store(near.partners, length, offsets + spread(start, offsets))
        length += int64(_BIT_COUNT[uint64(found)])
        start += 8
    return length
