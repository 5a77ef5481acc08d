"""Which table and which columns hold the flux."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Notice, quoted
from ...kernels.jit import Array
from ...readers.flux_options import FluxOptions
from ...readers.info import SeriousNotice
from ...readers.series.table import TimeSeries
from ...readers.unsupported import FLUX_KINDS
from .clock import clock_places

_MOST_COLUMNS = 24
_DIAGONAL = "xx", "yy", "zz"
_LARGER_DIAGONAL = 1.2
"""In an isotropic medium, a diagonal pressure has at least 4/3 of the others' mean square."""


@dataclass(frozen=True)
class Components:
    places: list[int]
    notices: Sequence[str] = ()
    diagonal: bool = False  # if so, half their differences are shear stresses


def choose_table(tables: Sequence[TimeSeries], given: FluxOptions) -> tuple[TimeSeries, list[str]]:
    """The last run that has the flux, or else the largest table. Also any notices."""
    if given.columns:
        fitting = [each for each in tables if all(map(each.places, given.columns))]
    else:
        kinds = [given.kind] if given.kind else FLUX_KINDS
        fitting = [each for each in tables if any(_recognised(each, kind) for kind in kinds)]
    if not fitting:
        return max(tables, key=lambda each: each.length * len(each.header)), []
    several = f"The file holds {len(fitting)} runs, and only the last is used."
    return fitting[-1], [several] * (len(fitting) > 1)


def choose_kind(series: TimeSeries, given: FluxOptions) -> str:
    if given.kind:
        return given.kind
    places = _named(series, given) if given.columns else range(len(series.header))
    kinds = [each for each in FLUX_KINDS if any(series.meaning(at).kind == each for at in places)]
    if len(kinds) == 1:
        return kinds[0]
    cause = f"Say which kind of flux is meant: {' or '.join(kinds or FLUX_KINDS)}."
    raise InputError(Notice(cause, option="kind", values=kinds or FLUX_KINDS))


def choose_columns(
    series: TimeSeries, kind: str, given: FluxOptions, *, in_memory: bool
) -> Components:
    places, clocks = _named(series, given) or _recognised(series, kind), clock_places(series)
    if not places and in_memory:
        places = [at for at in range(len(series.header)) if at not in clocks]
    if not places:
        raise _asking(series, "Which columns hold the flux?")
    for at in places:
        if (own := series.meaning(at).kind) not in ("", kind):
            cause = f"The column {quoted(series.name(at))} holds {own}, and not {kind}."
            raise InputError(Notice(cause, "Change the kind, or the columns.", "kind", [own]))
        if at in clocks:
            raise _asking(series, f"The column {quoted(series.name(at))} is the clock.")
    if len(places) > _MOST_COLUMNS or (kind == "heat" and len(places) > 3 and len(places) % 3):
        cause = f"Give up to {_MOST_COLUMNS} columns, and for heat whole vectors of three."
        raise InputError(Notice(cause, option="columns"))
    if kind == "stress":
        return _shear(series, places)
    return _heat(series, places) if kind == "heat" else Components(places)


def shear_of_diagonal(values: Array) -> Array:
    return (values - np.roll(values, 1, axis=1)) / 2


def _named(series: TimeSeries, given: FluxOptions) -> list[int]:
    if lacking := [name for name in given.columns if not series.places(name)]:
        raise _asking(series, f"It has no column {quoted(', '.join(lacking), 60)}.")
    return list(dict.fromkeys(at for name in given.columns for at in series.places(name)))


def _recognised(series: TimeSeries, kind: str) -> list[int]:
    """The first column of each component, by its name or by a log's commands."""
    first: dict[str, int] = {}
    for at in range(len(series.header)):
        if (meaning := series.meaning(at)).kind == kind:
            first.setdefault("".join(sorted(meaning.component)), at)
    return [at for name, at in first.items() if name not in _DIAGONAL] or list(first.values())


def _asking(series: TimeSeries, cause: str) -> InputError:
    names, clocks = series.names, clock_places(series)
    vectors = dict.fromkeys(filter(None, map(_vector, names)))
    known = (",".join(names[at] for at in _recognised(series, kind)) for kind in FLUX_KINDS)
    others = [name for at, name in enumerate(names) if at not in clocks]
    values = [*filter(None, known), *vectors] or [",".join(others)] * (0 < len(others) <= 3)
    remedy = f"Choose from: {quoted(' '.join(names), 300)}."
    return InputError(Notice(cause, remedy, "columns", values[:6]))


def _vector(name: str) -> str:
    """The name of the vector that it is an element of, if any."""
    found = re.fullmatch(r"(.+)\[\d+\]", name)
    return found[1] if found else ""


def _begins_with_six(series: TimeSeries, places: list[int]) -> bool:
    """Whether these are the six elements of one vector, as LAMMPS's computes have."""
    vector = _vector(series.name(places[0]))
    return [series.name(at) for at in places[:6]] == [f"{vector}[{n}]" for n in range(1, 7)]


def _shear(series: TimeSeries, places: list[int]) -> Components:
    """The diagonal of a pressure holds the bulk viscosity as well."""
    diagonal = [at for at in places if series.meaning(at).component in _DIAGONAL]
    if diagonal == places:
        if sorted(series.meaning(at).component for at in places) == list(_DIAGONAL):
            notice = "Half the differences of the diagonal are used, as for an isotropic fluid."
            return Components(places, [notice], diagonal=True)
        raise _asking(series, "A shear viscosity needs off-diagonal pressures.")
    if len(places) in (6, 9) and not any(series.meaning(at).component for at in places):
        squares = {at: np.mean(series.finite(at) ** 2) for at in places}
        ranked = sorted(places, key=squares.__getitem__)
        if squares[ranked[-3]] > _LARGER_DIAGONAL * squares[ranked[-4]]:
            diagonal = sorted(ranked[-3:])
        elif len(places) == 6 and _begins_with_six(series, places):
            diagonal = places[:3]
    notice = f"Left out as the diagonal of the pressure: {' '.join(map(series.name, diagonal))}."
    return Components([at for at in places if at not in diagonal], [notice] * bool(diagonal))


def _heat(series: TimeSeries, places: list[int]) -> Components:
    notices: list[str] = []
    if _begins_with_six(series, places):
        part = " ".join(map(series.name, places[3:6]))
        notices.append(f"Left out as the convective part, which the first three include: {part}.")
        places = places[:3] + places[6:]
    unused = [series.name(at) for at in series.matching("(?i).*vcm.*") if at not in places]
    if unused and len(places) <= 3:
        cause = "The file has a species' velocity, whose share of the heat must be projected out."
        both = [*map(series.name, places), *dict.fromkeys(_vector(it) or it for it in unused)]
        remedy = "Name it after the heat flux."
        notices.append(SeriousNotice(cause, remedy, "columns", [",".join(both)]))
    return Components(places, notices)
