"""The options of a time series. Whatever is left out must follow from the file."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, Notice
from ..parameters import unknown
from ..typed import with_unit
from ..units import SECONDS, UNIT_SYSTEMS
from . import option_parsers as parse
from .options import _FIT_WINDOW, Options, _option
from .series.units import COLUMN_UNITS, CUBIC_METRES, known_unit
from .unsupported import FLUX_KINDS

_SERIES = "A time series"
Amount = float | str
"""A number in the unit system, or the text of one with a unit of its own, such as "10 fs"."""


def _choice(name: str, known: Collection[str]) -> parse.Parse:
    def parsed(value: Any) -> str | None:
        if value is None:
            return None
        if found := known_unit(str(value), known) or known_unit(str(value).lower(), known):
            return found
        cause = str(unknown(name.replace("_", " "), value, known))
        raise InputError(Notice(cause, option=name, values=list(known)))

    return parsed


def _amount(name: str, units: Collection[str]) -> Callable[[Any], Amount | None]:
    def parsed(value: Any) -> Amount | None:
        if value is None:
            return None
        number, written = with_unit(value, f"The {name}", (1e-40, 1e30))
        if not written:
            return number
        if not (unit := known_unit(written, units)):
            raise unknown(f"unit of the {name}", written, units)
        return f"{number:.15g} {unit}"

    return parsed


# fmt: off
@dataclass(frozen=True, kw_only=True)
class FluxOptions(Options):
    """What a user can say about the time series of a flux."""

    kind: str | None = _option(
        "Kind of flux", f"What the columns hold: {', '.join(FLUX_KINDS)}",
        "|".join(FLUX_KINDS), _choice("kind", FLUX_KINDS), _SERIES)
    columns: tuple[str, ...] = _option(
        "Columns of the flux", "Names with commas; c_flux stands for c_flux[1], c_flux[2], …",
        "NAME[,NAME]", parse.names, _SERIES)
    units: str | None = _option(
        "Unit system", f"The file's units: {', '.join(UNIT_SYSTEMS)}",
        "|".join(UNIT_SYSTEMS), _choice("units", UNIT_SYSTEMS), _SERIES)
    volume: Amount | None = _option(
        "Volume", "The volume of the box, in those units or as 30 nm3",
        "V", _amount("volume", CUBIC_METRES), _SERIES)
    temperature: float | None = _option(
        "Temperature", "In K or as 20C, or reduced with lj",
        "T", lambda value: None if value is None else parse.kelvin(value), _SERIES)
    dt: Amount | None = _option(
        "Time between rows", "The time between rows, in those units or as 10 fs",
        "T", _amount("time between rows", SECONDS), _SERIES, rival="timestep")
    timestep: Amount | None = _option(
        "Time of one MD step", "The time of one MD step, for files that count steps",
        "DT", _amount("time of an MD step", SECONDS), _SERIES, rival="dt")
    column_unit: str | None = _option(
        "Unit of the columns", "Where it is not the system's: GPa, W/m2, per-volume and so on",
        "UNIT", _choice("column_unit", COLUMN_UNITS), _SERIES)
    averaged: bool = _option(
        "Rows are averages", "Each row is the mean over the whole time since the one before",
        group=_SERIES)
    fit_window: Any = _option(*_FIT_WINDOW)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dt and self.timestep:
            cause = "The time between rows and that of an MD step are both given."
            raise InputError(Notice(cause, "Leave the first out.", "dt", [None]))
# fmt: on
