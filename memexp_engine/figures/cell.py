"""A lattice file's cell with its sites, hops and interactions, as points in space."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..kernels.jit import Array
from ..models.contract import Model
from ..models.lattice.files.bonds import Bonds, distinct, vectors
from ..models.lattice.files.crystal import Crystal
from ..models.lattice.files.model import FileModel
from ..models.lattice.files.system import Hop, Pair, System
from .colours import DMF, FIT, LEADING, MSD, OTHERS, SPECIES, TAGGED
from .description import Figure, Key

BLANK = Figure(
    "The cell",
    "The cell and its sites. Solid lines are all the hops, and a dashed one is a single pair "
    "that interacts; each is named by its length. A hop that leaves the picture is cut at its "
    "edge. In three dimensions, nearer is larger and stronger, and dragging or the arrow keys turn "
    "the cell.",
)
_HOP_COLOURS, _PAIR_COLOURS = (TAGGED, DMF, MSD), (FIT, OTHERS[5])
_ON_A_FACE = 1e-3  # of a cell


class Shapes(NamedTuple):
    """Of one kind and colour. `points` has x, y and z for each site, or each end of each line."""

    kind: str  # edges, pairs, hops or sites
    colour: str
    points: Array


class UnitCell(NamedTuple):
    caption: Figure = BLANK
    shapes: Sequence[Shapes] = ()
    dimensions: int = 0


def describe(model: Model) -> UnitCell:
    if not isinstance(model, FileModel):
        return UnitCell()
    system = model.system
    crystal, dimensions = system.crystal, len(system.crystal.cell)
    shapes, key = [], []

    def add(kind: str, colour: str, fractions: Array) -> None:
        shapes.append(Shapes(kind, colour, fractions @ crystal.cell @ np.eye(dimensions, 3)))

    add("edges", LEADING, _edges(dimensions))
    reach = _reach(crystal)
    sites, places = _sites_within(crystal, reach)
    for colour, label, bonds in _by_length(system, system.hops, _HOP_COLOURS):
        add("hops", colour, _lines_within(crystal, bonds, reach))
        key.append(Key(f"hop, {label}", colour, "solid"))
    for colour, label, bonds in _by_length(system, system.pairs, _PAIR_COLOURS):
        ends = np.stack(
            [crystal.places[bonds[:, 0]], crystal.places[bonds[:, 1]] + bonds[:, 2:]], 1
        )
        central = np.square(ends - 0.5).sum(axis=(1, 2)).argmin()  # all would hide the hops
        add("pairs", colour, ends[[central]])
        key.append(Key(f"pair, {label}", colour, "dashed"))
        if not _within(end := ends[central, 1], reach):
            sites, places = np.append(sites, bonds[central, 1]), np.vstack([places, end])
    for at, name in enumerate(crystal.names):
        colour = SPECIES[at % len(SPECIES)]
        add("sites", colour, places[crystal.kinds[sites] == name])
        if len(crystal.names) > 1:
            key.append(Key(name, colour, "●"))
    key.append(Key(f"{' × '.join(map(str, system.size))} cells, {system.sites:,} sites"))
    return UnitCell(Figure(BLANK.title, BLANK.explanation, more_key=key), shapes, dimensions)


def _edges(dimensions: int) -> Array:
    corners = np.array(list(product((0, 1), repeat=dimensions)))
    steps = corners - corners[:, None]
    return corners[np.argwhere((steps >= 0).all(axis=2) & (steps.sum(axis=2) == 1))]


def _reach(crystal: Crystal) -> float:
    """From the middle of the cell to the edge of the picture, in cells."""
    dimensions, count = len(crystal.cell), len(crystal.places)
    if dimensions == 3:
        return 0.5
    if count > 32:
        return 0.75
    return 2.5 if dimensions == 1 and count < 4 else 1.5


def _within(fractions: Array, reach: float) -> Array:
    return np.asarray((np.abs(fractions - 0.5) < reach + _ON_A_FACE).all(axis=-1))


def _sites_within(crystal: Crystal, reach: float) -> tuple[Array, Array]:
    """Which of the cell's sites each is, and where."""
    most = int(reach) + 1
    shifts = np.array(list(product(range(-most, most + 1), repeat=len(crystal.cell))))
    fractions = shifts[:, None] + crystal.places
    inside = _within(fractions, reach)
    return np.nonzero(inside)[1], fractions[inside]


def _lines_within(crystal: Crystal, bonds: Bonds, reach: float) -> Array:
    """The ends of the bonds of every site in the picture. Those that leave it stop at its edge."""
    sites, places = _sites_within(crystal, reach)
    low, high = (np.searchsorted(bonds[:, 0], sites, side) for side in ("left", "right"))
    own = bonds[np.concatenate([np.arange(*each) for each in zip(low, high, strict=True)])]
    starts = np.repeat(places, high - low, axis=0)
    steps = crystal.places[own[:, 1]] + own[:, 2:] - crystal.places[own[:, 0]]
    room = reach + _ON_A_FACE - np.sign(steps) * (starts - 0.5)
    share = (room / np.maximum(np.abs(steps), room)).min(axis=1)
    backwards = steps[np.arange(len(steps)), np.abs(steps).argmax(axis=1)] < 0
    # A whole bond is found from both its ends, and one that points out of a face has no length.
    kept = np.where(share == 1, ~backwards, share * np.abs(steps).max(axis=1) > 3 * _ON_A_FACE)
    if len(crystal.cell) == 1:  # on a line, a piece would pass for a shorter hop
        kept &= share == 1
    return np.stack([starts, starts + share[:, None] * steps], axis=1)[kept]


def _by_length(
    system: System, entries: Sequence[Hop | Pair], colours: Sequence[str]
) -> Iterator[tuple[str, str, Bonds]]:
    """A colour, a label and bonds. With more lengths than colours, each has a range of them."""
    if not entries:
        return
    bonds = distinct(*(each.bonds for each in entries))
    exact = np.linalg.norm(vectors(system.crystal, bonds), axis=1)
    lengths = np.array([float(f"{each:.3g}") for each in exact])
    for colour, own in zip(colours, np.array_split(np.unique(lengths), len(colours)), strict=True):
        if len(own):
            span = " to ".join(dict.fromkeys(f"{each:g}" for each in own[[0, -1]]))
            yield colour, f"{span} {system.scales.units.length}", bonds[np.isin(lengths, own)]
