"""The memory expansion of a flux's time integral, which is its Green–Kubo coefficient."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.assembly import Analysis
from ...analysis.correlation.common_motion import steady_velocity
from ...analysis.correlation.correlator import Correlator, Tally
from ...analysis.derived.green_kubo import green_kubo_factor, without_mass_fluxes
from ...analysis.estimators.motion import Motion
from ...readers.info import DataError, SeriousNotice
from ...readers.options import FluxOptions
from ...results.channel import Channel, Identity
from ...results.result import Facts
from ...results.values import Label
from ...units import UNIT_SYSTEMS
from ..examination import Examination
from .columns import read_flux

_BATCHES = 64
_COEFFICIENTS = {
    "stress": ("viscosity", Label("Viscosity", "Pa·s")),
    "heat": ("thermal_conductivity", Label("Thermal conductivity", "W/(m·K)")),
    "current": ("conductivity", Label("Conductivity", "S/m")),
}


def examine_flux(sources: Sequence[Any], given: FluxOptions, largest: int) -> Examination:
    runs = [read_flux(each, given, largest) for each in sources]
    _, intervals, infos = zip(*runs, strict=True)
    fluxes = [values for values, _, _ in runs]
    info = infos[0].adding(notices=(notice for each in infos for notice in each.notices))
    dt, system = intervals[0], UNIT_SYSTEMS[given.units]
    units, widths = system.units, {values.shape[1] for values in fluxes}
    if len(widths) > 1 or not all(math.isclose(each, dt, rel_tol=0.01) for each in intervals):
        raise DataError("The files differ in their time between rows, or in their columns.", info)
    if len({values[:64].tobytes() for values in fluxes}) < len(fluxes):
        raise DataError("The same run is given twice, which would make its error too small.", info)
    if given.kind == "heat" and fluxes[0].shape[1] > 3:
        fluxes = without_mass_fluxes(fluxes)
    whole = np.concatenate(fluxes)
    if steady_velocity(whole, np.ones(len(whole))) is not None:
        cause = (
            "The flux does not average to zero, as a diagonal stress or a driven system's does not."
        )
        remedy = "Choose other columns, or take the mean out."
        info = info.adding(notices=[SeriousNotice(cause, remedy, "flux_columns")])

    tallies = []
    for values in fluxes:
        correlator = Correlator(
            values.shape[1],
            1,
            batches=max(_BATCHES // len(fluxes) // 2 * 2, 16),
            length=len(values),
        )
        correlator.add(np.ascontiguousarray(values[..., None] * dt))
        tallies.append(correlator.tally())
    name, label = _COEFFICIENTS[given.kind]
    label = Label(label.label, "reduced") if given.units == "lj" else label
    factor = green_kubo_factor(given.kind, system, given.volume, given.temperature)
    motion = Motion(
        Identity.of_flux(name, label, units), Tally.side_by_side(tallies).times(factor), dt
    )
    stated = {name: getattr(given, name) for name in ("kind", "units", "volume", "temperature")}
    facts = Facts(
        model=None,
        parameters={
            **info.description,
            **stated,
            **({"replicas": len(runs)} if len(runs) > 1 else {}),
        },
        seed=None,
        samples=len(whole),
        tau0=dt,
        units=units,
        particles=0,
        labels={name: label},
        warnings=info.warnings,
    )

    def in_doubt(channel: Channel, axis: str | None) -> Channel:
        return channel.unconverged("doubtful data", "The data are in doubt; see the warning.")

    return Examination(Analysis(facts, {name: motion}, [in_doubt] * info.in_doubt), info)
