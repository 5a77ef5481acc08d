"""Runs that the caller waits for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..results.result import Result
from ..results.windows import Windows, WindowsLike, check_windows, parse_windows
from .finish import missed, shortfall
from .own_models import Source, load_model, opened
from .pool import Pool
from .run import Run
from .setup import Goal, Setup, parse_threads


def simulate(
    model: Source,
    *,
    preset: str | None = None,
    seconds: float | None = None,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    tau0: float | None = None,
    threads: int | None = None,
    fit_window: WindowsLike | None = None,
    **parameters: float | str,
) -> Result:
    """Simulate `model` and expand its diffusion coefficients.

    It is a name, a class, or the path of a lattice file or a Python file. A result, or the path of
    a saved one, is repeated, with any changes that the other arguments make.

    Give one of `seconds` (of sampling; 10 by default), `samples` (intervals of `tau0` over all
    replicas) and `precision` (the relative error of D_T and D_cm). `parameters` override the
    `preset`. The same `seed` and `samples` give the same numbers on any number of `threads`.

    `fit_window` is a pair of times for the tracer's power law, or a mapping of pairs by channel.
    Raises InputError, a ValueError, for bad input.
    """
    options: dict[str, Any] = {"seconds": seconds, "samples": samples, "precision": precision}
    options |= {"seed": seed, "tau0": tau0, "threads": threads, "fit_window": fit_window}
    simulation = Simulation(model, parameters, preset=preset, **options)
    simulation.run()
    return simulation.result


class Simulation:
    """A run under way. The keywords are those of `simulate`, and may be text."""

    def __init__(
        self,
        source: Source,
        values: Mapping[str, object],
        *,
        preset: str | None,
        seconds: object,
        samples: object,
        precision: object,
        seed: object,
        tau0: object,
        threads: object,
        fit_window: object,
    ) -> None:
        if isinstance(saved := opened(source), Result):
            if not (values or preset):
                tau0 = saved.tau0 if tau0 is None else tau0
                fit_window = saved.fit_windows if fit_window is None else fit_window
            values = {**({} if preset else saved.parameters), **values}
            seed = saved.seed if seed is None else seed
            samples = saved.samples if (seconds, samples, precision) == (None,) * 3 else samples
        setup = Setup.of(load_model(saved), values, preset=preset, tau0=tau0, seed=seed)
        self._windows = parse_windows(fit_window)
        check_windows(self._windows, setup.directions)
        self._run = Run(setup, Goal.of(seconds, samples, precision), Pool(parse_threads(threads)))

    def run(self, progress: Callable[[float, str], None] = lambda share, phase: None) -> None:
        complete(self._run, lambda run: progress(run.progress(), run.phase))

    @property
    def has_result(self) -> bool:
        return self._run.snapshot is not None

    @property
    def result(self) -> Result:
        return final_result(self._run, self._windows)


def complete(run: Run, watch: Callable[[Run], None] = lambda run: None) -> None:
    """Start `run` and wait for its end, calling `watch` now and then. Ctrl-C pauses it."""
    run.start()
    try:
        while not run.stopped.wait(0.5):
            watch(run)
    finally:
        run.pause()


def final_result(run: Run, windows: Windows | None = None) -> Result:
    """The newest result, with a warning if it falls short of the goal."""
    if run.error:
        raise run.error
    assert run.snapshot is not None
    result, precision = run.snapshot.analysis.fitted_in(windows or {}).result, run.goal.precision
    if precision and shortfall(result, run.setup.model, precision, run.goal.quantity) > 1:
        return replace(result, warnings=(*result.warnings, missed(run.goal)))
    return result
