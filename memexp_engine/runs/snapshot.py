"""The replicas' reports at one moment, and the Result that follows from them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..analysis.channel import AXES, Motion
from ..analysis.correlator import Tally, about_the_mean
from ..analysis.result import Channel, Estimate, Profile, Result
from ..analysis.series import jackknife, jackknife_means
from ..analysis.verdict import provisional
from ..models.contract import Findings, have_settled
from ..models.equilibration import UNSETTLED
from .sampler import Report
from .setup import REPLICAS, Setup


class Snapshot:
    """Immutable, and analysed only when someone asks."""

    def __init__(self, setup: Setup, reports: Sequence[Report]) -> None:
        self.setup, self._reports = setup, reports
        self.samples = sum(report.intervals for report in reports)
        self.cpu_seconds = sum(report.cpu_seconds for report in reports)
        self._channels: dict[tuple[str, str | None], Channel] = {}

    @cached_property
    def result(self) -> Result:
        return self.along(AXES[: self.setup.model.dimensions])

    @cached_property
    def headline(self) -> Result:
        """The result with only those axes that a target precision applies to."""
        return self.result if self.setup.model.anisotropic else self._whole

    def along(self, axes: str) -> Result:
        """The result with only some of its axes, which saves a live page most of the work."""

        def with_axes(kind: str) -> Channel:
            return replace(
                self._channel(kind), axes={axis: self._channel(kind, axis) for axis in axes}
            )

        collective = self._whole.collective and with_axes("collective")
        return replace(self._whole, tracer=with_axes("tracer"), collective=collective)

    def motion(self, kind: str) -> Motion:
        """`kind` is tracer, collective, or one of the model's transport coefficients."""
        model, tau0 = self.setup.model, self.setup.tau0
        if kind in model.transport:
            return Motion(self._pooled(kind), tau0)
        tally = self._about_the_mean[kind] if model.driven else self._pooled(kind)
        if kind == "tracer":
            return Motion(tally, tau0, dmf=self._dmf)
        drift = self._pooled("drift") if "drift" in self._reports[0].tallies else None
        return Motion(tally, tau0, model.particles, drift, self._dmf)

    @property
    def remarks(self) -> tuple[str, ...]:
        """The model's own warnings."""
        return self._findings[0].warnings

    @cached_property
    def costs(self) -> dict[str, float | None]:
        """CPU seconds to 1% in D_cm by each route, once D_cm is known well enough to tell."""
        channel = self._whole.collective
        if not (channel and channel.converged):
            return {}
        return self.motion("collective").along(None).costs(channel, self.cpu_seconds)

    @cached_property
    def _whole(self) -> Result:
        model, findings = self.setup.model, self._findings[0]
        collective = None if model.no_collective else self._channel("collective")
        transport = {name: self._channel(name) for name in model.transport}
        if xi := self._estimate(lambda found: found.xi):
            xi *= Estimate(1.0, findings.xi_bias)
        result = Result(
            model=model.key,
            parameters=model.values,
            seed=self.setup.seed,
            samples=self.samples,
            tau0=self.setup.tau0,
            units=model.units,
            particles=model.particles,
            tracer=self._channel("tracer"),
            collective=collective,
            xi=xi,
            D_C=xi * collective.D if xi and collective else None,
            observables={name: self._observable(name) for name in findings.observables}
            | {name: channel.D for name, channel in transport.items()},
            transport=transport,
            profiles={name: self._profile(name) for name in findings.curves},
        )
        return replace(result, warnings=(*provisional(result), *self.remarks))

    def _pooled(self, name: str) -> Tally:
        return Tally.side_by_side([report.tallies[name] for report in self._reports])

    @cached_property
    def _about_the_mean(self) -> dict[str, Tally]:
        particles = self.setup.model.particles
        travelled = np.sum([report.travelled for report in self._reports], axis=0)
        mean = travelled / (self.samples * particles)
        tracer, total, shifted = map(self._pooled, ("tracer", "collective", "shifted"))
        tracer, total = about_the_mean(tracer, total, shifted, mean, particles)
        return {"tracer": tracer, "collective": total}

    def _channel(self, kind: str, axis: str | None = None) -> Channel:
        if (kind, axis) not in self._channels:
            channel = self.motion(kind).along(axis).channel()
            if len(self._reports) < REPLICAS:
                channel = channel.unconverged(
                    "too little data", "Some replicas are still equilibrating."
                )
            if not self._findings[0].equilibrated:
                channel = channel.unconverged("not stationary", "The system is not in equilibrium.")
            self._channels[kind, axis] = channel
        return self._channels[kind, axis]

    @cached_property
    def _findings(self) -> list[Findings]:
        """From all replicas, and then leaving out each in turn."""
        count = len(self._reports)
        cases: list[dict[str, Any]] = [{} for _ in range(count + 1)]
        for name in self._reports[0].averages:
            values = np.array([report.averages[name] for report in self._reports])
            for case, mean in zip(cases, jackknife_means(values), strict=True):
                case[name] = mean
        whole, *partial = map(self.setup.model.findings, cases)
        if not have_settled(cases[0]):
            whole = replace(whole, equilibrated=False, warnings=(*whole.warnings, UNSETTLED))
        return [whole, *partial]

    @cached_property
    def _dmf(self) -> dict[str | None, Estimate]:
        by_axis = [found.dmf for found in self._findings if found.dmf is not None]
        if not by_axis:
            return {}
        values, errors = jackknife([[each.mean(), *each] for each in by_axis])
        axes = zip([None, *AXES], values, errors, strict=False)
        return {axis: Estimate(float(value), float(error)) for axis, value, error in axes}

    def _profile(self, name: str) -> Profile:
        curve = self._findings[0].curves[name]
        y, error = jackknife([found.curves[name].y for found in self._findings])
        reference = np.empty(0) if curve.reference is None else curve.reference
        return Profile(curve.x.astype(float), y, error, reference.astype(float))

    def _observable(self, name: str) -> Estimate | None:
        return self._estimate(lambda found: found.observables.get(name))

    def _estimate(self, pick: Callable[[Findings], float | None]) -> Estimate | None:
        values = np.array([pick(found) for found in self._findings], dtype=float)
        return Estimate(*map(float, jackknife(values))) if np.isfinite(values).all() else None
