"""D_C(θ) from spreading bands, beside its equilibrium values."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..analysis.derived import fick
from ..analysis.derived.matano import AT_THE_ENDS, boltzmann_matano
from ..analysis.estimators.series import jackknife, jackknife_means
from ..errors import InputError, quoted
from ..kernels.jit import Array
from ..models.contract import Model
from ..models.lattice.band import Substrate
from ..parameters import parse_number
from ..results.spreading import Spreading
from ..results.sweep import Sweep
from ..results.values import Estimate, Profile
from .bands import FRAMES, Spreader
from .own_models import Source, load_model
from .pool import Pool
from .setup import SECONDS, parse_threads
from .sweeps.batch import sweep

_FEWEST = 4  # bands
_BINNING = 0.15  # by which a mean over a bin of θ may differ from the value at its centre


def spread(
    model: Source,
    *,
    start: str = "full",
    window: tuple[float, float] | str | None = None,
    preset: str | None = None,
    seconds: float | None = None,
    samples: int | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **parameters: float | str,
) -> Spreading:
    """Let a coverage step or a line spread, and find D_C(θ) from its profile and in equilibrium.

    `model` is a lattice model, or a lattice file with one mobile species. `start` is full, line,
    rows-along or rows-across. `window` is a range of times, by default the later half. Give
    `seconds` (10 by default; the equilibrium runs take as long again) or `samples`, the number
    of bands.
    """
    if seconds is not None and samples is not None:
        raise InputError("Give only one of seconds and samples.")
    job, times = Spreader(load_model(model), parameters, start, seed, preset), parse_window(window)
    limit = SECONDS.parse(SECONDS.default if seconds is None else seconds)
    length: dict[str, Any] = {"seconds": limit / 5}
    if samples is not None:
        job.wanted, lengths = parse_samples(samples, 10**7)
        length = {"samples": ",".join(lengths) or job.substrate.equilibrium_samples}
    deadline = time.monotonic() + limit

    def stop_in_time() -> None:
        if samples is None and time.monotonic() > deadline:
            job.wind_down(_FEWEST)

    job.complete(Pool(parse_threads(threads)), stop_in_time)
    conclude(job, times)  # refuses a bad window before the equilibrium runs
    uniform, axes, values = equilibrium_states(job.substrate)
    equilibrium = sweep(uniform, axes, seed=job.seed, threads=threads, **length, **values)
    found = conclude(job, times, equilibrium)
    assert found is not None
    return found


def parse_window(window: object) -> tuple[float, float] | None:
    if window is None or window == "":
        return None
    ends = window.split(":") if isinstance(window, str) else np.ravel(np.array(window, object))
    if len(ends) != 2:
        raise InputError(f"Give the window as start:stop, not {quoted(window)}.")
    first, last = sorted(parse_number("Each end of the window", end, (0, 1e300)) for end in ends)
    return first, last


def parse_samples(samples: object, most: int) -> tuple[int, list[str]]:
    """The number of bands, and any samples of the equilibrium runs that follow it after commas."""
    count, *lengths = samples.split(",") if isinstance(samples, str) else [samples]
    return parse_number("samples", count, (_FEWEST, most), whole=True), list(map(str, lengths))


def equilibrium_states(
    substrate: Substrate,
) -> tuple[type[Model], dict[str, list[float]], dict[str, Any]]:
    """The model, the axis and the fixed values of a sweep to compare with."""
    model, values = substrate.uniform()
    shares = (0.03,) if substrate.start == "line" else (0.1, 0.3, 0.5, 0.7, 0.9)
    coverages = [round(substrate.full * share, 3) for share in shares]
    return model, {substrate.coverage_name: coverages}, values


def conclude(
    job: Spreader, window: tuple[float, float] | None, equilibrium: Sweep | None = None
) -> Spreading | None:
    """From the bands that are done, if they are enough."""
    (groups, bands), times, substrate = job.profiles(), job.times, job.substrate
    if len(groups) < _FEWEST:
        return None
    model, x = substrate.model, substrate.places * substrate.spacing
    first, last = window or (times[FRAMES // 2 - 1], times[-1])
    inside = np.flatnonzero((times >= first) & (times <= last))
    if not inside.size:
        raise InputError(
            f"No profile lies in the window: they are {times[0]:g} {model.units.time} apart, "
            f"up to {times[-1]:g}."
        )
    analyse = _of_a_line if substrate.start == "line" else _of_a_step
    D, D_C, solution, warnings = analyse(substrate, groups, times, inside)
    if D.value * times[inside[-1]] < substrate.spacing**2:
        warnings.append(
            "The profile is only a cell or two wide, which is too narrow to give D_C: choose a "
            "later window, or a state in which the particles get further."
        )
    settled = _converged(equilibrium, substrate) if equilibrium else None
    if settled and substrate.direction in "xyz":
        warnings += _disagreement(D_C, settled)
    elif settled:
        warnings.append(
            f"The band spreads along {substrate.direction}, and the equilibrium values are means "
            "over all directions. They agree only if the lattice is isotropic."
        )
    means, errors = jackknife(jackknife_means(groups))
    references = (solution(x, each, D.value) if D.value > 0 else np.empty(0) for each in times)
    return Spreading(
        model=model.key,
        parameters=substrate.values,
        start=substrate.start,
        seed=job.seed,
        samples=bands,
        units=model.units,
        times=tuple(times.tolist()),
        profiles=tuple(Profile(x, *each) for each in zip(means, errors, references, strict=True)),
        window=(float(times[inside[0]]), float(times[inside[-1]])),
        D_C=D_C,
        equilibrium=settled,
        warnings=tuple(warnings),
        D=D,
        direction=substrate.direction,
        lattice_file=model.lattice_file,
        equilibrium_samples=equilibrium.samples_text if equilibrium else "",
    )


_Findings = tuple[Estimate, Profile, Callable[[Array, float, float], Array], list[str]]
"""D, D_C(θ), the solution of Fick's law for (x, t, D), and warnings."""


