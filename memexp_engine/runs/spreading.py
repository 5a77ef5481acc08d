"""Spreads many coverage steps in the worker pool, and averages their profiles."""

import secrets
import threading
import time
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from ..analysis import quantities
from ..analysis.matano import Spreading, boltzmann_matano
from ..analysis.result import Profile
from ..analysis.series import jackknife, jackknife_means
from ..analysis.sweep import Sweep
from ..errors import InputError, SimulationError, quoted
from ..kernels.jit import Array
from ..models import MODELS, find_model
from ..models.lattice import LatticeModel
from ..models.spreading import START, Band, fold, period
from ..parameters import parse_number
from .pool import Pool, Task, finish
from .setup import REPLICAS, SECONDS, SEED, Goal, parse_threads
from .sweeps.batch import sweep
from .sweeps.plan import Plan

SIZE, FRAMES = 160, 20
_FEWEST = 4
_MOST_ATTEMPTS = 3e8  # for one band
_ESCAPED = 0.045
"""A band runs until this share of the lattice's half width has crossed its first edge."""


def lattice_models() -> dict[str, type[LatticeModel]]:
    return {key: model for key, model in MODELS.items() if issubclass(model, LatticeModel)}


def parse_window(window: object) -> tuple[float, float] | None:
    if window is None or window == "":
        return None
    ends = window.split(":") if isinstance(window, str) else np.ravel(np.array(window, object))
    if len(ends) != 2:
        raise InputError(f"Give the window as start:stop in MCS, not {quoted(window)}.")
    first, last = sorted(parse_number("Each end of the window", end, (0, 1e9)) for end in ends)
    return first, last


