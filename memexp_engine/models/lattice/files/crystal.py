"""A lattice's cell and sites: built in, written out, or multiplied by a space group."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....errors import InputError, quoted
from ....kernels.jit import Array
from .document import POSITIVE, Entry
from .symmetry import SpaceGroup, described, fits, matrices, settings_of

MOST_BASIS, MOST_KINDS, MOST_WARNINGS = 1024, 32, 12
_SAME_SITE = 2e-3  # of the cell, since CIFs write a third as 0.333
_HEXAGONAL = np.array([[1, 0], [0.5, 0.75**0.5]])
_FACES = np.array([[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]])
TYPES: dict[str, tuple[Any, Any]] = {  # conventional cells, with nearest neighbours 1 apart
    "chain": (np.eye(1), [[0]]),
    "square": (np.eye(2), [[0, 0]]),
    "triangular": (_HEXAGONAL, [[0, 0]]),
    "honeycomb": (3**0.5 * _HEXAGONAL, [[1 / 3, 1 / 3], [2 / 3, 2 / 3]]),
    "kagome": (2 * _HEXAGONAL, [[0, 0], [0.5, 0], [0, 0.5]]),
    "sc": (np.eye(3), [[0, 0, 0]]),
    "bcc": (np.eye(3) / 0.75**0.5, [[0, 0, 0], [0.5, 0.5, 0.5]]),
    "fcc": (np.eye(3) * 2**0.5, _FACES),
    "hcp": (
        [[1, 0, 0], [0.5, 0.75**0.5, 0], [0, 0, (8 / 3) ** 0.5]],
        [[0, 0, 0], [1 / 3, 1 / 3, 0.5]],
    ),
    "diamond": (np.eye(3) * 4 / 3**0.5, [*_FACES, *_FACES + 0.25]),
}


@dataclass(frozen=True, eq=False)
class Crystal:
    cell: Array  # a vector a row
    places: Array  # of the cell's sites, as fractions of it
    kinds: Array  # the name of each
    spacegroup: str = ""  # in words
    warnings: tuple[str, ...] = ()  # about how it was read
    doubts: tuple[str, ...] = ()  # those of them that say it is likely another crystal

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.kinds.tolist()))

    def of_kinds(self, entry: Entry) -> Array:
        """Which sites the entry names. If it is absent, all."""
        names = [each.choice("kind of site", self.names) for each in entry.listed()]
        return np.isin(self.kinds, names or self.names)


def read_crystal(lattice: Entry) -> Crystal:
    if lattice["cif"]:
        raise lattice["cif"].mistake(
            "Only a file on your own disk can name another. On the page, upload the CIF itself."
        )
    if lattice["type"]:
        for key in "cell", "sites", "spacegroup":
            if lattice[key]:
                raise lattice[key].mistake(
                    "A type has its own cell and sites: leave one of them out."
                )
        cell, places = map(np.array, TYPES[lattice["type"].choice("type of lattice", TYPES)])
        return Crystal(
            cell * lattice["spacing"].number(1, POSITIVE),
            1.0 * places,
            np.full(len(places), "site"),
        )
    if not lattice["cell"]:
        raise lattice.mistake('Give a type, as in type = "fcc", or a cell and its sites.')
    if lattice["spacing"]:
        raise lattice["spacing"].mistake("This belongs to a type: give the cell its own lengths.")
    cell = _cell(lattice["cell"], in_space=bool(lattice["spacegroup"]))
    kinds = lattice["sites"].required("sites = { top = [[0, 0]] }").items()
    if len(kinds) > MOST_KINDS:
        raise lattice["sites"].mistake(f"There may be up to {MOST_KINDS} kinds of site.")
    groups = _groups(lattice["spacegroup"], cell)
    operations = matrices(groups[0].operations()) if groups else np.eye(len(cell) + 1)[None]
    sites = {}
    for name, entry in kinds:
        with entry.blamed():
            sites[name] = orbit(entry.required("[[0, 0]]").rows(len(cell)), operations)
    with lattice["sites"].blamed():
        crystal = crystal_of(cell, sites)
    source = lattice["source"].only("spacegroup", "warnings")
    warnings = [each.words(longest=600) for each in source["warnings"].listed()[:MOST_WARNINGS]]
    doubts = []
    if len(groups) > 1:
        warnings.append(
            f"{groups[0].hm} has two origins. The first is assumed, which gives "
            f"{len(crystal.places)} sites in a cell, but most CIFs use the second. "
            f'Write "{groups[0].xhm()}" or "{groups[1].xhm()}".'
        )
        given = np.concatenate([entry.rows(len(cell)) for _, entry in kinds])
        if not suits_first_origin(given, operations, matrices(groups[1].operations())):
            doubts = warnings[-1:]
    spacegroup = described(groups[0]) if groups else source["spacegroup"].words()
    return replace(crystal, spacegroup=spacegroup, warnings=tuple(warnings), doubts=tuple(doubts))


def crystal_of(cell: Array, sites: dict[str, Array]) -> Crystal:
    places = np.concatenate(list(sites.values()))
    kinds = np.repeat(list(sites), [len(each) for each in sites.values()])
    check_count(len(places))
    if len(twice := np.flatnonzero(_first_alike(places) != np.arange(len(places)))):
        names = quoted(str(kinds[_first_alike(places)[twice[0]]])), quoted(str(kinds[twice[0]]))
        raise InputError(
            "Sites of {} and of {} lie in the same place: leave one out.".format(*names)
        )
    return Crystal(cell, places, kinds)


def orbit(places: Array, operations: Array) -> Array:
    """The places and their images, each once. `operations` are affine matrices."""
    check_count(len(places))
    found = np.empty((0, places.shape[1]))
    for place in places:
        images = (operations @ np.append(place, 1))[:, :-1]
        known = same_place(found, place[None]).any()
        distinct = images[_first_alike(images) == np.arange(len(images))]
        found = found if known else np.concatenate([found, (distinct + 1e-9) % 1 - 1e-9])
        check_count(len(found))
    return found


def suits_first_origin(places: Array, first: Array, second: Array) -> bool:
    """Whether one place is the origin, and the `first` operations give them fewer images.

    A group's first origin is its point of highest symmetry, where such a structure has an atom.
    """
    if not same_place(places, np.zeros((1, 3))).any():
        return False
    fewer, more = (
        sum(len(orbit(place[None], each)) for place in places) for each in (first, second)
    )
    return fewer < more


def same_place(positions: Array, places: Array) -> Array:
    """Which of the positions lie at one of the places, in any cell."""
    found = np.zeros(len(positions), bool)
    for place in places:
        found |= (np.abs((positions - place + 0.5) % 1 - 0.5) <= _SAME_SITE).all(axis=1)
    return found


def _first_alike(places: Array) -> Array:
    alike = np.ones((len(places),) * 2, bool)
    for axis in places.T:
        alike &= np.abs((axis[:, None] - axis + 0.5) % 1 - 0.5) < _SAME_SITE
    return alike.argmax(axis=1)


def check_count(sites: int) -> None:
    if sites > MOST_BASIS:
        raise InputError(f"A cell may have up to {MOST_BASIS:,} sites: take a smaller one.")


def _cell(entry: Entry, *, in_space: bool) -> Array:
    """From its vectors, from the side of a cube, or from a, b, c, α, β and γ."""
    parts = entry.listed()
    if any(isinstance(each.value, list) for each in parts) and len(parts) <= 3:
        cell = entry.rows(len(parts))
    elif len(parts) == 6:
        a, b, c = (each.number(0, POSITIVE) for each in parts[:3])
        cell = cell_of(a, b, c, *(each.number(0, (1, 179)) for each in parts[3:]))
    elif len(parts) == 1:
        cell = np.eye(3 if in_space or parts[0] is entry else 1) * parts[0].number(0, POSITIVE)
    else:
        raise entry.mistake(
            "Give one to three vectors, the side of a cube, or a, b, c, α, β and γ."
        )
    with entry.blamed():
        check_shape(cell)
    return cell


def check_shape(cell: Array) -> None:
    lengths = np.linalg.norm(cell, axis=1)
    if not abs(np.linalg.det(cell)) > 0.01 * lengths.prod() or lengths.max() > 1000 * lengths.min():
        raise InputError("The cell is flat, or nearly so: give vectors that span it.")


def cell_of(a: float, b: float, c: float, *angles: float) -> Array:
    """With a along x, and b in the plane of x and y."""
    alpha, beta, gamma = np.cos(np.radians(angles)).round(15)
    sine = np.sqrt(1 - gamma**2)
    across = (alpha - beta * gamma) / sine
    height = np.sqrt(max(1 - beta**2 - across**2, 0))
    return np.array([[1, 0, 0], [gamma, sine, 0], [beta, across, height]]) * [[a], [b], [c]]


def _groups(entry: Entry, cell: Array) -> list[SpaceGroup]:
    """The group that is named, if any. If its origin is left open, it comes with each."""
    if not entry:
        return []
    if not (groups := settings_of(str(entry.value), cell)):
        raise entry.mistake(
            f"{quoted(entry.value)} is no space group of a three-dimensional cell. "
            'Give a number up to 230, or a symbol such as "Fd-3m:2".'
        )
    if not fits(matrices(groups[0].operations()), cell):
        raise entry.mistake(
            f"The cell does not have the {groups[0].crystal_system_str()} shape of "
            f"{groups[0].xhm()}."
        )
    return groups
