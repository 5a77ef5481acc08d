"""A Verlet list of clusters, for a periodic cube: four particles meet four others in one vector.

Lane 4i + j pairs the owner's particle i with the partner's particle j. Three lanes in four are
beyond the cut-off in a liquid, and that is still twice as quick as to gather single pairs. The
idea is that of Páll and Hess, Comput. Phys. Commun. 184, 2641 (2013).
"""

from typing import Any, NamedTuple

import numpy as np
from numba import float32, int32, int64, uint32, uint64

from .jit import Array, borrowing, inline
from .lanes import aligned_zeros, as_floats, below, load, rearranged, spread, store
from .neighbours import as_fraction, has_strayed

SIZE, LANES = 4, 16
_OWNER, _PARTNER = np.divmod(np.arange(LANES), SIZE)
as_owner, as_partner = rearranged(_OWNER), rearranged(_PARTNER)
swap_roles = rearranged(SIZE * _PARTNER + _OWNER)
X, Y, Z, SQUARED, STRENGTH, ENERGY, _ROWS = range(7)
"""The rows of a meeting between two clusters."""

_FAR = 1000.0  # a squared distance whose seventh power is still a normal number
_TWICE = np.array(_FAR * (_OWNER >= _PARTNER), np.float32)
_LAYERS = 8  # for each cluster of a column, so that sorting by layer nearly sorts by height


class Clusters(NamedTuple):
    """Cluster c has the slots from 4c on. The first few slots may be vacant."""

    box: float
    cutoff: float
    skin: float
    side: int  # columns along x and y
    anchors: Array  # the positions at the last build
    order: Array  # the particle in each slot
    vacant: Array  # _FAR or 0, for each slot
    places: Array  # (3, slots), as 32-bit fractions of the box
    ends: Array  # of each owner's partners, which begin with itself
    partners: Array
    met_ends: Array  # the same, for the partners that were within the cut-off at the last step
    met: Array
    bins: Array  # the rest is scratch
    centres: Array
    radii: Array
    velocities: Array  # (3, slots)
    meetings: Array  # (partners, rows, LANES), of one owner at a time
    totals: Array  # (clusters, 3, LANES): the forces on the partners


