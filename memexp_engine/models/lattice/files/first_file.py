"""A first lattice file for a CIF, which runs as it is and which the user then edits."""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....errors import InputError, listed_briefly
from ....kernels.jit import Array
from .bonds import HARDLY_FURTHER, Bonds, Shells, extents, lengths_of, reaches
from .channels import channels_of
from .cif import Site, read_cif
from .cif_text import Kinds, cell_line, in_quotes, lattice_tables
from .crystal import MOST_KINDS, Crystal, crystal_of
from .guards import GOOD_BIAS, carrier_bias
from .limits import MOST_HOPS, MOST_SPECIES
from .scales import PER_KELVIN

_MOBILE = "Li", "Na", "H", "Ag", "Cu", "K", "Mg", "F", "O"  # the likeliest first
_KELVIN = 600
_EMPTIEST, _FULLEST = 0.005, 0.98  # of a kind's free sites, so that ions can come and go
_SPLIT, _LONGEST_HOP, _SIDE = 1.5, 8.0, 25.0  # Å
_FEWEST, _MOST_SITES = 10, 30_000  # ions and vacancies in the box, and its sites
_SPARE = 1.5  # of a channel's length, since particles pass each other less often in the cold


@dataclass(frozen=True, eq=False)
class _Filling:
    """By kind of site."""

    sites: Array  # in the cell
    own: Array  # the mobile element's occupancy
    blocked: Array  # that of all others

    @property
    def of_free(self) -> Array:
        return np.clip(self.own / (1 - self.blocked), _EMPTIEST, _FULLEST)

    @property
    def mostly_free(self) -> Array:
        """For each of the cell's sites."""
        return np.repeat(self.blocked <= 0.5, self.sites)

    def mean(self, values: Array) -> float:
        return float(np.average(values, weights=self.sites))


def file_for(content: bytes, name: str) -> str:
    """The CIF's likeliest mobile element with its occupancies, hopping just far enough."""
    structure = read_cif(content, _likelihood)
    element = max(structure.elements, key=lambda each: _likelihood([each]))
    sites = structure.sites(each for each in structure.atoms if each.element == element)
    kinds, warnings = _kinds(sites, element)
    crystal = crystal_of(
        structure.cell,
        {name: np.concatenate([each.places for each in own]) for name, own in kinds.items()},
    )
    filling = _filling(kinds, element)
    distance, bonds = _hops(crystal, filling.mostly_free)
    warnings += _warnings(element, crystal, filling, bonds)
    x = filling.mean(filling.of_free * (1 - filling.blocked))
    free = filling.mean(1 - filling.blocked)
    bounds = [float(f"{each:.4g}") for each in (min(0.01, x), 0.99 * free)]
    size = _size(crystal, distance, filling, scarcest=min(x, free - x))
    size = _along_channels(size, crystal, bonds, filling)
    return f"""title = {in_quotes(f"{element} in {Path(name).stem[:40]}")}
units = {{ length = "Å", time = "s", energy = "eV" }}
temperature = "T"

[parameters]
T = {{ value = {_KELVIN}, bounds = [200, 1500], unit = "K", doc = "Temperature" }}
x = {{ value = {x:.4g}, bounds = {bounds}, doc = "{element} per site" }}

[species]
{element} = {{ occupancy = "x" }}  # with a charge, it also has a conductivity
{_obstacles(kinds, filling, element)}
[[hops]]  # the frequency and the barrier are only placeholders
species = "{element}"
distance = {distance:g}
frequency = 1e13
barrier = 0.3

[lattice]
{cell_line(structure)}
size = {size}

{_energies(kinds, filling)}{lattice_tables(structure, kinds, warnings)}"""


