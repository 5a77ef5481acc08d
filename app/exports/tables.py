"""Tidy CSV."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from memexp_engine import Channel, Estimate, Result, Sweep
from memexp_engine.results.outputs import inert
from memexp_engine.results.windows import windows_text

from ..headlines import Tile

_COLUMNS = "channel", "axis", "quantity", "t", "value", "error", "converged"
_ESTIMATES = "D", "D_free", "D_msd", "D_dmf", "D_leading", "exponent"


def to_csv(subject: Result | Sweep, headlines: Sequence[Tile] = ()) -> str:
    """A sweep has a row for each point; a run has a row for each number, the `headlines` first."""
    if isinstance(subject, Sweep):
        fit: dict[str, float] = {}
        for name, each in subject.fit.items():
            fit |= {name: each.value, f"{name}_error": each.error}
        rows = [row | fit for row in subject.rows()]
    else:
        rows = [*map(_headline, headlines), *_numbers(subject)]
    return csv_of(rows)


def csv_of(rows: Sequence[dict[str, Any]]) -> str:
    """No cell of it runs as a formula in a spreadsheet."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writerow({name: inert(name) for name in writer.fieldnames})
    writer.writerows({name: inert(cell) for name, cell in row.items()} for row in rows)
    return text.getvalue()


def _headline(tile: Tile) -> dict[str, Any]:
    assert isinstance(tile.value, Estimate)
    words = f"{tile.name} ({tile.unit})" if tile.unit else tile.name
    return _row(words, tile.value.value, tile.value.error) | {"converged": not tile.provisional}


def _row(quantity: str, value: Any, error: Any = None, t: Any = None) -> dict[str, Any]:
    cells = None, None, quantity, t, value, error, None
    return dict(zip(_COLUMNS, cells, strict=True))


def _numbers(result: Result) -> Iterator[dict[str, Any]]:
    settings = result.settings | {
        "samples": result.samples,
        "fit_window": windows_text(result.fit_windows) or None,
        "length_unit": result.units.length,
        "time_unit": result.units.time,
    }
    yield from (_row(name, value) for name, value in settings.items() if value is not None)
    for name, estimate in {"xi": result.xi, "D_C": result.D_C, **result.observables}.items():
        if estimate:
            yield _row(name, estimate.value, estimate.error) | {
                "converged": result.read(name).converged
            }
    for kind, whole in result.channels.items():
        for axis, channel in {"all": whole, **whole.axes}.items():
            yield from (row | {"channel": kind, "axis": axis} for row in _channel(channel))
    for name, profile in result.profiles.items():
        yield from map(
            _row, repeat(name), profile.y.tolist(), profile.error.tolist(), profile.x.tolist()
        )


def _channel(channel: Channel) -> Iterator[dict[str, Any]]:
    for name in _ESTIMATES:
        if estimate := getattr(channel, name):
            yield _row(name, estimate.value, estimate.error) | {"converged": channel.converged}
    for name, times in ("C", "t"), ("S", "t"), ("msd", "msd_t"):
        columns = (
            getattr(channel.curves, each).tolist() for each in (name, f"{name}_error", times)
        )
        yield from map(_row, repeat(name), *columns)
    curves = channel.curves
    for omega, *D in np.transpose([curves.omega, curves.D_omega, curves.D_omega_error]).tolist():
        yield _row("D_omega", *D) | {"omega": omega}
    yield from _tensor(channel)


def _tensor(channel: Channel) -> Iterator[dict[str, Any]]:
    if not (tensor := channel.tensor):
        return
    for name, entry in tensor.entries.items():
        yield _row(f"D_{name}", entry.value, entry.error) | {"converged": tensor.converged}
    for place, axis in enumerate(tensor.principal, 1):
        name = f"principal_{place}"
        yield _row(name, axis.D.value, axis.D.error) | {"converged": axis.converged}
        for along, part in zip(channel.axes, axis.direction, strict=True):
            yield _row(f"{name}_{along}", part)
        yield _row(f"{name}_angle_error", axis.angle_error)
