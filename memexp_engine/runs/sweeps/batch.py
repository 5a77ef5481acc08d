"""Sweeps that the caller waits for: point by point, here or on a cluster."""

import time
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Notice
from ...results.outputs import check_outputs, kind_of
from ...results.result import Result
from ...results.sweep import Sweep
from ..own_models import Source, input_files, load_model
from ..pool import Pool
from ..run import Run
from ..saved import load
from ..setup import SAMPLES, Goal, Setup, parse_threads
from ..simulate import complete, final_result
from .cluster import on_cluster
from .plan import Place, Plan
from .reweighted import Reweighter


def sweep(
    model: Source,
    axes: Mapping[str, Any],
    *,
    preset: str | None = None,
    seconds: float | None = None,
    samples: int | Sequence[int] | None = None,
    precision: float | None = None,
    seed: int | None = None,
    tau0: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    out: str | PathLike[str] | None = None,
    reweight: Mapping[str, float] | bool = False,
    force: bool | float = False,
    **parameters: float | str,
) -> Sweep:
    """Run `model` at every combination of the values of one or two parameters in `axes`.

    The options are those of `simulate`, for each point; `samples` may also list a number for each.
    `scheduler` is the address of a Dask scheduler. With `out`, finished points are saved as they
    come, and the same call resumes. Any other file there is replaced only with `force=True`.
    A point that fails is listed in `failures`, and the others go on.

    `reweight` adds D_T at all points from one ensemble of Langevin paths. These are simulated with
    the swept parameters at their defaults, or with the values that `reweight` gives.
    """
    if not isinstance(force, bool):  # the model's own parameter of that name
        parameters["force"], force = force, False
    options: dict[str, Any] = {"preset": preset, "tau0": tau0, "reweight": reweight, "seed": seed}
    options |= {"seconds": seconds, "samples": samples, "precision": precision}
    batch = Batch(model, axes, parameters, out=out, force=force, **options)
    try:
        return batch.run(threads, scheduler)
    finally:
        batch.save()


class Batch:
    """A sweep under way, and the file that it resumes from. The keywords are those of `sweep`."""

    def __init__(
        self,
        model: Source,
        axes: Mapping[str, Any],
        values: Mapping[str, Any],
        *,
        seconds: object,
        samples: Any,
        precision: object,
        out: str | PathLike[str] | None,
        force: bool,
        seed: object,
        **options: Any,
    ) -> None:
        check_outputs([(out, "sweep")], input_files(model), force=force)
        self._out, saved = out, None
        if out is not None and Path(out).is_file() and kind_of(out) == "sweep":
            with suppress(*[InputError] * force):
                saved = load(out)
        listed = "," in samples if isinstance(samples, str) else np.ndim(samples) > 0
        goal = Goal.of(seconds, SAMPLES.default if listed else samples, precision)
        seed = saved.seed if saved and seed is None else seed
        plan = Plan.of(
            load_model(model), axes, values, Goal() if listed else goal, seed=seed, **options
        )
        self.plan = plan.with_samples(samples) if listed else plan
        self._reweighter = Reweighter(self.plan) if self.plan.reference else None
        self._outcomes: dict[Place, Result | str] = {}
        if saved and self.plan.is_continued_by(saved):
            done = ((saved.place(point), point) for point in saved.points)
            self._outcomes |= {place: each for place, each in done if self.plan.has(place, each)}
        elif saved and not force:  # it may be the only copy of hours of work, and this a slip
            cause = f"{out} holds other results, which this sweep cannot resume."
            raise InputError(
                Notice(cause, "Choose another file, or force its replacement.", "force")
            )

    @property
    def sweep(self) -> Sweep:
        reweighted = self._reweighter.points if self._reweighter else ()
        return replace(self.plan.filled(self._outcomes), reweighted=reweighted)

    def run(
        self,
        threads: object,
        scheduler: str | None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> Sweep:
        setups, threads = self.plan.setups, parse_threads(threads)
        pending = {
            place: (setup, self.plan.goal_at(place))
            for place, setup in setups.items()
            if place not in self._outcomes
        }

        def report(share_of_point: float = 0.0) -> None:
            progress((len(self._outcomes) + share_of_point) / len(setups))

        if scheduler is None:
            outcomes = _here(pending, Pool(threads), report)
        else:
            outcomes = on_cluster(pending, scheduler, threads or 1)
        with closing(outcomes):
            for place, outcome in outcomes:
                self._outcomes[place] = outcome
                if self._out is not None:
                    with suppress(InputError):  # another program may hold it open for a while
                        self.sweep.save(self._out)
                report()
        if self._reweighter:
            self._reweighter.complete(Pool(threads))
        return self.sweep

    def save(self) -> None:
        """If the file cannot be replaced, the sweep goes beside it, and the error says so."""
        if self._out is None or not self._outcomes:
            return
        try:
            self.sweep.save(self._out)
        except InputError as error:
            spare = Path(self._out).with_stem(f"{Path(self._out).stem}-{int(time.time())}")
            try:
                self.sweep.save(spare)
            except InputError:
                raise error from None
            raise InputError(f"{error} The sweep was saved as {spare} instead.") from None


def _here(
    points: Mapping[Place, tuple[Setup, Goal]], pool: Pool, report: Callable[[float], None]
) -> Generator[tuple[Place, Result | str], None, None]:
    for place, (setup, goal) in points.items():
        run = Run(setup, goal, pool)
        complete(run, lambda run: report(run.progress() if run.phase == "sampling" else 0))
        yield place, str(run.error) if run.error else final_result(run)
