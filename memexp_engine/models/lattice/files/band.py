"""A band of a lattice file's one mobile species, in a long box of its own."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ....errors import InputError
from ....kernels.jit import Array
from ....parameters import Quantity
from ...contract import Model, Picture
from ..band import Band, Substrate, starts
from .bonds import vectors
from .document import parse
from .limits import MOST_SITES
from .model import FileModel
from .replica import FileReplica
from .system import System
from .tables import Tables

_START = starts(["full", "line"], "A full band, or one full layer of cells")
_COVERAGE = "coverage_of_the_mobile_species"  # longer than a file's own names may be
_LENGTH = 128  # of the box, in shortest hops
_SECTION = 128  # the sites across the box, in a layer that is one hop thick
_CHAINS = 16  # in a band of one dimension
_UNIFORM_SITES = 1000
_COST = 4  # of a particle's tick, in attempts of a square lattice model
_AMOUNTS = "coverage", "occupancy", "count", "vacancies"


def _resized(system: System, size: Array, coverage: float) -> System:
    """Obstacles keep their share. `coverage` is of the sites that the mobile species may take."""
    (mobile, *fixed), cells = system.species, int(size.prod())
    count = max(round(coverage * cells * int(mobile.allowed.sum())), 1)
    others = [replace(each, count=round(each.count * cells / system.cells)) for each in fixed]
    return replace(system, size=size, species=[replace(mobile, count=count), *others])


@lru_cache(maxsize=64)
def _uniform(kind: type[FileModel]) -> type[FileModel]:
    """The same file at any coverage, in a box of moderate size."""

    def system(model: FileModel) -> System:
        own = kind(**{name: model.values[name] for name in kind.declared()}).system
        side = (_UNIFORM_SITES / len(own.crystal.places)) ** (1 / len(own.size))
        size = np.minimum(own.size, 6 * math.ceil(side / 6))
        return _resized(own, size, getattr(model, _COVERAGE))

    coverage = Quantity(0.5, bounds=(0, 1), label="Coverage", doc="Of the mobile species' sites")
    return type(kind.__name__, (kind,), {_COVERAGE: coverage, "system": cached_property(system)})


def idle_parameters(model: FileModel) -> set[str]:
    """Those that set no more than the box and the amount of the mobile species."""
    document = parse(str(model.lattice_file)).value
    for key in "title", "summary", "parameters", "presets":
        document.pop(key, None)
    document["lattice"].pop("size", None)
    for key in _AMOUNTS:
        document["species"][model.system.mobile[0].name].pop(key, None)

    def words(value: object) -> Iterator[str]:
        if isinstance(value, str):
            yield from re.findall(r"\w+", value)
        elif isinstance(value, dict | list):
            for each in value.values() if isinstance(value, dict) else value:
                yield from words(each)

    return model.values.keys() - set(words(document))


def why_not(model: FileModel) -> str:
    """The reason that it cannot be spread, if there is one."""
    if len(model.species) > 1:
        return f"Spreading needs one mobile species, and this file has {', '.join(model.species)}."
    if all(each.movers > 1 for each in model.system.hops if each.frequency):
        return "Swaps and paths alone take no particle into an empty lattice: add a plain hop."
    if model.driven:
        return "A band drifts in a field, so its profile gives no D_C: set the field to zero."
    return ""


class FileSubstrate(Substrate):
    """A column is a layer of cells, and the band spreads along the normal of that layer."""

    model: FileModel
    coverage_name, equilibrium_samples = _COVERAGE, 16_000

    def __init__(
        self, kind: type[FileModel], values: Mapping[str, object], start: object, preset: str | None
    ) -> None:
        self.model = model = kind(**{**kind.preset(preset), **values})
        if reason := why_not(model):
            raise InputError(reason)
        self.start, idle = _START.parse(start), idle_parameters(model)
        self.declared = {"start": _START}
        self.declared |= {name: each for name, each in kind.declared().items() if name not in idle}
        for name in sorted(values.keys() & idle):
            raise InputError(f"Spreading sets the coverage and the box itself: leave {name} out.")
        own = kind(**self.values).system
        self._choose_direction(own)
        self.system = system = _resized(own, self._size(own), 0.5)
        if system.sites > MOST_SITES:
            raise InputError(
                f"Spreading this file needs {system.sites:,} sites, and the limit is "
                f"{MOST_SITES:,}: give it a smaller cell."
            )
        self.length, self.copies = (
            int(system.size[self.across]),
            _CHAINS if len(own.size) == 1 else 1,
        )
        self.allowed = np.tile(system.species[0].allowed, system.cells)
        self.room = self.copies * int(self.allowed.sum()) // self.length
        self.work = _COST * self.room * (4 if self.start == "line" else self.length // 2)
        self.full = float(self.obstacles(np.random.default_rng(0))[1][self.allowed].mean())
        if self.full < 0.4:
            raise InputError(
                "Spreading needs obstacles on at most 0.6 of the mobile species' sites."
            )
        uniform, fixed = self.uniform()
        # Order or clustering may make either coverage far slower than the edge of a band.
        tau0 = min(
            uniform(**fixed, **{_COVERAGE: self.full * at}).default_tau0 for at in (0.1, 0.5)
        )
        self.tick = tau0 / 20

    def _choose_direction(self, system: System) -> None:
        """The first layer whose normal is an axis, since the equilibrium D is known along those."""
        normals = np.linalg.inv(system.crystal.cell).T
        lengths = np.linalg.norm(normals, axis=1)
        upright = np.argwhere(np.abs(normals) > (1 - 1e-6) * lengths[:, None])
        self.across = int(upright[0, 0]) if len(upright) else 0
        self.spacing = float(1 / lengths[self.across])
        self.axis = "xyz"[upright[0, 1]] if len(upright) else None
        components = (f"{each + 0:.3g}" for each in normals[self.across] * self.spacing)
        self.direction = self.axis or f"({', '.join(components)})"

    def _size(self, system: System) -> Array:
        steps = np.vstack([vectors(system.crystal, hop.bonds) for hop in system.hops])
        self.hop = float(np.linalg.norm(steps, axis=1).min())
        dimensions, thickness = len(system.size), self.spacing / self.hop
        cells = _SECTION * thickness / system.species[0].allowed.sum()
        side = 2 * math.ceil(cells ** (1 / max(dimensions - 1, 1)) / 2)
        if side > 4:  # so that an order with a period of two or three cells fits
            side = 6 * round(side / 6)
        size = np.maximum(np.minimum(system.size, 6), side)
        size[self.across] = 4 * max(math.ceil(_LENGTH / thickness / 4), 8)
        return size

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.system)

    @cached_property
    def cells(self) -> Array:
        """Of each site, as (sites, dimensions)."""
        size = self.system.size
        cells = np.indices(size.tolist()).reshape(len(size), -1).T
        return cells.repeat(len(self.system.crystal.places), axis=0)

    def obstacles(self, rng: np.random.Generator) -> tuple[dict[int, Array], Array]:
        """The sites of each fixed species by its number, and whether each site is left free."""
        system, places = self.system, {}
        free = np.ones(system.sites, bool)
        for number, each in sorted(enumerate(system.species), key=lambda at: at[1].allowed.sum()):
            if not each.mobile:
                sites = np.flatnonzero(free & np.tile(each.allowed, system.cells))
                places[number] = rng.permutation(sites)[: each.count]
                free[places[number]] = False
        return places, free

    def band(self, rng: np.random.Generator, stride: int) -> "FileBand":
        return FileBand(self, rng, stride)

    def uniform(self) -> tuple[type[Model], dict[str, Any]]:
        return _uniform(type(self.model)), self.values


class FileBand(Band):
    def __init__(self, substrate: FileSubstrate, rng: np.random.Generator, stride: int) -> None:
        self._substrate, self._stride, self._replicas = substrate, stride, list[FileReplica]()
        inside = substrate.allowed & substrate.within(substrate.cells[:, substrate.across])
        for _ in range(substrate.copies):
            places, free = substrate.obstacles(rng)
            places[0] = np.flatnonzero(inside & free)
            if len(places[0]):
                hop_rate = 0.1 * len(places[0]) / substrate.tick  # it only chooses the scheme
                interval = stride * substrate.tick
                replica = FileReplica(substrate.tables, hop_rate, None, interval, rng, places)
                replica.use(replica.schemes()[0])
                self._replicas.append(replica)

    def advance(self, ticks: int) -> Iterator[None]:
        intervals = max(round(ticks / self._stride), 1)
        for replica in self._replicas:
            for _ in range(intervals):
                yield from replica.advance_in_slices(1)
                yield
        self.ticks += intervals * self._stride

    def _sites(self) -> list[Array]:
        arrangements = (each.arrangement for each in self._replicas)
        return [each.state.place[: each.particles] for each in arrangements]

    def columns(self) -> Array:
        substrate = self._substrate
        columns = substrate.cells[np.concatenate(self._sites()), substrate.across]
        return np.bincount(columns, minlength=substrate.length)

    def picture(self) -> Picture:
        """Chains lie one above another. Of three dimensions, it shows one layer of cells."""
        substrate, chains = self._substrate, self._sites()
        crystal, size, sites = substrate.system.crystal, substrate.system.size, np.hstack(chains)
        places = substrate.cells[sites] + crystal.places[sites % len(crystal.places)] % 1
        x = (places[:, substrate.across] + substrate.middle) % substrate.length * substrate.spacing
        if others := [axis for axis in range(len(size)) if axis != substrate.across]:
            side = float(np.linalg.norm(crystal.cell[others[0]]))
            y, height = places[:, others[0]] * side, size[others[0]] * side
        else:
            rows = np.repeat(np.arange(len(chains)), [len(each) for each in chains])
            y, height = 2 * substrate.hop * rows, 2 * substrate.hop * substrate.copies
        box = substrate.length * substrate.spacing, float(height)
        shown = np.column_stack([x, y])[(places[:, others[1:]] < 1).all(axis=1)]
        return Picture(box, (shown + 0.5 * substrate.hop) % box, 0.45 * substrate.hop)
