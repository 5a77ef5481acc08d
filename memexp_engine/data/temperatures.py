"""Files at several temperatures, as a sweep with an Arrhenius fit."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

from ..analysis.derived.arrhenius import CONDUCTIVITIES, Arrhenius, fit_arrhenius
from ..errors import InputError, Notice, listed_briefly
from ..readers.info import SourceInfo
from ..readers.options import AnalysisOptions
from ..readers.registry import Progress
from ..results.channel import Channel
from ..results.result import Result
from ..results.sweep import Sweep
from ..results.values import Estimate, Observable
from ..units import BOLTZMANN
from .examination import Examination
from .replicas import part_of

_ROOM = 300.0  # K
_FITTED = {  # by channel, the names of the barrier, the extrapolated value and the prefactor
    "tracer": ("activation_energy", "D_extrapolated", "D_prefactor"),
    "conductivity": (
        "conductivity_activation_energy",
        "conductivity_extrapolated",
        "conductivity_prefactor",
    ),
}
_NEGATIVE = "The activation energy is negative. Does each file have its own temperature?"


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
    temperatures, points = sorted(set(options.temperature)), list[Result]()
    infos, first = dict[int, SourceInfo](), None
    for done, kelvin in enumerate(temperatures):
        places = [at for at, each in enumerate(options.temperature) if each == kelvin]
        part = part_of(progress, done / len(temperatures), 1 / len(temperatures))
        own = replace(options, temperature=(kelvin,), extrapolate=None)
        examined = examine([sources[at] for at in places], own, part)
        points.append(cast(Result, examined.result))
        infos |= dict(zip(places, examined.sources, strict=True))
        _check_clocks(options, first := first or examined, examined)

    fit, labels, warnings = {}, {"temperature": Observable("Temperature T", "K")}, list[str]()
    for name in (each for each in _FITTED if points[0].channel(each)):
        channels = [cast(Channel, each.channel(name)) for each in points]
        values = [each.headline for each in channels]
        line = fit_arrhenius(temperatures, values, fewest=2, times_T=name in CONDUCTIVITIES)
        warnings += _doubts(line, temperatures, channels)
        if line is None:
            continue
        for key, (label, value) in _numbers(name, line, channels[0].unit, options).items():
            labels[key], fit[key] = label, value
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
        fit=fit,
        fit_converged=not warnings,
        warnings=tuple(dict.fromkeys(warnings)),
    )
    assert first
    return Examination(sweep, first.info, sources=tuple(infos[at] for at in sorted(infos)))


def _doubts(
    line: Arrhenius | None, temperatures: Sequence[float], channels: Sequence[Channel]
) -> Iterator[str]:
    """Why the fit to these channels may not be quoted."""
    name = channels[0].symbol
    if line is None:
        yield f"A fit of {name} needs a positive value at two temperatures."
    elif line.barrier.value < 0:
        yield _NEGATIVE
    elif not line.straight:
        yield f"The points of {name} bend, so its activation energy is only a mean."
    causes: dict[str, list[str]] = {}
    for kelvin, channel in zip(temperatures, channels, strict=True):
        if not channel.converged:
            causes.setdefault(channel.message, []).append(f"{kelvin:g}")
    for cause, where in causes.items():
        yield f"At {listed_briefly(where)} K, {name} has not converged. {cause}"


def _numbers(
    name: str, line: Arrhenius, unit: str, options: AnalysisOptions
) -> dict[str, tuple[Observable, Estimate]]:
    target, (energy, extrapolated, prefactor) = options.extrapolate or _ROOM, _FITTED[name]
    of_what, symbol = (" of σT", "σ") if line.times_T else ("", "D_T")
    return {
        energy: (
            Observable(f"Activation energy{of_what}", "eV"),
            line.barrier * Estimate(BOLTZMANN / 1000, 0),
        ),
        extrapolated: (
            Observable(f"{symbol} at {target:g} K, if the barrier stays the same", unit),
            line.estimate(target),
        ),
        prefactor: (
            Observable(f"Prefactor{of_what}", unit + " · K" * line.times_T),
            line.prefactor,
        ),
    }


def _check_clocks(options: AnalysisOptions, first: Examination, other: Examination) -> None:
    """A D per frame, or from one given time of a frame, compares only files with like frames."""
    a, b = (cast(Result, each.result) for each in (first, other))
    names = " and ".join(str(each.parameters.get("file", "another source")) for each in (a, b))
    if (a.units, a.main.directions) != (b.units, b.main.directions):
        raise InputError(
            f"{names} differ in their units or axes, so they cannot be fitted together."
        )
    if options.timestep or (first.info.interval and other.info.interval and not options.dt):
        return
    for name in "steps_per_interval", "interval":
        own = getattr(first.info, name), getattr(other.info, name)
        if all(own) and not math.isclose(*own, rel_tol=0.01):
            cause = (
                f"The frames of {names} are {own[0]:g} and {own[1]:g} apart by their own clocks."
            )
            if name == "interval":
                raise InputError(Notice(cause, "Leave the time of a frame out.", "dt", [None]))
            raise InputError(Notice(cause, "Give the time of an MD step.", "timestep"))
