"""The short runs behind a plan: the state in half, the same and twice its box."""

import time
from collections.abc import Callable, Generator, Mapping
from contextlib import closing, suppress
from typing import Any

from ...errors import InputError
from ...results.result import Result
from ..finish import unconverged
from ..own_models import Source, load_model, opened
from ..pool import POLL_SECONDS, Pool
from ..run import Run
from ..setup import PRECISION, SECONDS, Goal, Setup, parse_threads
from ..sizes import default_box, density, dilution, size_parameter, taking
from ..snapshot import Snapshot
from .forecast import Forecast, Trial, choose_box, cost_of_a_sample

PILOT_SECONDS = 5.0
_PATIENCE = 3  # times the seconds, for a run that has not converged
_LOOKS, _GROWTH = 3, 1.25  # the earlier snapshots that a forecast also draws on
_LONGER, _LONG_MEMORY, _WORTH_IT = 4, 256, 1.5  # for trying another τ0


class Pilot:
    """Someone must go through its `steps`. Readers use `doing`, `progress` and `forecast`."""

    def __init__(
        self,
        setup: Setup,
        precision: object,
        pool: Pool,
        *,
        seconds: object = PILOT_SECONDS,
        tau0: object = None,
        most_particles: float = float("inf"),
    ) -> None:
        """`seconds` are of CPU, so that a busy machine gives as good a plan.

        `tau0` is given if the user has set it, and is then kept.
        """
        self._setup, self._pool, self._tau0, self._most = setup, pool, tau0, most_particles
        self.precision = PRECISION.parse(precision)
        self._seconds = SECONDS.parse(seconds)
        self._parameter, self._warnings = size_parameter(type(setup.model)), list[str]()
        self.doing, self.progress, self._done = "starting", 0.0, 0
        self.forecast: Forecast | None = None

    def steps(self) -> Generator[None, None, None]:
        """Closing it stops the runs."""
        model = self._setup.model
        kind = taking(type(model), [self._parameter], model.values)
        same = Setup.of(kind, model.values, tau0=self._tau0, seed=self._setup.seed)
        half, twice = (self._resized(same, factor) for factor in (0.5, 2))
        own = yield from self._try(same)
        smaller = (yield from self._try(half)) if half else None
        larger = (yield from self._try(twice)) if twice else None
        other = twice or half
        diluted = dilution(same.model, other.model) if other else ""
        chosen, remarks = choose_box(own, None if diluted else larger, self.precision)
        chosen = yield from self._with_best_tau0(chosen)
        if not self._parameter:
            remarks.append("This model has no box whose size could be changed.")
        if names := chosen.unconverged:
            remarks.append(
                f"{' and '.join(names)} did not converge in the short run, so the samples and the "
                "time are only the least that it will take. Longer pilot runs would tell more."
            )
        trials = [each for each in (smaller, own, larger) if each]
        densities = [density(each.setup.model) for each in trials]
        if not diluted and (spread := max(densities) / min(densities) - 1) > self.precision:
            remarks.append(
                f"Whole numbers of particles make the boxes differ by up to {spread:.1%} in "
                "density, which also moves the numbers."
            )
        warnings = tuple(filter(None, (diluted, default_box(model), *remarks, *self._warnings)))
        self.forecast = Forecast(self.precision, self._parameter, trials, chosen, warnings)

    def _resized(self, setup: Setup, factor: float) -> Setup | None:
        """The nearest size that the model allows, as some must be even or hold whole terraces."""
        if not (name := self._parameter):
            return None
        model, refusals = setup.model, []
        size: Any = model.values[name]
        wanted = round(size * factor ** (1 if name != "particles" else model.dimensions))
        for each in sorted(
            range(wanted - 4, wanted + 5), key=lambda each: abs(each - wanted - 0.1)
        ):
            if each > 0 and (each - size) * (factor - 1) > 0 and abs(each / wanted - 1) < 0.35:
                try:
                    values = model.values | {name: each}
                    found = Setup.of(type(model), values, tau0=setup.tau0, seed=setup.seed)
                except InputError as error:
                    refusals.append(str(error))
                    continue
                if found.model.particles <= self._most:
                    return found
                refusals.append("It is too large for the page: use memexp plan.")
                break
        self._warnings.append(
            f"There is no run at {name}={wanted}. {''.join(refusals[:1])}".strip()
        )
        return None

    def _try(self, setup: Setup) -> Generator[None, None, Trial]:
        size = setup.model.values.get(self._parameter)
        self.doing = f"{self._parameter}={size}" if size else "sampling"
        self.progress = min(self._done / 3, 1)
        run, seen = Run(setup, Goal(precision=self.precision), self._pool), list[Snapshot]()
        run.start()
        try:
            while run.active:
                if run.phase == "sampling" and (snapshot := run.snapshot):
                    if not seen or snapshot.samples >= _GROWTH * seen[-1].samples:
                        seen = [*seen[-_LOOKS:], snapshot]
                    share = cost_of_a_sample(snapshot) * snapshot.samples / self._seconds
                    self.progress = min((self._done + min(share, 1)) / 3, 1)
                    if share > _PATIENCE or (
                        share > 1 and not unconverged(snapshot.headline, setup.model)
                    ):
                        break
                yield
        finally:
            run.pause()
        if run.error:
            raise run.error
        self._done += 1
        return Trial.of(run, seen, self.precision)

    def _with_best_tau0(self, trial: Trial) -> Generator[None, None, Trial]:
        """Where the memory is long and observing costs much, a longer interval may be cheaper."""
        model, tau0 = trial.setup.model, trial.setup.tau0
        saving = _LONGER * model.cost(tau0) / model.cost(_LONGER * tau0)
        long = (trial.result.main.cutoff or 0) > _LONG_MEMORY * tau0
        if self._tau0 is None and long and saving > _WORTH_IT:
            with suppress(InputError):  # an interval may be too long to compute
                setup = Setup.of(
                    type(model), model.values, tau0=_LONGER * tau0, seed=trial.setup.seed
                )
                other = yield from self._try(setup)
                if not other.unconverged and other.cpu_seconds < trial.cpu_seconds / _WORTH_IT:
                    return other
        return trial


def plan_run(
    source: Source,
    values: Mapping[str, object],
    precision: object,
    *,
    preset: str | None = None,
    seconds: object = None,
    seed: object = None,
    tau0: object = None,
    threads: object = None,
    progress: Callable[[float, str], None] = lambda share, doing: None,
) -> Forecast:
    """Do the pilot runs, each for about so many CPU `seconds`, and wait for them."""
    if isinstance(saved := opened(source), Result) and not preset:
        values = {**saved.parameters, **values}
    setup = Setup.of(load_model(saved), values, preset=preset, tau0=tau0, seed=seed)
    seconds = PILOT_SECONDS if seconds is None else seconds
    pilot = Pilot(setup, precision, Pool(parse_threads(threads)), seconds=seconds, tau0=tau0)
    with closing(pilot.steps()) as steps:
        for _ in steps:
            progress(pilot.progress, pilot.doing)
            time.sleep(POLL_SECONDS)
    assert pilot.forecast
    return pilot.forecast