def _two_or_more(frames: Array) -> Array:
    """A growth needs two times, so a single one gets its neighbour."""
    return frames if len(frames) > 1 else max(frames[0], 1) + np.array([-1, 0])


def _of_a_step(substrate: Substrate, groups: Array, times: Array, inside: Array) -> _Findings:
    spacing, frames = substrate.spacing, _two_or_more(inside)
    D = fick.step_diffusivity(groups[:, frames], substrate.places * spacing, times[frames])
    D_C, warnings = boltzmann_matano(
        groups[:, inside], times[inside], substrate.full, substrate.period
    )
    D_C = replace(D_C, y=D_C.y * spacing**2, error=D_C.error * spacing**2)
    return D, D_C, partial(fick.error_function, height=substrate.full), warnings


def _of_a_line(substrate: Substrate, groups: Array, times: Array, inside: Array) -> _Findings:
    """Its one D_C stands at the coverage that its particles have around them."""
    x, frames, warnings = substrate.places * substrate.spacing, _two_or_more(inside), []
    D = fick.line_diffusivity(groups[:, frames], x, times[frames])
    whole = groups[:, frames].mean(axis=0)
    if whole[-1, np.abs(x) > 0.9 * x[-1]].sum() > 0.003 * whole[-1].sum():
        warnings.append(AT_THE_ENDS)
    if len(frames) > 3:
        early, late = (
            fick.line_diffusivity(groups[:, half], x, times[half])
            for half in np.array_split(frames, 2)
        )
        if abs(late.value - early.value) > max(
            4 * np.hypot(late.error, early.error), 0.1 * D.value
        ):
            warnings.append(
                "⟨x²⟩ does not grow evenly within the window: D is still changing with time, and "
                "need not match its equilibrium value."
            )
    coverage = (whole**2).sum() / whole.sum()
    D_C = Profile(np.array([coverage]), np.array([D.value]), np.array([D.error]), np.empty(0))
    amount = whole[0].sum() * substrate.spacing
    return D, D_C, partial(fick.gaussian, amount=amount), warnings


def _disagreement(D_C: Profile, equilibrium: Profile) -> list[str]:
    y, error = (np.interp(equilibrium.x, D_C.x, each) for each in (D_C.y, D_C.error))
    allowed = 4 * np.hypot(error, equilibrium.error) + _BINNING * equilibrium.y
    if not (apart := equilibrium.x[np.abs(y - equilibrium.y) > allowed]).size:
        return []
    return [
        f"At θ = {', '.join(map('{:g}'.format, apart))} the profiles and equilibrium disagree. "
        "The profiles' D_C is then only an effective value, for this start and time window."
    ]


def _converged(equilibrium: Sweep, substrate: Substrate) -> Profile:
    readings = ((each, *each.read("D_C", substrate.axis)) for each in equilibrium.points)
    rows = [
        (each.parameters[substrate.coverage_name], D.value, D.error)
        for each, D, converged in readings
        if D and converged
    ]
    x, y, error = np.array(rows, float).reshape(-1, 3).T
    return Profile(x, y, error, np.empty(0))
