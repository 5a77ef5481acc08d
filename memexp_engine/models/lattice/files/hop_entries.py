"""The entries of hops and swaps: their routes, and the spectators that change their barriers."""

import numpy as np

from ....errors import listed_briefly
from ....kernels.jit import Array
from .bonds import MOST_SHELLS, Bonds, distinct, join, keys, vectors
from .document import POSITIVE, Entry
from .limits import DEEPEST, HIGHEST, LONGEST_PATH, MOST_SPECTATORS
from .neighbours import BOND_KEYS, check_reach, only_along, read_bonds, read_shells
from .setting import Setting, entries
from .site_sets import (
    SiteSets,
    between,
    coincide,
    congruent,
    each_once,
    every_bond,
    extended,
    of_bonds,
    reordered,
)
from .system import RULES, Hop, Spectators

_KEYS = "species", *BOND_KEYS, "frequency", "barrier", "rule", "disorder", "near"
_SAME_ANGLE = 2.0  # degrees
_FACTORS = 0, POSITIVE[1]


def hop_entries(document: Entry) -> list[Entry]:
    """In the order of `System.hops`."""
    if not document["swaps"].listed():
        document["hops"].required("[[hops]] and shell = 1")
    return entries(document["hops"], *_KEYS, "path", "angle") + entries(document["swaps"], *_KEYS)


def read_hop(entry: Entry, setting: Setting) -> Hop:
    species = [name.choice("species", setting.names) for name in entry["species"].listed()]
    swap = entry.place[0] == "swaps"
    if entry["angle"] and not entry["path"]:
        raise entry["angle"].mistake('This belongs to a path, such as path = ["I", "R", "I"].')
    routes = _paths(entry, setting) if entry["path"] else of_bonds(read_bonds(entry, setting))
    if swap:
        species = sorted(species or setting.names)
        if len(species) not in (1, 2):
            raise entry["species"].mistake("Name the two species that change places.")
        species, routes = [species[0], species[-1]], routes[:, [0, 1, 0]]
    ends = reordered(routes, [0, 1 if swap else -1])
    return Hop(
        species=species or setting.names,
        routes=routes,
        frequency=entry["frequency"].number(1, _FACTORS),
        barrier=setting.energy(entry["barrier"], high=DEEPEST),
        rule=entry["rule"].choice("rule", RULES, RULES[0]),
        disorder=setting.disorder(entry["disorder"]),
        swap=swap,
        near=[
            _spectators(each, routes, ends, setting)
            for each in entries(
                entry["near"], "species", "sites", "shells", "at", "barrier", "frequency"
            )
        ],
    )


def _paths(entry: Entry, setting: Setting) -> SiteSets:
    """Each with its reverse."""
    crystal, path = setting.crystal, entry["path"]
    if entry["sites"]:
        raise entry["sites"].mistake("A path names its own sites: leave this out.")
    if not 3 <= len(path.listed()) <= LONGEST_PATH:
        raise path.mistake(
            f"Name the kinds of 3 to {LONGEST_PATH} sites. A hop between two takes sites instead."
        )
    kinds = [crystal.of_kinds(each) for each in path.listed()]
    angles = [each.number(0, (0, 180)) for each in entry["angle"].listed()]
    if len(angles) not in (0, 1, len(kinds) - 2):
        raise entry["angle"].mistake("Give one angle, or one for each site within the path.")
    routes = of_bonds(_steps(entry, setting, *kinds[:2]))
    for last in range(1, len(kinds) - 1):
        with path.blamed():
            routes, _ = extended(routes, last, _steps(entry, setting, *kinds[last : last + 2]))
        routes = routes[(routes[:, :-1] != routes[:, -1:]).any(axis=2).all(axis=1)]
        if angles and len(routes):
            routes = _bent(entry["angle"], routes, angles[(last - 1) % len(angles)], setting)
    if not len(routes):
        raise path.mistake("No sites lie like this: try another shell or distance.")
    routes = routes[only_along(entry["along"], between(routes, 0, -1), crystal)]
    check_reach(path, every_bond(routes), setting)
    reverses = reordered(routes, list(range(len(kinds)))[::-1])
    return np.unique(np.concatenate([routes, reverses]), axis=0)


def _steps(entry: Entry, setting: Setting, first: Array, second: Array) -> Bonds:
    bonds = read_shells(entry, setting, first, second)
    return bonds[first[bonds[:, 0]] & second[bonds[:, 1]]]


def _bent(entry: Entry, routes: SiteSets, angle: float, setting: Setting) -> SiteSets:
    """Those whose last two steps enclose the angle."""
    back, on = (vectors(setting.crystal, between(routes, -2, end)) for end in (-3, -1))
    cosines = (back * on).sum(axis=1) / np.linalg.norm(back, axis=1) / np.linalg.norm(on, axis=1)
    angles = np.degrees(np.arccos(cosines.clip(-1, 1)))
    if not (fits := np.abs(angles - angle) <= _SAME_ANGLE).any():
        found = listed_briefly(f"{each:g}°" for each in np.unique(angles.round(1)))
        raise entry.mistake(f"No such path has this angle. They have {found}.")
    return routes[fits]


