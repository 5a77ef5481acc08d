"""From the numbers in a column to the flux in its unit system."""

import math

from ...errors import InputError, Notice, quoted
from ...readers.info import SeriousNotice
from ...readers.series.table import TimeSeries
from ...readers.series.units import COLUMN_UNITS, CUBIC_METRES, OWN_UNITS, known_unit, size_in
from ...units import UNIT_SYSTEMS
from .conditions import Settled


def units_for(kind: str, units: str) -> list[str]:
    """Those that such a column can have."""
    return [
        name
        for name, unit in COLUMN_UNITS.items()
        if kind in unit.kinds and (units != "lj" or unit.size is None)
    ]


def factor_of(unit: str, kind: str, units: str, volume: float) -> float:
    system, (_, size, per_volume) = UNIT_SYSTEMS[units], COLUMN_UNITS[unit]
    if size is None:
        return volume**per_volume
    cubic_metres = volume * CUBIC_METRES[f"{system.units.length}³"]
    return size * cubic_metres**per_volume / size_in(system, kind)


def conversion(
    series: TimeSeries, at: int, given: str | None, kind: str, units: str, volume: float
) -> Settled[float]:
    """The factor for one column. Its `source` names the column's unit."""
    possible, written = units_for(kind, units), series.unit(at)
    own, named = _by_the_log(series, at, kind, units, volume), known_unit(written or "", possible)
    if named:
        own = Settled(factor_of(named, kind, units, volume), f"{named}, by the header")
    if given:
        if given not in possible:
            cause = f"{given} is no unit of {kind} in {units} units."
            raise InputError(Notice(cause, option="column_unit", values=[None, *possible]))
        factor = factor_of(given, kind, units, volume)
        stated = named or (series.stated.units and series.meaning(at).kind) or own.value != 1
        cause = f"The columns are taken to be in {given}, but they are in {own.source}."
        doubt = SeriousNotice(cause, "Leave the option out.", "column_unit", [None])
        contradicts = bool(stated) and not math.isclose(factor, own.value, rel_tol=0.02)
        return Settled(factor, f"{given}, as given", (*own.notices, *[doubt] * contradicts))
    if written and not named and units != "lj":
        cause = f"The header's unit {quoted(written)} is unknown, and taken for {own.source}."
        doubt = SeriousNotice(cause, "Name the unit.", "column_unit", possible)
        return Settled(own.value, own.source, (doubt,))
    return own


def _by_the_log(
    series: TimeSeries, at: int, kind: str, units: str, volume: float
) -> Settled[float]:
    meaning, factor = series.meaning(at), 1.0
    words = [OWN_UNITS.get(units, {}).get(kind, "reduced units")]
    if meaning.factor != 1:
        factor /= meaning.factor
        words.append(f"times {meaning.factor:.6g}")
    # A sum of the atoms' stresses becomes a pressure only through that division.
    if meaning.per_volume and (meaning.kind or kind != "stress"):
        factor *= volume**meaning.per_volume
        words.append("per volume" if meaning.per_volume > 0 else "times the volume")
    if meaning.per_atom:
        if not series.stated.atoms:
            raise InputError(
                "The log divides this flux by a number of atoms that it does not state. "
                "Let the run end, or set thermo_modify norm no."
            )
        factor *= series.stated.atoms
        words.append(f"divided by {series.stated.atoms:,} atoms")
    doubt = SeriousNotice(
        "LAMMPS may have divided this flux by the number of atoms: its commands are not shown.",
        "Give the log that echoes them, or a file from fix ave/time.",
    )
    unclear = meaning.per_atom is None and kind != "stress"
    return Settled(factor, " ".join(words) + ", by the log" * (len(words) > 1), (doubt,) * unclear)
