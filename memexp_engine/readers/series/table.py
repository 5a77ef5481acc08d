"""One table of a time series, and what its file states about it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...errors import InputError, quoted
from ...kernels.jit import Array

STEPS = r"(?i)(time|md)?[-_]?steps?"
_UNIT = re.compile(r"(.+?)\s*[\[(]([^\d\])][^\])]*)[\])]")
_TENSOR = re.compile(r"(?:[vcf]_)?(?:p|pres|press|pressure|s|stress|sigma)?[-_]?([xyz]{2})")


@dataclass(frozen=True)
class Meaning:
    """What a column holds. Its numbers are the quantity × `factor` / volume ** `per_volume`."""

    kind: str = ""  # of flux, where that is known
    component: str = ""  # such as x or xy
    factor: float = 1.0
    per_volume: int = 0
    per_atom: bool | None = False  # whether divided by the number of atoms too; None if unknown
    averaged_over: int = 0  # MD steps


@dataclass(frozen=True)
class Stated:
    """What a file says of a run, apart from its rows."""

    source: str = "the file"
    units: str | None = None
    timestep: float | None = None
    temperature: float | None = None  # of the thermostat
    volume: float | None = None
    atoms: int | None = None
    meanings: Mapping[str, Meaning] = field(default_factory=dict)  # by the column's name


@dataclass(frozen=True)
class TimeSeries:
    """`column` parses the one at a place, so that words in the others do no harm."""

    header: Sequence[str]
    length: int
    column: Callable[[int], Array]
    stated: Stated = field(default_factory=Stated)
    first_rows: Sequence[Sequence[str]] = ()
    notices: Sequence[str] = ()

    def name(self, at: int) -> str:
        """Without its unit, and as one word."""
        found = _UNIT.fullmatch(self.header[at])
        return "-".join((found[1] if found else self.header[at]).split()) or str(at + 1)

    def unit(self, at: int) -> str | None:
        found = _UNIT.fullmatch(self.header[at])
        return found[2].strip() if found else None

    @property
    def names(self) -> list[str]:
        return [self.name(at) for at in range(len(self.header))]

    def finite(self, at: int) -> Array:
        """That column, which must have a number in every row."""
        if not (good := np.isfinite(values := self.column(at))).all():
            raise InputError(
                f"Row {good.argmin() + 1:,} of the column {quoted(self.name(at))} is blank or not "
                "finite. Correct it, or end the file before it."
            )
        return values

    def meaning(self, at: int) -> Meaning:
        return self.stated.meanings.get(self.name(at)) or meaning_of_name(self.name(at))

    def matching(self, pattern: str) -> list[int]:
        return [at for at, name in enumerate(self.names) if re.fullmatch(pattern, name)]

    def places(self, name: str) -> list[int]:
        """`c_flux` stands for `c_flux[1]`, `c_flux[2]` and so on. Numbers count columns from 1."""
        written = [at for at, each in enumerate(self.header) if each.lower() == name.lower()]
        if same := self.matching(re.escape(name)) or self.matching(f"(?i){re.escape(name)}"):
            return same[:1]
        if name.isdecimal() and len(name) < 9:
            return [int(name) - 1] * (0 < int(name) <= len(self.header))
        return written[:1] or self.matching(rf"(?i){re.escape(name.removesuffix('[*]'))}\[\d+\]")


def meaning_of_name(name: str) -> Meaning:
    """Pxy, Pres-XY and their like are components of the pressure."""
    found = _TENSOR.fullmatch(name.lower())
    return Meaning("stress", found[1]) if found else Meaning()