def _spectators(entry: Entry, routes: SiteSets, ends: SiteSets, setting: Setting) -> Spectators:
    entry["species"].required(f'species = "{setting.names[-1]}"')
    if bool(entry["at"]) == bool(entry["shells"]) or (entry["at"] and entry["sites"]):
        raise entry.mistake("Give either shells, as in shells = [1, 1], with any sites, or at.")
    key = entry["at"] or entry["shells"]
    with key.blamed():
        owners, sites, labels, species = (_at if entry["at"] else _in_shells)(entry, ends, setting)
    moving = coincide(sites[:, :, None], routes[owners][:, None], setting.size).any(axis=(1, 2))
    if not (most := np.bincount(owners[~moving]).max(initial=0)):
        raise key.mistake("No such sites lie beside this hop: check the kinds and the distances.")
    if most > MOST_SPECTATORS:
        raise key.mistake(
            f"That gives a hop {most} spectators, and the limit is {MOST_SPECTATORS}."
        )
    if not (entry["barrier"] or entry["frequency"]):
        raise entry.mistake("Give the barrier that they add, or a frequency to multiply by.")
    counts = np.arange(most + 1)
    added = _by_count(
        entry["barrier"], [setting.energy(e) for e in entry["barrier"].listed()], most
    )
    factors = [each.number(1, _FACTORS) for each in entry["frequency"].listed()]
    factors = _by_count(entry["frequency"], factors, most)
    with np.errstate(over="ignore"):
        barriers = added if len(added) > 1 else counts * sum(added)
        frequencies = factors if len(factors) > 1 else np.prod(factors) ** counts
    if np.abs(barriers).max() > HIGHEST or np.max(frequencies) > POSITIVE[1]:
        raise entry.mistake(f"{most} spectators together change the rate too much: take less.")
    owners, sites, labels = owners[~moving], sites[~moving], labels[~moving]
    return Spectators(owners, sites, labels, species, np.array(barriers), np.array(frequencies))


def _by_count(entry: Entry, values: list[float], most: int) -> list[float]:
    if isinstance(entry.value, list) and len(values) <= most:
        raise entry.mistake(
            f"A hop has up to {most} such spectators, so give {most + 1} numbers, from that for "
            "none. One number without brackets counts for each."
        )
    return values[: most + 1]


_Found = tuple[Array, SiteSets, Array, list[list[str]]]
"""As the first four fields of Spectators."""


def _in_shells(entry: Entry, ends: SiteSets, setting: Setting) -> _Found:
    crystal, kinds = setting.crystal, setting.crystal.of_kinds(entry["sites"])
    numbers = [each.whole(1, (1, MOST_SHELLS)) for each in entry["shells"].listed()]
    if len(numbers) != 2:
        raise entry["shells"].mistake("Give the shell from each end, as in shells = [1, 2].")
    shells = {}
    for number in set(numbers):  # counted from each kind of end
        lists = []
        for kind in np.unique(crystal.kinds[ends[..., 0]]):
            bonds = setting.shells.bonds([number], own := crystal.kinds == kind, kinds)
            lists.append(bonds[own[bonds[:, 0]] & kinds[bonds[:, 1]]])
        shells[number] = distinct(*lists)
    found = []
    for first, second in {tuple(numbers), tuple(numbers[::-1])}:
        sets, owners = extended(ends, 0, shells[first])
        both = np.isin(keys(between(sets, 1, 2)), keys(shells[second]))
        found.append(np.column_stack([owners, sets[:, 2]])[both])
    rows = np.unique(np.concatenate(found), axis=0)
    species = [setting.occupant(each) for each in entry["species"].listed()]
    return rows[:, 0], rows[:, None, 1:], np.zeros((len(rows), 1), int), [species]


def _at(entry: Entry, ends: SiteSets, setting: Setting) -> _Found:
    places = entry["at"].rows(len(setting.size))
    if not 3 <= len(places) <= 6:
        raise entry["at"].mistake("Give the hop's two ends, and then one to four spectators.")
    species = setting.occupants(entry["species"], len(places) - 2)
    labels = np.array([0, 0, *(species.index(each) for each in species)])
    sets = congruent(setting.crystal, places)
    sets = np.concatenate([sets, reordered(sets, [1, 0, *range(2, len(places))])])
    sets, labels = each_once(sets, labels, fixed=2)
    owners, own = join(keys(between(ends, 0, 1)), keys(between(sets, 0, 1)))
    return owners, sets[own, 2:], labels[own, 2:], species
