"""A lattice file as a model class, which then goes wherever a built-in one does."""

import base64
import math
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import numpy as np

from ....errors import InputError
from ....kernels.jit import Array
from ....results.channel import Channel
from ....units import CONDUCTIVITY, METRES, SECONDS, conductivity_factor
from ...contract import Averages, Findings, Model, Observable, SweepPreset
from ..reservoir import NO_XI, thermodynamic_factor
from .arrangement import typical_hop_rate
from .box import in_a_fair_box
from .declarations import read_parameters, read_presets
from .document import LARGEST_FILE, Entry, parse
from .dynamics import efforts
from .guards import Guard, guards, misread, still_axes
from .hop_entries import hop_entries
from .obliquity import is_oblique
from .observables import declared_observables, observables_of
from .reading import read_system
from .replica import FileReplica
from .scales import read_units
from .system import System
from .tables import Tables
from .understood import Account, account_of

IN_A_LINK = "file-"
_HOPS_IN_AN_INTERVAL = 4.0  # of a particle, at most
_MOST_PACES = 1024
_tables_in_use = WeakValueDictionary[tuple[object, ...], Tables]()
_KEYS = (
    "title",
    "summary",
    "units",
    "temperature",
    "parameters",
    "presets",
    "lattice",
    "species",
    "pairs",
    "clusters",
    "hops",
    "swaps",
    "field",
)
_ONLY_SWAPS = "Swaps leave the centre of mass where it is, so there is no collective D."
_BARRIERLESS = (
    "In {:.2g}% of the hops the whole barrier is negative, so they are quicker than the attempt "
    "frequency. Raise the barrier, or use the metropolis or the kra rule."
)


