"""The memory expansion of a flux's time integral, which is its Green–Kubo coefficient."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from ...analysis.assembly import Analysis
from ...analysis.correlation.correlator import Correlator, Tally
from ...analysis.derived.green_kubo import green_kubo_factor, without_mass_fluxes
from ...analysis.estimators.motion import Motion
from ...errors import InputError, Notice
from ...kernels.jit import Array
from ...readers.flux_options import FluxOptions
from ...readers.info import SourceInfo, known_so_far
from ...results.channel import Identity
from ...results.result import Facts
from ...results.values import Observable
from ...units import UNIT_SYSTEMS
from ..checks.context import IN_DOUBT
from ..examination import Examination
from .conditions import TOLERANCES
from .doubts import doubts
from .reading import Flux, read_flux

_BATCHES = 64
_COEFFICIENTS = {
    "stress": ("viscosity", Observable("Viscosity", "Pa·s")),
    "heat": ("thermal_conductivity", Observable("Thermal conductivity", "W/(m·K)")),
    "current": ("conductivity", Observable("Conductivity", "S/m")),
}


def examine_flux(sources: Sequence[Any], given: FluxOptions, largest: int) -> Examination:
    runs = [read_flux(each, given, largest) for each in sources]
    with known_so_far(runs[0].info):
        _check_replicas(runs)
        fluxes, notices = _components(runs)
    flux = replace(
        runs[0],
        values=np.concatenate(fluxes),
        volume=fmean(each.volume for each in runs),
        temperature=fmean(each.temperature for each in runs),
        averaged=all(each.averaged for each in runs),
    )
    system = UNIT_SYSTEMS[flux.units]
    name, label = _COEFFICIENTS[flux.kind]
    label = Observable(label.label, "reduced") if flux.units == "lj" else label
    factor = green_kubo_factor(flux.kind, system, flux.volume, flux.temperature)
    info = _pooled_info(runs, flux).adding(notices=[*notices, *doubts(flux, factor, label)])

    tallies = []
    for values in fluxes:
        correlator = Correlator(
            values.shape[1],
            1,
            batches=max(_BATCHES // len(fluxes) // 2 * 2, 16),
            length=len(values),
        )
        correlator.add(np.ascontiguousarray(values[..., None] * flux.dt))
        tallies.append(correlator.tally())
    identity = Identity.of_flux(name, label, system.units)
    motion = Motion(identity, Tally.side_by_side(tallies).times(factor), flux.dt)
    facts = Facts(
        model=None,
        parameters=info.description,
        seed=None,
        samples=len(flux.values),
        tau0=flux.dt,
        units=system.units,
        particles=0,
        labels={name: label},
        warnings=info.warnings,
    )

    return Examination(
        Analysis(facts, {name: motion}, [IN_DOUBT] * info.in_doubt),
        info,
        sources=tuple(each.info for each in runs),
    )


def _check_replicas(runs: Sequence[Flux]) -> None:
    if len({(each.kind, each.units, each.values.shape[1]) for each in runs}) > 1:
        raise InputError("The files differ in their columns or units. Give them one at a time.")
    for name, share in {"dt": 0.01, **TOLERANCES}.items():
        values = [getattr(each, name) for each in runs]
        if not math.isclose(min(values), max(values), rel_tol=share):
            raise InputError(
                f"The files differ in their {name.replace('dt', 'time between rows')}, from "
                f"{min(values):g} to {max(values):g}. Give them one at a time."
            )
    if len({each.values[:64].tobytes() for each in runs}) < len(runs):
        raise InputError("The same run is given twice, which would make its error too small.")


def _components(runs: Sequence[Flux]) -> tuple[list[Array], list[str]]:
    """Those of each run that are averaged over, and any notices."""
    fluxes = [each.values for each in runs]
    if runs[0].kind == "heat" and fluxes[0].shape[1] > 3:
        fluxes = without_mass_fluxes(fluxes)
    varies = np.ptp(np.concatenate(fluxes), axis=0) > 0
    if not varies.any():
        raise InputError(Notice("These columns never change.", "Choose others.", "columns"))
    notice = "Components that never change, as in two dimensions, are left out."
    return [each[:, varies] for each in fluxes], [notice] * (not varies.all())


def _pooled_info(runs: Sequence[Flux], flux: Flux) -> SourceInfo:
    info = flux.info.adding(notices=(notice for each in runs for notice in each.info.notices))
    if len(runs) == 1:
        return info
    rows = " + ".join(str(each.info.description["rows"]) for each in runs)
    means = {"volume": flux.volume, "temperature": flux.temperature}
    return info.adding({"rows": rows, **means, "replicas": len(runs)})