def new_clusters(positions: Array, box: float, cutoff: float, skin: float) -> Clusters:
    count = -(-positions.shape[1] // SIZE)
    slots, side = SIZE * count, round(count ** (1 / 3))
    pairs = count * (count + 1) // 2 + LANES  # most of this memory is never touched
    return Clusters(
        box=float(box),
        cutoff=float(cutoff),
        skin=float(skin),
        side=side,
        anchors=positions + 2 * skin,
        order=np.zeros(slots, np.uint32),
        vacant=np.array(_FAR * (np.arange(slots) < slots - positions.shape[1]), np.float32),
        places=np.zeros((3, slots), np.int32),
        ends=np.zeros(count + 1, np.int64),
        partners=np.zeros(pairs, np.uint16),
        met_ends=np.zeros(count + 1, np.int64),
        met=np.zeros(pairs, np.uint16),
        bins=np.zeros(_LAYERS * side**3 + 1, np.int32),
        centres=np.zeros((3, count + LANES), np.int32),
        radii=np.zeros(count + LANES, np.float32),
        velocities=np.zeros((3, slots), np.float32),
        meetings=aligned_zeros((count, _ROWS, LANES), np.float32),
        totals=aligned_zeros((count, 3, LANES), np.float32),
    )


@inline
def unit(near: Clusters) -> float:
    """Of places and separations."""
    return float32(near.box * 2.0**-32)


@inline
def triple(rows: Array, cluster: int, role: Any) -> Any:
    """A cluster's three rows, `as_owner` or `as_partner`."""
    at, row = SIZE * int64(cluster), rows.shape[1]
    x, y, z = load(rows, at, SIZE), load(rows, row + at, SIZE), load(rows, 2 * row + at, SIZE)
    return role(x), role(y), role(z)


@inline
def exclusions(near: Clusters, owner: int) -> Any:
    """What to add to the squared distances from the owner to itself, and to any other."""
    vacant = as_owner(load(near.vacant, SIZE * owner, SIZE))
    return vacant + load(_TWICE, 0, LANES), vacant


@inline
def separations(near: Clusters, own: Any, partner: int, excluded: Any) -> Any:
    """Their components in `unit`s, and their true squares."""
    x, y, z = triple(near.places, partner, as_partner)
    x, y, z = as_floats(own[0] - x), as_floats(own[1] - y), as_floats(own[2] - z)
    return x, y, z, (x * x + y * y + z * z) * (unit(near) * unit(near)) + excluded


@inline
def read(near: Clusters, meeting: int, row: int) -> Any:
    return load(near.meetings, (_ROWS * meeting + row) * LANES, LANES)


@inline
def write(near: Clusters, meeting: int, row: int, lanes: Any) -> None:
    store(near.meetings, (_ROWS * meeting + row) * LANES, lanes)


@inline
def _write_separations(near: Clusters, meeting: int, own: Any, partner: int, excluded: Any) -> Any:
    x, y, z, squared = separations(near, own, partner, excluded)
    write(near, meeting, X, x)
    write(near, meeting, Y, y)
    write(near, meeting, Z, z)
    write(near, meeting, SQUARED, squared)
    return squared


@inline
def meet(near: Clusters, owner: int) -> None:
    """Write the separations from the partners within the cut-off, and list those as `met`. In a
    liquid, that leaves out three in ten. Owners must take their turns in order."""
    own, (itself, others) = triple(near.places, owner, as_owner), exclusions(near, owner)
    met, reach = near.met[near.met_ends[owner] :], spread(near.cutoff * near.cutoff, others)
    _write_separations(near, 0, own, owner, itself)
    met[0], count = owner, 1
    for partner in near.partners[near.ends[owner] + 1 : near.ends[owner + 1]]:
        met[uint64(count)] = partner  # the next overwrites it if it is too far
        count += below(_write_separations(near, count, own, partner, others), reach) != 0
    near.met_ends[owner + 1] = near.met_ends[owner] + count


@inline
def meet_again(near: Clusters, owner: int, met: Array) -> None:
    """The same for less work, while nothing has moved."""
    own, (excluded, others) = triple(near.places, owner, as_owner), exclusions(near, owner)
    for meeting, partner in enumerate(met):
        _write_separations(near, meeting, own, partner, excluded)
        excluded = others


@inline
def read_separation(near: Clusters, meeting: int) -> Any:
    return read(near, meeting, X), read(near, meeting, Y), read(near, meeting, Z)


@borrowing
def follow(near: Clusters, positions: Array) -> None:
    """Bring the list up to date with the unwrapped `positions`."""
    stale = has_strayed(positions, near.anchors, near.skin)
    if stale:
        _sort(near, positions)
    for axis in range(3):
        for slot in range(len(near.order)):
            near.places[axis, slot] = as_fraction(positions[axis, near.order[slot]], near.box)
    if stale:
        _enclose(near)
        _list_partners(near)


@inline
def _bin(near: Clusters, positions: Array, particle: int) -> int:
    """Columns follow a serpentine, so the top of one is next to the foot of the next."""
    side, layers = near.side, _LAYERS * near.side
    x = int64(uint32(as_fraction(positions[0, particle], near.box))) * side >> 32
    y = int64(uint32(as_fraction(positions[1, particle], near.box))) * side >> 32
    z = int64(uint32(as_fraction(positions[2, particle], near.box))) * layers >> 32
    return uint64((x * side + (side - 1 - y if x % 2 else y)) * layers + z)


@borrowing
def _sort(near: Clusters, positions: Array) -> None:
    bins, count = near.bins, positions.shape[1]
    for index in range(len(bins)):
        bins[index] = 0
    for particle in range(count):
        bins[_bin(near, positions, particle) + uint64(1)] += 1
    filled = len(near.order) - count
    for index in range(len(bins)):
        bins[index] = filled = filled + bins[index]
    for particle in range(count):
        cursor = _bin(near, positions, particle)
        near.order[uint64(bins[cursor])] = particle
        bins[cursor] += 1
        for axis in range(3):
            near.anchors[axis, particle] = positions[axis, particle]
    for slot in range(len(near.order) - count):
        near.order[slot] = near.order[SIZE - 1]


@borrowing
def _enclose(near: Clusters) -> None:
    """A sphere round each cluster."""
    for cluster in range(len(near.totals)):
        first, farthest = SIZE * cluster, float32(0)
        for axis in range(3):
            origin, offsets = near.places[axis, first], 0
            for slot in range(first + 1, first + SIZE):
                offsets += int32(near.places[axis, slot] - origin)
            near.centres[axis, cluster] = origin + offsets // SIZE
        for slot in range(first, first + SIZE):
            squared = float32(0)
            for axis in range(3):
                gap = float32(int32(near.places[axis, slot] - near.centres[axis, cluster]))
                squared += gap * gap
            farthest = max(farthest, squared)
        near.radii[cluster] = np.sqrt(farthest)


@borrowing
def _list_partners(near: Clusters) -> None:
    """Spheres first, then particles. Trying all spheres stays cheap up to some 20,000 particles."""
    centres, partners, count = near.centres, near.partners, len(near.totals)
    reach, row, length = float32(near.cutoff + near.skin), centres.shape[1], 0
    for owner in range(count):
        partners[length] = owner
        length = candidates = length + 1
        for first in range(owner + 1, count, LANES):
            x = as_floats(load(centres, first, LANES) - centres[0, owner])
            y = as_floats(load(centres, row + first, LANES) - centres[1, owner])
            z = as_floats(load(centres, 2 * row + first, LANES) - centres[2, owner])
            limit = load(near.radii, first, LANES) + (near.radii[owner] + reach / unit(near))
            close = below(x * x + y * y + z * z, limit * limit)
            if close != 0:
                for lane in range(min(LANES, count - first)):
                    partners[uint64(candidates)] = first + lane
                    candidates += close >> lane & 1
        own, (_, vacant) = triple(near.places, owner, as_owner), exclusions(near, owner)
        for entry in range(length, candidates):
            partners[uint64(length)] = partner = partners[uint64(entry)]
            squared = separations(near, own, partner, vacant)[3]
            length += below(squared, spread(reach * reach, squared)) != 0
        near.ends[owner + 1] = length


@inline
def push(near: Clusters, partner: int, x: Any, y: Any, z: Any) -> None:
    """Take a force, in `unit`s, from a partner's totals."""
    totals, at = near.totals, 3 * LANES * int64(partner)
    store(totals, at, load(totals, at, LANES) - x)
    store(totals, at + LANES, load(totals, at + LANES, LANES) - y)
    store(totals, at + 2 * LANES, load(totals, at + 2 * LANES, LANES) - z)


@borrowing
def collect(near: Clusters, forces: Array) -> None:
    """Move the totals to `forces`, and clear them. A vacant slot is overwritten by its twin."""
    totals = near.totals
    for cluster in range(len(totals)):
        for axis in range(3):
            at = (3 * cluster + axis) * LANES
            half = load(totals, at, SIZE) + load(totals, at + SIZE, SIZE)
            whole = half + load(totals, at + 2 * SIZE, SIZE) + load(totals, at + 3 * SIZE, SIZE)
            store(totals, at, whole * unit(near))
            for lane in range(SIZE):
                forces[axis, near.order[SIZE * cluster + lane]] = totals[cluster, axis, lane]
            store(totals, at, spread(0, load(totals, at, LANES)))