def _size(crystal: Crystal, distance: float, filling: _Filling, scarcest: float) -> list[int]:
    """A box of about equal sides with enough carriers.

    `scarcest` is the share of the ions or of the vacancies.
    """
    free = np.ceil(filling.sites * (1 - filling.blocked)).astype(int)
    unbiased = carrier_bias(np.repeat(filling.of_free, free))[1] / GOOD_BIAS * len(crystal.places)
    cells = min(max(_FEWEST / scarcest, unbiased), _MOST_SITES) / len(crystal.places)
    side = max(_SIDE, 2 * distance, np.cbrt(cells * abs(np.linalg.det(crystal.cell))))
    return [max(2, round(side / each)) for each in np.linalg.norm(crystal.cell, axis=1)]


def _along_channels(
    size: list[int], crystal: Crystal, bonds: Bonds, filling: _Filling
) -> list[int]:
    """The box, made longer along any channels in which the ions seldom pass each other."""
    taken, free = (
        np.repeat(each, filling.sites)[bonds[:, :2]]
        for each in (filling.of_free, 1 - filling.blocked)
    )
    rates = free.prod(axis=1) * taken.min(axis=1) * (1 - taken.max(axis=1))  # by Metropolis's rule
    if not (channels := channels_of(crystal, bonds, rates)):
        return size
    longer = np.ceil(size * (_SPARE * channels.growth(np.array(size))).clip(1))
    fits = longer.prod() * len(crystal.places) <= _MOST_SITES
    return longer.astype(int).tolist() if fits else size


def _likelihood(names: Collection[str]) -> int:
    return max((len(_MOBILE) - at for at, each in enumerate(_MOBILE) if each in names), default=0)


def _kinds(sites: list[Site], element: str) -> tuple[Kinds, list[str]]:
    """A kind for each site. If that makes too many, those of like occupancies share one."""
    groups, steps = [[each] for each in sites], 1000
    while len(groups) > MOST_KINDS:
        alike: dict[tuple[int, ...], list[Site]] = {}
        for site in sites:
            shares = site.occupancies[element], sum(site.occupancies.values())
            alike.setdefault(tuple(round(steps * each) for each in shares), []).append(site)
        groups, steps = list(alike.values()), steps // 2
    kinds: dict[str, list[Site]] = {}
    for group in groups:
        name = group[0].atom.label[:20] if len(group) == 1 else element
        kinds[f"{name}_{len(kinds) + 1}" if name in kinds else name] = group
    averaged = f"A file may have {MOST_KINDS} kinds of site, so similar occupancies are averaged."
    return kinds, [averaged] * (steps < 500)


def _filling(kinds: Kinds, element: str) -> _Filling:
    counts, shares = [], []
    for sites in kinds.values():
        weights = [len(each.places) for each in sites]
        taken = [(each.occupancies[element], sum(each.occupancies.values())) for each in sites]
        counts.append(sum(weights))
        shares.append(np.average(taken, axis=0, weights=weights))
    own, total = np.transpose(shares)
    blocked = ((total - own) / np.maximum(total, 1)).round(4)
    return _Filling(np.array(counts), own, np.minimum(blocked, 0.99))


def _obstacles(kinds: Kinds, filling: _Filling, element: str) -> str:
    """The lines of species for the elements that share the sites: one for each share."""
    names, shares, steps = np.array(list(kinds)), filling.blocked, 64
    while len(set(shares) - {0}) >= MOST_SPECIES:
        shares, steps = np.ceil(filling.blocked * steps), steps // 2
    lines: dict[str, str] = {}
    for share in sorted(set(shares) - {0}):
        own = shares == share
        others = {
            other for name in names[own] for each in kinds[name] for other in each.occupancies
        }
        name = "_".join(sorted(others - {element})[:5])
        name += f"_{len(lines) + 1}" * (name in lines)
        occupancy = np.average(filling.blocked[own], weights=filling.sites[own])
        sites = ", ".join(map(in_quotes, names[own]))
        lines[name] = f"{name} = {{ occupancy = {occupancy:.4g}, sites = [{sites}] }}  # no hops\n"
    return "".join(lines.values())


