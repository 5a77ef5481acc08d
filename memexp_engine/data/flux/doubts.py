"""Signs that the integral of a flux is not the coefficient that was asked for."""

from collections.abc import Iterator

import numpy as np

from ...analysis.correlation.common_motion import steady_velocity
from ...kernels.jit import Array
from ...readers.info import SeriousNotice
from ...results.values import Observable
from .column_units import factor_of, units_for
from .reading import Flux

_LEAST_CORRELATION = 0.5
"""Between successive rows. At that, the sum over an exponential decay is 4% above its integral."""
_MATERIALS = {"stress": (1e-6, 1e4), "heat": (1e-3, 1e5), "current": (1e-5, 1e8)}
"""In SI, from dilute gases to the most that a simulation can resolve."""
_BLOCKS = 32


def doubts(flux: Flux, factor: float, label: Observable) -> Iterator[SeriousNotice]:
    """`factor` leads from the integral of the autocorrelation to the coefficient."""
    values = flux.values
    if steady_velocity(values, np.ones(len(values))) is not None:
        yield SeriousNotice(
            "The flux does not average to zero, as in a driven or a strained system.",
            "Choose other columns, or take the mean out.",
            "columns",
        )
    values = values - values.mean(axis=0)
    correlation = np.vdot(values[1:], values[:-1]) / np.vdot(values, values)
    if correlation < _LEAST_CORRELATION and not flux.averaged:
        yield SeriousNotice(
            f"The rows lie further apart than the flux remembers: successive ones are correlated "
            f"by {round(correlation, 2) + 0:.2f}. So the value is only an upper bound.",
            "Write rows more often, or say so if each is the average since the one before.",
            "averaged",
            [True],
        )
    low, high = _MATERIALS[flux.kind]
    rough = factor * flux.dt * _rough_integral(values)
    if flux.units != "lj" and not low < rough < high:
        fitting = [
            unit
            for unit in units_for(flux.kind, flux.units)
            if low < rough * factor_of(unit, flux.kind, flux.units, flux.volume) ** 2 < high
        ]
        yield SeriousNotice(
            f"No material has a {label.label.lower()} of about {rough:.0e} {label.unit}.",
            "Check the volume, the time between rows and the unit of the columns.",
            "column_unit",
            fitting,
        )


def _rough_integral(values: Array) -> float:
    """In rows, from the scatter of the sums over blocks."""
    size = max(len(values) // _BLOCKS, 1)
    sums = np.add.reduceat(values, np.arange(0, len(values), size))
    return float(np.mean(sums**2) / (2 * size))
