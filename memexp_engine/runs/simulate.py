"""Runs that the caller waits for."""

from collections.abc import Callable
from dataclasses import replace

from ..models.contract import Model
from ..results.result import Result
from .finish import shortfall
from .pool import Pool
from .run import Run
from .setup import Goal, Setup, parse_threads


def simulate(
    model: str | type[Model],
    *,
    preset: str | None = None,
    seconds: float | None = None,
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    tau0: float | None = None,
    threads: int | None = None,
    **parameters: float | str,
) -> Result:
    """Simulate `model`, a name or a class, and expand its diffusion coefficients.

    Give one of `seconds` (of sampling; 10 by default), `samples` (intervals of `tau0` over all
    replicas) and `precision` (the relative error of D_T and D_cm). `parameters` override the
    `preset`. The same `seed` and `samples` give the same numbers on any number of `threads`.

    Raises InputError, a ValueError, for bad input.
    """
    setup = Setup.of(model, parameters, preset=preset, tau0=tau0, seed=seed)
    run = Run(setup, Goal.of(seconds, samples, precision), Pool(parse_threads(threads)))
    complete(run)
    return final_result(run)


def complete(run: Run, watch: Callable[[Run], None] = lambda run: None) -> None:
    """Start `run` and wait for its end, calling `watch` now and then. Ctrl-C pauses it."""
    run.start()
    try:
        while not run.stopped.wait(0.5):
            watch(run)
    finally:
        run.pause()


def final_result(run: Run) -> Result:
    """The newest result, with a warning if it falls short of the goal."""
    if run.error:
        raise run.error
    assert run.snapshot is not None
    result, precision = run.snapshot.analysis.result, run.goal.precision
    if precision and shortfall(result, run.setup.model, precision) > 1:
        missed = f"The run stopped before it reached the precision {precision:g}."
        return replace(result, warnings=(*result.warnings, missed))
    return result
