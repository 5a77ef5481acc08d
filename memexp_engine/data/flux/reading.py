"""From one file or array to a flux, with all that is needed to integrate it."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ...readers.flux_options import FluxOptions
from ...readers.info import FEWEST_FRAMES, SourceInfo, known_so_far
from ...readers.packing import scratch_folder
from ...readers.series.table import TimeSeries
from ...units import UNIT_SYSTEMS
from .clock import interval, spacing_of
from .column_units import conversion
from .columns import choose_columns, choose_kind, choose_table, shear_of_diagonal
from .conditions import temperature_of, unit_system, volume_of


@dataclass(frozen=True)
class Flux:
    """Every number is in the unit system `units`."""

    values: Array  # (rows, components)
    kind: str
    units: str
    dt: float
    volume: float
    temperature: float
    averaged: bool  # whether each row is the mean since the one before
    info: SourceInfo


def read_flux(source: Any, given: FluxOptions, largest: int) -> Flux:
    if not isinstance(source, str | PathLike):
        return _understood(_of_array(source), given, SourceInfo(), in_memory=True)
    from ...readers.series.text import read_series  # pandas takes a while to import

    info = SourceInfo({"file": Path(source).name})
    with known_so_far(info), scratch_folder() as scratch:
        series, notices = choose_table(read_series(Path(source), Path(scratch), largest), given)
    info = info.adding(
        notices=[*notices, *series.notices], header=series.names, first_rows=series.first_rows
    )
    return _understood(series, given, info, in_memory=False)


def _of_array(source: Any) -> TimeSeries:
    try:
        values = np.asarray(source, float)
        values = values.reshape(len(values), -1)
    except (TypeError, ValueError):
        raise InputError("Give a file, or an array of numbers shaped (rows, columns).") from None
    names = getattr(source, "columns", range(1, values.shape[1] + 1))
    return TimeSeries([str(each) for each in names], len(values), lambda at: values[:, at])


def _check_length(rows: int) -> None:
    if rows < FEWEST_FRAMES:
        raise InputError(f"The series is too short: it has {rows} rows, and needs {FEWEST_FRAMES}.")


def _understood(
    series: TimeSeries, given: FluxOptions, info: SourceInfo, *, in_memory: bool
) -> Flux:
    with known_so_far(info):
        _check_length(series.length)
        kind = choose_kind(series, given)
        chosen = choose_columns(series, kind, given, in_memory=in_memory)
        spacing = spacing_of(series)
        rows, places = spacing.rows, chosen.places
        _check_length(len(rows))
        values = np.column_stack([series.finite(at)[rows] for at in places])

    # Any further vectors are mass fluxes, whose units do not matter.
    own = places[:3] if kind == "heat" else places
    description = {
        "rows": f"{len(rows):,} of {series.length:,}",
        "kind": kind,
        "columns": " ".join(map(series.name, own)),
    }
    if others := places[len(own) :]:
        description["projected out"] = " ".join(map(series.name, others))
    info = info.adding(description, [*chosen.notices, *spacing.notices])

    with known_so_far(info):
        time = given.dt or given.timestep
        all_named = (
            bool(given.column_unit or all(map(series.unit, own)))
            and isinstance(given.volume or "", str)
            and (isinstance(time, str) if time else bool(spacing.time_unit or not spacing.time))
            and (bool(given.volume) or all(map(series.unit, series.matching("(?i).*vol.*"))))
        )
        system = unit_system(series, given, all_named=all_named)
        units = system.value
        volume = volume_of(series, rows, given, units)
        temperature = temperature_of(series, rows, given)
        dt, clock, doubts = interval(series, spacing, given, UNIT_SYSTEMS[units].units.time)
        factors = [
            conversion(series, at, given.column_unit, kind, units, volume.value) for at in own
        ]

    values[:, : len(own)] *= [each.value for each in factors]
    averaged = given.averaged or all(
        series.meaning(at).averaged_over == spacing.steps for at in own
    )
    info = info.adding(
        {
            "column unit": "; ".join(dict.fromkeys(each.source for each in factors)),
            "clock": clock + "; each row is an average" * averaged,
        },
        [*doubts, *(notice for each in factors for notice in each.notices)],
    )
    for name, each in ("units", system), ("volume", volume), ("temperature", temperature):
        info = info.adding({name: each.value, f"{name} from": each.source}, each.notices)
    values = shear_of_diagonal(values) if chosen.diagonal else values
    return Flux(values, kind, units, dt, volume.value, temperature.value, averaged, info)
