"""The unit system, the volume and the temperature: from the options, or else from the file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ...errors import InputError, Notice, quoted
from ...kernels.jit import Array
from ...readers.flux_options import Amount, FluxOptions
from ...readers.info import SeriousNotice
from ...readers.series.table import TimeSeries
from ...readers.series.units import CUBIC_METRES, known_unit
from ...units import UNIT_SYSTEMS

TOLERANCES = {"volume": 0.02, "temperature": 0.05}
"""Within these shares, two statements of it agree."""
_COLUMNS = {"volume": r"(?i)(v_)?vol(ume)?", "temperature": r"(?i)(v_)?temp(erature)?"}
_GIVEN = "the option"
T = TypeVar("T")


@dataclass(frozen=True)
class Settled(Generic[T]):
    value: T
    source: str
    notices: tuple[str, ...] = ()


def in_unit(amount: Amount, unit: str, sizes: Mapping[str, float], option: str) -> float:
    if not isinstance(amount, str):
        return amount
    if unit not in sizes:
        cause = f"Reduced units have no {amount.split()[1]}."
        raise InputError(Notice(cause, "Give a plain number.", option))
    number, own = amount.split()
    return float(f"{float(number) * sizes[own] / sizes[unit]:.15g}")


def unit_system(series: TimeSeries, given: FluxOptions, *, all_named: bool) -> Settled[str]:
    """Where the flux, the time and the volume have `all_named` their units, any system serves."""
    own, source = series.stated.units, series.stated.source
    says = f"By {source}, the units are {quoted(own)}"
    if given.units and own and own != given.units:
        doubt = SeriousNotice(
            f"{says}, not {given.units}.", "Leave the option out.", "units", [None]
        )
        return Settled(given.units, _GIVEN, (doubt,))
    if given.units:
        return Settled(given.units, _GIVEN)
    if own in UNIT_SYSTEMS:
        return Settled(str(own), source)
    if own:
        raise InputError(f"{says}, which are not read. Convert its columns to SI, in a table.")
    if all_named:
        return Settled("metal", "the default, since each quantity names its unit")
    cause = f"A flux needs its units: {', '.join(UNIT_SYSTEMS)}."
    raise InputError(Notice(cause, option="units", values=list(UNIT_SYSTEMS)))


def volume_of(series: TimeSeries, rows: Array, given: FluxOptions, units: str) -> Settled[float]:
    unit = f"{UNIT_SYSTEMS[units].units.length}³"
    sizes = {each: size / CUBIC_METRES.get(unit, math.nan) for each, size in CUBIC_METRES.items()}
    stated = _mean(series, rows, "volume", sizes)
    if not stated and series.stated.volume:
        stated = {"the log's box": series.stated.volume}
    value = in_unit(given.volume, unit, CUBIC_METRES, "volume") if given.volume else None
    return _settled("volume", value, stated)


def temperature_of(series: TimeSeries, rows: Array, given: FluxOptions) -> Settled[float]:
    stated = _mean(series, rows, "temperature", {"K": 1})
    if series.stated.temperature:
        stated["the log's thermostat"] = series.stated.temperature
    return _settled("temperature", given.temperature, stated)


def _mean(
    series: TimeSeries, rows: Array, name: str, sizes: Mapping[str, float]
) -> dict[str, float]:
    for at in series.matching(_COLUMNS[name]):
        unit = series.unit(at)
        size = sizes.get(known_unit(unit, sizes) or "", math.nan) if unit else 1
        if 0 < (mean := size * float(np.mean(series.column(at)[rows]))) < math.inf:
            return {f"the mean of the column {series.name(at)}": mean}
    return {}


def _settled(name: str, given: float | None, stated: Mapping[str, float]) -> Settled[float]:
    """A given value must agree with one of those `stated`, and without it they all must."""
    if not stated:
        if given is None:
            raise InputError(Notice(f"The file does not state the {name}.", option=name))
        return Settled(given, _GIVEN)
    source, own = next(iter(stated.items()))
    agree = [math.isclose(given or own, it, rel_tol=TOLERANCES[name]) for it in stated.values()]
    said = " and ".join(f"{each} is {value:.6g}" for each, value in stated.items())
    if given is None:
        values = [f"{each:.6g}" for each in stated.values()]
        doubt = SeriousNotice(f"The {name} is unclear: {said}.", "Give it.", name, values)
        return Settled(own, source, (doubt,) * (not all(agree)))
    cause = f"The {name} is given as {given:.6g}, but {said}."
    doubt = SeriousNotice(cause, "Leave the option out.", name, [None])
    return Settled(given, _GIVEN, (doubt,) * (not any(agree)))
