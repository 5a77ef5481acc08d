"""Files at several temperatures, as a sweep with an Arrhenius fit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, cast

from ..analysis.derived.arrhenius import fit_arrhenius
from ..errors import InputError, Notice
from ..readers.options import AnalysisOptions
from ..readers.registry import Progress
from ..results.result import Result
from ..results.sweep import Sweep
from ..results.values import Estimate, Label
from ..units import BOLTZMANN
from .examination import Examination
from .replicas import part_of

_ROOM = 300.0  # K


def over_temperatures(
    sources: Sequence[Any],
    options: AnalysisOptions,
    progress: Progress,
    examine: Callable[[list[Any], AnalysisOptions, Progress], Examination],
) -> Examination:
    """Files at the same temperature are replicas. The `info` is that of the coldest."""
    if len(sources) != len(options.temperature):
        cause = f"There are {len(options.temperature)} temperatures for {len(sources)} files."
        raise InputError(Notice(cause, "Give one for all, or one for each.", "temperature"))
    temperatures, points, infos = sorted(set(options.temperature)), [], []
    for done, kelvin in enumerate(temperatures):
        own = [each for each, at in zip(sources, options.temperature, strict=True) if at == kelvin]
        part = part_of(progress, done / len(temperatures), 1 / len(temperatures))
        examined = examine(own, replace(options, temperature=(kelvin,), extrapolate=None), part)
        points.append(cast(Result, examined.result))
        infos.append(examined.info)
    if len({each.units for each in points}) > 1:
        raise InputError("The files are in different units, so their D cannot be fitted together.")

    target, tracers = options.extrapolate or _ROOM, [each.main for each in points]
    fit = fit_arrhenius(temperatures, [each.headline for each in tracers], fewest=2)
    found = (
        {}
        if fit is None
        else {
            "activation_energy": fit.barrier * Estimate(BOLTZMANN / 1000, 0),
            "D_extrapolated": fit.estimate(target),
        }
    )
    labels = {
        "temperature": Label("Temperature T", "K"),
        "activation_energy": Label("Activation energy", "eV"),
        "D_extrapolated": Label(
            f"D_T at {target:g} K, if the barrier stays the same", tracers[0].unit
        ),
    }
    sweep = Sweep(
        model="files",
        title="Files at several temperatures",
        axes={"temperature": tuple(temperatures)},
        parameters={},
        seed=0,
        tau0=None,
        goal={},
        points=tuple(points),
        labels=labels,
        fit=found,
        fit_converged=bool(fit and fit.straight and all(each.quotable for each in tracers)),
    )
    return Examination(sweep, infos[0])
