"""The units that the columns and options of a series may have."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple

from ...units import CHARGE, METRES, UNIT_SYSTEMS, UnitSystem, symbol

PER_VOLUME = "per-volume"
CUBIC_METRES = {f"{name}³": size**3 for name, size in METRES.items()}
OWN_UNITS = {
    "metal": {"stress": "bar", "heat": "eV·Å/ps", "current": "e·Å/ps"},
    "real": {"stress": "atm", "heat": "kcal/mol·Å/fs", "current": "e·Å/fs"},
    "gromacs": {"stress": "bar", "heat": "kJ/mol·nm/ps", "current": "e·nm/ps"},
    "si": {"stress": "Pa", "heat": "W·m", "current": "A·m"},
}


class ColumnUnit(NamedTuple):
    kinds: tuple[str, ...]
    size: float | None  # in SI; None stands for the unit system's own
    per_volume: int = 0


def size_in(system: UnitSystem, kind: str) -> float:
    """Of the system's own unit for that flux, in SI."""
    return system.pressure if kind == "stress" else system.speed * _carried(system, kind)


def _carried(system: UnitSystem, kind: str) -> float:
    return system.energy if kind == "heat" else system.charge


_PASCALS = {"kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "kbar": 1e8, "eV/Å³": CHARGE * 1e30}
COLUMN_UNITS: Mapping[str, ColumnUnit] = {
    **{name: ColumnUnit(("stress",), size) for name, size in _PASCALS.items()},
    PER_VOLUME: ColumnUnit(("heat", "current"), None, 1),
    "W/m²": ColumnUnit(("heat",), 1, 1),
    "A/m²": ColumnUnit(("current",), 1, 1),
    "eV·Å/fs": ColumnUnit(("heat",), CHARGE * 1e5),
    **{
        name: ColumnUnit((kind,), size_in(UNIT_SYSTEMS[system], kind))
        for system, names in OWN_UNITS.items()
        for kind, name in names.items()
    },
}


def known_unit(written: str, known: Collection[str]) -> str | None:
    """The one that is meant, as Å³ is by A^3."""
    return next((each for each in known if _key(each) == _key(written)), None)


def _key(unit: str) -> str:
    plain = re.sub(r"[\s·*^_-]", "", unicodedata.normalize("NFKC", unit))
    return re.sub(r"[^\W\d]+", lambda word: symbol(word[0]), plain).replace("Å", "A")