class Spreader:
    """A job for the pool. Band i has the stream (seed, i), so the order of work does not matter."""

    share = 1.0

    def __init__(
        self,
        model: str,
        values: Mapping[str, object],
        start: object,
        seed: object,
        preset: str | None = None,
    ) -> None:
        find_model(model)
        if model not in lattice_models():
            raise InputError(f"Spreading needs a lattice model: {', '.join(lattice_models())}.")
        kind = lattice_models()[model]
        if "coverage" in values:
            raise InputError("The start sets the coverage of a spreading band: leave coverage out.")
        chosen = {"size": SIZE, **kind.preset(preset), **values}
        impurities = float(kind.parse("impurities", chosen.get("impurities", 0)))
        self.model = kind(**{**chosen, "coverage": (1 - impurities) / 2})
        self.start, self.seed = (
            START.parse(start),
            secrets.randbits(31) if seed is None else int(SEED.parse(seed)),
        )
        self._period = period(self.model, self.start)
        if self.model.size % (4 * self._period) or self.model.size < 32 or impurities > 0.5:
            raise InputError(
                f"Spreading needs impurities up to 0.5, "
                f"and a size from 32 up that is a multiple of {4 * self._period}."
            )
        self.full = (1 - impurities) / (1 if self.start == "full" else 2)
        self.wanted: float = np.inf
        self.active, self.done = True, 0
        self.error: SimulationError | None = None
        self.film: list[Array] = []  # the first band, frame by frame

        self._lock = threading.Lock()
        self._step, self.started = 0, 0
        self._waiting: list[Iterator[None]] = [self._choose_step()]
        self._sums = np.zeros((REPLICAS, FRAMES, self.model.size), np.int64)
        self._counts = np.zeros(REPLICAS, np.int64)

    def claim(self) -> Task | None:
        with self._lock:
            if not self._waiting and self._step and self.started < self.wanted:
                self._waiting.append(self._spread(self.started))
                self.started += 1
            return partial(self._work, self._waiting.pop()) if self._waiting else None

    def _work(self, steps: Iterator[None]) -> None:
        try:
            next(steps)
            self._waiting.append(steps)
        except StopIteration:
            self.active &= self.done < self.wanted
        except Exception as error:
            self.error, self.active = SimulationError(f"The simulation failed: {error!r}"), False

    def _band(self, *key: int) -> Band:
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))
        return Band(self.model, self.start, rng)

    def _choose_step(self) -> Iterator[None]:
        """A trial band finds how long the profile takes to grow wide without reaching the ends."""
        band, mcs, half = self._band(), 0, self.model.size // 2
        while mcs * self.model.particles < _MOST_ATTEMPTS:
            yield from band.advance(more := FRAMES + mcs // 8)
            mcs += more
            profile = fold(band.occupied().sum(axis=1, dtype=int), self._period) / self.full
            if profile[half // 2 :].sum() > _ESCAPED * half or profile[-3:].mean() > 0.01:
                break
        self._step = mcs // FRAMES

    def _spread(self, index: int) -> Iterator[None]:
        band, columns = self._band(index), []
        for _ in range(FRAMES):
            yield from band.advance(self._step)
            occupied = band.occupied()
            columns.append(occupied.sum(axis=1, dtype=int))
            if index == 0:
                self.film.append(occupied)
        with self._lock:
            self._sums[index % REPLICAS] += columns
            self._counts[index % REPLICAS] += 1
            self.done += 1

    def equilibrium_axes(self) -> tuple[dict[str, list[float]], dict]:
        """A sweep over coverage, at the model's usual size, to compare with."""
        values = {
            name: each
            for name, each in self.model.values.items()
            if name not in ("coverage", "size")
        }
        if type(self.model).declared()["size"].default % self.model.period:
            values["size"] = 4 * self.model.period
        return {
            "coverage": [round(self.full * share, 3) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
        }, values

    def equilibrium_plan(self, goal: Goal) -> Plan:
        return Plan.of(self.model.key, *self.equilibrium_axes(), goal, seed=self.seed)

    def result(
        self, window: tuple[float, float] | None = None, equilibrium: Sweep | None = None
    ) -> Spreading | None:
        with self._lock:
            counts, sums = self._counts[self._counts > 0], self._sums[self._counts > 0]
        if len(counts) < _FEWEST:
            return None
        groups = fold(sums / counts[:, None, None], self._period)
        times = self._step * np.arange(1.0, FRAMES + 1)
        first, last = window or (times[FRAMES // 2 - 1], times[-1])
        inside = (times >= first) & (times <= last)
        if not inside.any():
            raise InputError(
                f"No profile lies in the window: "
                f"they are {times[0]:g} MCS apart, up to {times[-1]:g}."
            )
        D_C, warnings = boltzmann_matano(groups[:, inside], times[inside], self.full, self._period)
        x = np.arange(groups.shape[2]) + 0.5 - groups.shape[2] / 2
        means, errors = jackknife(jackknife_means(groups))
        return Spreading(
            model=self.model.key,
            parameters={
                name: value for name, value in self.model.values.items() if name != "coverage"
            },
            start=self.start,
            seed=self.seed,
            samples=int(counts.sum()),
            units=self.model.units,
            times=tuple(times.tolist()),
            profiles=tuple(
                Profile(x, *pair, np.empty(0)) for pair in zip(means, errors, strict=True)
            ),
            window=(float(times[inside][0]), float(times[inside][-1])),
            D_C=D_C,
            equilibrium=self._equilibrium(equilibrium) if equilibrium else None,
            warnings=tuple(warnings),
        )

    def _equilibrium(self, points: Sweep) -> Profile:
        readings = (
            (each, *quantities.read(each, "D_C", "x" if self.model.anisotropic else None))
            for each in points.points
        )
        rows = [
            (each.parameters["coverage"], D.value, D.error)
            for each, D, converged in readings
            if D and converged
        ]
        x, y, error = np.array(rows, float).reshape(-1, 3).T
        return Profile(x, y, error, np.empty(0))


def spread(
    model: str,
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
            job.wanted = min(job.wanted, max(job.started + 1, _FEWEST))

    finish(job, Pool(parse_threads(threads)), stop_in_time)
    job.result(times)  # refuses a bad window before the equilibrium runs
    axes, values = job.equilibrium_axes()
    length = {"seconds": limit / 5} if samples is None else {"samples": 50_000}
    found = job.result(
        times, sweep(model, axes, seed=job.seed, threads=threads, **length, **values)
    )
    assert found is not None
    return found
