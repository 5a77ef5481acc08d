"""D_C(θ) from spreading bands, beside its equilibrium values."""

import time
from typing import Any

import numpy as np

from ..analysis.derived.matano import boltzmann_matano
from ..analysis.estimators.series import jackknife, jackknife_means
from ..errors import InputError, quoted
from ..models.contract import Model
from ..parameters import parse_number
from ..results.spreading import Spreading
from ..results.sweep import Sweep
from ..results.values import Profile
from .bands import FRAMES, Spreader
from .pool import Pool
from .setup import SECONDS, parse_threads
from .sweeps.batch import sweep

_FEWEST = 4  # bands
_BINNING = 0.15  # by which a mean over a bin of θ may differ from the value at its centre


def spread(
    model: str | type[Model],
    *,
    start: str = "full",
    window: tuple[float, float] | str | None = None,
    preset: str | None = None,
    seconds: float | None = None,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **parameters: float | str,
) -> Spreading:
    """Let a coverage step spread, and find D_C(θ) by Boltzmann–Matano and in equilibrium.

    `start` is full, rows-along or rows-across. `window` is a range of times in MCS, by default
    the later half. Give `seconds` (10 by default; the equilibrium runs take as long again) or
    `samples`, the number of bands.
    """
    if seconds is not None and samples is not None:
        raise InputError("Give only one of seconds and samples.")
    job, times = Spreader(model, parameters, start, seed, preset), parse_window(window)
    limit = SECONDS.parse(SECONDS.default if seconds is None else seconds)
    if samples is not None:
        job.wanted = parse_number("samples", samples, (_FEWEST, 10**7), whole=True)
    deadline = time.monotonic() + limit

    def stop_in_time() -> None:
        if samples is None and time.monotonic() > deadline:
            job.wind_down(_FEWEST)

    job.complete(Pool(parse_threads(threads)), stop_in_time)
    conclude(job, times)  # refuses a bad window before the equilibrium runs
    axes, values = equilibrium_states(job)
    length: dict[str, Any] = {"seconds": limit / 5} if samples is None else {"samples": 50_000}
    equilibrium = sweep(model, axes, seed=job.seed, threads=threads, **length, **values)
    found = conclude(job, times, equilibrium)
    assert found is not None
    return found


def parse_window(window: object) -> tuple[float, float] | None:
    if window is None or window == "":
        return None
    ends = window.split(":") if isinstance(window, str) else np.ravel(np.array(window, object))
    if len(ends) != 2:
        raise InputError(f"Give the window as start:stop in MCS, not {quoted(window)}.")
    first, last = sorted(parse_number("Each end of the window", end, (0, 1e9)) for end in ends)
    return first, last


def equilibrium_states(job: Spreader) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The axis and the fixed values of a sweep to compare with, at the model's usual size."""
    model = job.model
    values = {name: each for name, each in model.values.items() if name not in ("coverage", "size")}
    if model.declared()["size"].default % model.period:
        values["size"] = 4 * model.period
    return {"coverage": [round(job.full * share, 3) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]}, values


def conclude(
    job: Spreader, window: tuple[float, float] | None, equilibrium: Sweep | None = None
) -> Spreading | None:
    """From the bands that are done, if they are enough."""
    (groups, bands), times, model = job.profiles(), job.times, job.model
    if len(groups) < _FEWEST:
        return None
    first, last = window or (times[FRAMES // 2 - 1], times[-1])
    inside = (times >= first) & (times <= last)
    if not inside.any():
        raise InputError(
            f"No profile lies in the window: they are {times[0]:g} MCS apart, up to {times[-1]:g}."
        )
    D_C, warnings = boltzmann_matano(groups[:, inside], times[inside], job.full, job.period)
    x = np.arange(groups.shape[2]) + 0.5 - groups.shape[2] / 2
    settled = _converged(equilibrium, "x" if model.anisotropic else None) if equilibrium else None
    if settled:
        warnings += _disagreement(D_C, settled)
    means, errors = jackknife(jackknife_means(groups))
    return Spreading(
        model=model.key,
        parameters={name: value for name, value in model.values.items() if name != "coverage"},
        start=job.start,
        seed=job.seed,
        samples=bands,
        units=model.units,
        times=tuple(times.tolist()),
        profiles=tuple(Profile(x, *pair, np.empty(0)) for pair in zip(means, errors, strict=True)),
        window=(float(times[inside][0]), float(times[inside][-1])),
        D_C=D_C,
        equilibrium=settled,
        warnings=tuple(warnings),
    )


def _disagreement(D_C: Profile, equilibrium: Profile) -> list[str]:
    y, error = (np.interp(equilibrium.x, D_C.x, each) for each in (D_C.y, D_C.error))
    allowed = 4 * np.hypot(error, equilibrium.error) + _BINNING * equilibrium.y
    if not (apart := equilibrium.x[np.abs(y - equilibrium.y) > allowed]).size:
        return []
    return [
        f"At θ = {', '.join(map('{:g}'.format, apart))} the profiles and equilibrium disagree. "
        "The profiles' D_C is then only an effective value, for this start and time window."
    ]


def _converged(equilibrium: Sweep, axis: str | None) -> Profile:
    readings = ((each, *each.read("D_C", axis)) for each in equilibrium.points)
    rows = [
        (each.parameters["coverage"], D.value, D.error)
        for each, D, converged in readings
        if D and converged
    ]
    x, y, error = np.array(rows, float).reshape(-1, 3).T
    return Profile(x, y, error, np.empty(0))