class FileModel(Model):
    _document: ClassVar[Entry]
    _address: ClassVar[str]
    _paces: ClassVar[dict[tuple[object, ...], tuple[float, float]]]  # by the parameters' values

    @classmethod
    def link_name(cls) -> str:
        return cls._address

    @property
    def _entries(self) -> Entry:
        values: Any = self.values
        return replace(self._document, parameters=values)

    @cached_property
    def system(self) -> System:
        return in_a_fair_box(self._entries)

    @cached_property
    def _account(self) -> Account:
        return account_of(self._entries, self.system)

    @property
    def understood(self) -> dict[str, str]:
        return self._account.lines

    def check(self) -> None:
        _ = self.system

    @cached_property
    def _tables(self) -> Tables:
        key = type(self), *self.values.values()
        return _tables_in_use.get(key) or _tables_in_use.setdefault(key, Tables(self.system))

    @property
    def _pace(self) -> tuple[float, float]:
        """The typical rate of all hops, and the CPU seconds that a hop's surroundings add to it."""
        # No cached_property, whose lock in Python 3.11 would make all other models wait.
        key, known = tuple(self.values.values()), self._paces
        if (found := known.get(key)) is None:
            if len(known) >= _MOST_PACES:
                known.clear()
            coupling, reading = efforts(self._tables)
            found = known[key] = typical_hop_rate(self._tables), 1e-9 * (coupling + 20 * reading)
        return found

    @property
    def _hop_rate(self) -> float:
        return self._pace[0]

    @cached_property
    def _has_barriers(self) -> bool:
        """Disorder alone only spreads the rates about 1, and claims no attempt frequency."""
        keys = "frequency", "barrier", "rule", "near"
        return any(each[key] for each in hop_entries(self._entries) for key in keys)

    @cached_property
    def _remarks(self) -> tuple[str, ...]:
        return tuple(still_axes(self._tables))

    @property
    def species(self) -> dict[str, int]:
        return {each.name: each.count for each in self.system.mobile}

    @property
    def particles(self) -> int:
        return sum(self.species.values())

    @property
    def driven(self) -> bool:
        return self.system.driven

    @property
    def fluxes(self) -> Mapping[str, Observable]:
        return {} if self.driven else self.transport

    @property
    def scaled_charges(self) -> dict[str, float]:
        system = self.system
        if "conductivity" not in self.fluxes or not any(each.charge for each in system.mobile):
            return {}
        volume = abs(np.linalg.det(system.crystal.cell)) * system.cells
        factor = conductivity_factor(self.units, volume, self.dimensions, system.scales.kelvin or 1)
        return {each.name: each.charge * math.sqrt(factor) for each in system.mobile}

    @cached_property
    def oblique(self) -> bool:
        return self.driven or is_oblique(self.system)

    @property
    def longest_wave(self) -> float:
        return float((np.linalg.norm(self.system.crystal.cell, axis=1) * self.system.size).max())

    @property
    def default_tau0(self) -> float:
        """1, 2 or 5 times a power of ten."""
        most = _HOPS_IN_AN_INTERVAL * self.particles / max(self._hop_rate, 1e-300)
        power = math.floor(math.log10(most))
        return max(tau0 for digit in (0.5, 1, 2, 5) if (tau0 := float(f"{digit}e{power}")) <= most)

    def cost(self, tau0: float) -> float:
        hop = 7e-8 + self._pace[1]
        return 3e-7 + 2e-8 * self.particles + hop * self._hop_rate * tau0

    def replica(self, tau0: float, rng: np.random.Generator) -> FileReplica:
        charges = [self.scaled_charges.get(name, 0.0) for name in self.species]
        column = np.array(charges)[:, None] if "conductivity" in self.transport else None
        return FileReplica(self._tables, self._hop_rate, column, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        squares: Array = averages["squares"] / 2
        single = "single_phase" in averages
        xi = thermodynamic_factor(averages, self.particles) if single else None
        own = zip(self.species.items(), squares, strict=True)
        barrierless = averages["barrierless"]
        warnings = {
            **dict.fromkeys(self._account.warnings, True),
            NO_XI: single and xi is None,
            _BARRIERLESS.format(100 * barrierless): barrierless > 1e-3 and self._has_barriers,
        }
        return Findings(
            dmf=squares.sum(axis=0) / self.particles,
            species_dmf={name: each / count for (name, count), each in own},
            xi=xi,
            xi_bias=1 / self.system.sites,  # D_cm is at fixed N and ξ is not
            observables=observables_of(self.system, averages, self.observables),
            joint_dmf=averages["products"] / (2 * self.particles)
            if self._tables.together
            else None,
            shared_vacancies=not self._tables.together
            and all((each.allowed == self.system.usable).all() for each in self.system.mobile),
            force=self.system.force if "velocity" in self.observables else None,
            warnings=(*(text for text, holds in warnings.items() if holds), *self._remarks),
            guards=(
                *misread(self._account),
                partial(_guarded, cache(partial(guards, self._tables, averages))),
            ),
        )


def _guarded(found: Callable[[], tuple[Guard, ...]], channel: Channel) -> Channel:
    """They are looked for only now, as most findings serve only the error bars."""
    for guard in found():
        channel = guard(channel)
    return channel


@lru_cache(maxsize=64)
def lattice_model(text: str) -> type[FileModel]:
    """The model that this text of a lattice file describes.

    Raises InputError, which names the line, if there is a mistake in it.
    """
    document = parse(text := text.removeprefix("\ufeff").replace("\r\n", "\n")).only(*_KEYS)
    parameters = read_parameters(document, dir(FileModel))
    defaults = {name: each.default for name, each in parameters.items()}
    system = read_system(replace(document, parameters=defaults))
    title, (units, energy) = document["title"].words("A lattice", 80), read_units(document)
    dimensions = len(system.crystal.cell)
    real = units.length in METRES and units.time in SECONDS and energy != "kT"
    charged = any(each["charge"] for _, each in document["species"].items())
    heating = (
        document["temperature"].value if isinstance(document["temperature"].value, str) else ""
    )
    name = next((name for name, each in examples().items() if each == text), None)
    packed = (
        base64.urlsafe_b64encode(zlib.compress(text.encode(errors="replace"), 9))
        .decode()
        .rstrip("=")
    )
    members = {
        "_document": document,
        "_paces": {},
        "lattice_file": text,
        "key": name or "-".join([*re.findall(r"[a-z0-9]+", title.lower())[:5], "file"]),
        "_address": name or IN_A_LINK + packed,
        "title": title,
        "summary": document["summary"].words("A lattice file."),
        "units": units,
        "dimensions": dimensions,
        "temperature_parameter": heating.strip(),
        "observables": declared_observables(document, system),
        "no_collective": _ONLY_SWAPS * system.hops[0].swap,
        "transport": {"conductivity": Observable("Conductivity", CONDUCTIVITY[dimensions])}
        if real and charged
        else {},
        "sweeps": {
            name: _sweep(name, each, name == heating.strip())
            for name, each in parameters.items()
            if each.main
        },
    }
    model: Any = type("LatticeFile", (FileModel,), members | parameters)
    model.presets = read_presets(document, parameters)
    return model


def _sweep(name: str, parameter: Any, heats: bool) -> SweepPreset:
    low, high = parameter.softbounds
    values = np.linspace(low, high, 6)
    listed = ",".join(
        dict.fromkeys(f"{round(each) if parameter.whole else each:.6g}" for each in values)
    )
    return SweepPreset(f"D_T against {name}", {name: listed}, arrhenius=heats)


def from_link(address: str) -> type[FileModel]:
    try:
        packed = base64.urlsafe_b64decode(address.removeprefix(IN_A_LINK) + "==")
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(packed, 4 * LARGEST_FILE + 4).decode(errors="replace")
    except (ValueError, zlib.error):
        text = ""
    if not text or not (unpacker.eof or len(text) > LARGEST_FILE):
        raise InputError("The link's lattice file is damaged or cut off: copy the whole link.")
    return lattice_model(text)


@cache
def examples() -> dict[str, str]:
    """The text of each, by its name."""
    paths = sorted(Path(__file__).with_name("examples").glob("*.toml"))
    return {path.stem: path.read_text("utf-8") for path in paths}
