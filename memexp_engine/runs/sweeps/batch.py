"""Sweeps that the caller waits for: point by point, here or on a cluster."""

import time
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Notice
from ...parameters import unknown
from ...results.outputs import check_outputs, kind_of
from ...results.result import Result
from ...results.sweep import Sweep
from ..own_models import Source, input_files, load_model
from ..pool import Pool
from ..run import Run
from ..saved import load
from ..setup import REPLICAS, SAMPLES, Goal, Setup, parse_threads
from ..simulate import complete, final_result
from .checkpoint import Checkpoint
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
    quantity: str | None = None,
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

    `tau0` may be one of them, and so may the `size` of any lattice file.
    The options are those of `simulate`, for each point; `samples` may also list a number for each.
    `precision` applies to the `quantity`, which the sweep also draws, or else to D_T and D_cm.
    `scheduler` is the address of a Dask scheduler. With `out`, finished points are saved as they
    come, and the same call resumes. Any other file there is replaced only with `force=True`.
    A point that fails is listed in `failures`, and the others go on.

    `reweight` adds D_T at all points from one ensemble of Langevin paths. These are simulated with
    the swept parameters at their defaults, or with the values that `reweight` gives.
    """
    if not isinstance(force, bool):  # the model's own parameter of that name
        parameters["force"], force = force, False
    options: dict[str, Any] = {"preset": preset, "tau0": tau0, "reweight": reweight, "seed": seed}
    options |= {
        "seconds": seconds,
        "samples": samples,
        "precision": precision,
        "quantity": quantity,
    }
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
        quantity: str | None = None,
        **options: Any,
    ) -> None:
        check_outputs([(out, "sweep")], input_files(model), force=force)
        self._file, saved = None if out is None else Checkpoint(out), None
        if out is not None and Path(out).is_file() and kind_of(out) == "sweep":
            with suppress(*[InputError] * force):
                saved = load(out)
        listed = "," in samples if isinstance(samples, str) else np.ndim(samples) > 0
        goal = Goal.of(seconds, SAMPLES.default if listed else samples, precision)
        goal = replace(Goal() if listed else goal, quantity=quantity)
        seed = saved.seed if saved and seed is None else seed
        plan = Plan.of(load_model(model), axes, values, goal, seed=seed, **options)
        self.plan = plan.with_samples(samples) if listed else plan
        self._reweighter = Reweighter(self.plan) if self.plan.reference else None
        self._outcomes: dict[Place, Result | str] = {}
        if self._file and saved and self.plan.is_continued_by(saved):
            points = *saved.points, *self._file.journalled(self.plan.is_continued_by)
            done = ((saved.place(point), point) for point in points)
            self._outcomes |= {place: each for place, each in done if self.plan.has(place, each)}
        elif saved and not force:  # it may be the only copy of hours of work, and this a slip
            cause = f"{out} holds other results, which this sweep cannot resume."
            raise InputError(
                Notice(cause, "Choose another file, or force its replacement.", "force")
            )
        if quantity is not None:
            _check_quantity(quantity, next(iter(self.plan.setups.values())))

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
        saved = self._outcomes.items()
        done = {
            at for at, each in saved if isinstance(each, Result) and self.plan.is_done(at, each)
        }
        pending = {
            place: (setup, self.plan.goal_at(place))
            for place, setup in setups.items()
            if place not in done
        }

        def report(share_of_point: float = 0.0) -> None:
            progress((len(done) + share_of_point) / len(setups))

        if scheduler is None:
            outcomes = _here(pending, Pool(threads), report)
        else:
            outcomes = on_cluster(pending, scheduler, threads or 1)
        with closing(outcomes):
            for place, outcome in outcomes:
                self._outcomes[place] = outcome
                done.add(place)
                if self._file and isinstance(outcome, Result):
                    self._file.add(self.sweep, outcome)
                report()
        if self._reweighter:
            self._reweighter.complete(Pool(threads))
        return self.sweep

    def save(self) -> None:
        """If the file cannot be replaced, the sweep goes beside it, and the error says so."""
        if self._file is None or not self._outcomes:
            return
        try:
            self._file.write(self.sweep)
        except InputError as error:
            spare = self._file.path.with_stem(f"{self._file.path.stem}-{int(time.time())}")
            try:
                self.sweep.save(spare)
            except InputError:
                raise error from None
            raise InputError(f"{error} The sweep was saved as {spare} instead.") from None


def _check_quantity(name: str, setup: Setup) -> None:
    """The analysis adds quantities of its own, which only the shortest of runs can list."""
    symbols = [each.symbol for each in setup.channels.values()]
    if name not in (*symbols, *setup.model.observables, "D_T_over_dmf", "cutoff"):
        complete(run := Run(setup, Goal(samples=REPLICAS), Pool()))
        if name not in (known := final_result(run).quantities):
            raise unknown("quantity", name, known)


def _here(
    points: Mapping[Place, tuple[Setup, Goal]], pool: Pool, report: Callable[[float], None]
) -> Generator[tuple[Place, Result | str], None, None]:
    """The next point starts while the last one is analysed and saved."""
    waiting = deque((place, Run(setup, goal, pool)) for place, (setup, goal) in points.items())
    try:
        while waiting:
            place, run = waiting.popleft()
            complete(run, lambda run: report(run.progress() if run.phase == "sampling" else 0))
            if waiting:
                waiting[0][1].start()
            yield place, str(run.error) if run.error else final_result(run)
    finally:
        for _, run in waiting:
            run.pause()