def _energies(kinds: Kinds, filling: _Filling) -> str:
    """Without pairs, sites fill by Fermi's law, so an occupancy gives an energy."""
    energies = PER_KELVIN["eV"] * _KELVIN * np.log(1 / filling.of_free - 1)
    if not (energies := (energies - energies.min()).round(4)).any():
        return ""
    lines = (f"{in_quotes(name)} = {each:g}\n" for name, each in zip(kinds, energies, strict=True))
    return (
        f"[lattice.energies]  # these give the CIF's occupancies at {_KELVIN} K\n{''.join(lines)}\n"
    )


def _hops(crystal: Crystal, mostly_free: Array) -> tuple[float, Bonds]:
    """The least distance that connects the sites as well as hops can, and its bonds."""
    everywhere, reach = np.ones(len(crystal.places), bool), _LONGEST_HOP
    while True:
        bonds = Shells(crystal).within(1.1 * reach, everywhere, everywhere)
        lengths = lengths_of(crystal, bonds)
        distances = np.unique(np.ceil(100 * lengths[lengths <= reach]) / 100)
        allowed = [each for each in distances if _most_hops(bonds, lengths, each) <= MOST_HOPS]
        if distance := _connecting(allowed, bonds, lengths, mostly_free):
            return distance, bonds[reaches(distance, lengths)]
        if len(allowed) < len(distances):
            raise InputError(
                f"The CIF's sites form clusters, which {MOST_HOPS} hops from each site do not "
                "connect. Leave some of its sites out."
            )
        reach *= 1.5


def _most_hops(bonds: Bonds, lengths: Array, distance: float) -> int:
    return int(np.bincount(bonds[reaches(distance, lengths), 0]).max())


def _connecting(
    distances: list[float], bonds: Bonds, lengths: Array, mostly_free: Array
) -> float | None:
    """The first distance that connects as well as the last, if that connects at all."""

    def connection(distance: float) -> int:
        own = bonds[reaches(distance, lengths)]
        return int(extents(own, len(mostly_free)).sum() + _free_extents(own, mostly_free).sum())

    if not distances or not (best := connection(distances[-1])):
        return None
    enough = distances[bisect_left(distances, best, key=connection) :]
    for distance in enough:  # on to a gap, so that no shell is cut
        taken = reaches(distance, lengths)
        if not (~taken & reaches(HARDLY_FURTHER * lengths[taken].max(), lengths)).any():
            return distance
    return enough[0]


def _free_extents(bonds: Bonds, free: Array) -> Array:
    return extents(bonds[free[bonds[:, :2]].all(axis=1)], len(free))


def _warnings(element: str, crystal: Crystal, filling: _Filling, bonds: Bonds) -> list[str]:
    names = np.array(crystal.names)
    full = names[filling.own > (_FULLEST + 1e-3) * (1 - filling.blocked)]
    shortest = lengths_of(crystal, bonds).min()
    least = extents(bonds, len(crystal.places)).min()
    cut = _free_extents(bonds, filling.mostly_free).max() < least
    warnings = {
        f"Other elements take most of {listed_briefly(names[filling.blocked > 0.5])}. They stay "
        f"where they are, so they may cut every path of {element}, which then has no D.": cut,
        f"The CIF has no sites of Li or Na, so {element} is taken to be what moves.": (
            element not in _MOBILE[:2]
        ),
        f"The CIF leaves no vacancy on {listed_briefly(full)}, so {1 - _FULLEST:.0%} of the "
        f"{element} there is taken out. D depends on that choice: set x.": len(full),
        f"Some sites are only {shortest:.2f} Å apart, and this file lets ions take both. "
        "To keep them apart, add [[pairs]] with that distance and an energy.": shortest < _SPLIT,
        f"The hops connect some or all sites in only {least} of the 3 dimensions. More would take "
        f"hops of over {_LONGEST_HOP:g} Å, or over {MOST_HOPS} from one site.": least < 3,
    }
    return [text for text, holds in warnings.items() if holds]
