"""The replicas' reports at one moment, pooled for the analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..analysis.assembly import Analysis
from ..analysis.correlation.correlator import Tally, about_the_mean, diagonals
from ..analysis.estimators.expansion import wave_decay_rates
from ..analysis.estimators.motion import Motion
from ..analysis.estimators.series import jackknife, jackknife_means
from ..analysis.estimators.verdict import LARGEST_ERROR, MESSAGES
from ..analysis.mixture import Mixture
from ..models.contract import Findings, have_settled
from ..models.equilibration import UNSETTLED
from ..results.channel import Channel
from ..results.result import Facts, Result
from ..results.values import Estimate, Profile
from ..units import Units
from .sampler import Report
from .setup import REPLICAS, Setup

_FEWEST_SAMPLES = 128 * REPLICAS
"""Where there is memory. Many particles make a short run precise before its slow tail can show."""


class Snapshot:
    """Immutable, and analysed only when someone asks."""

    def __init__(self, setup: Setup, reports: Sequence[Report]) -> None:
        self.setup, self.reports = setup, reports
        self.samples = sum(report.intervals for report in reports)

    @cached_property
    def analysis(self) -> Analysis:
        setup, tallies, mixture = self.setup, self._pooled(), Mixture(self.setup.model.species)
        dmf = self._mean_field(mixture)
        waves = [
            wave_decay_rates(tallies[name], setup.model.longest_wave)
            for name in ("tracer", *mixture.tracers.values())
            if name in tallies
        ]
        motions = {
            name: Motion(
                identity,
                tallies[name],
                setup.tau0,
                tallies.get(f"{name} drift"),
                dmf.get(name, {}),
                np.min(waves, axis=0),
                hopping="collective drift" in tallies,
                diagonals=tallies.get(f"{name} diagonals"),
                drift_diagonals=tallies.get(f"{name} drift diagonals"),
            )
            for name, identity in setup.channels.items()
        }
        caveat = partial(
            _caveat, self.samples, setup.tau0, len(self.reports), self._findings[0].equilibrated
        )
        caveats = [caveat, *(partial(_guarded, each) for each in self._findings[0].guards)]
        remarks, charges = self._findings[0].warnings, setup.model.scaled_charges
        customary = Units("cm", "s") if setup.model.lattice_file else None
        return Analysis(
            self._facts(),
            motions,
            caveats,
            remarks,
            mixture,
            charges=charges,
            customary=customary,
            force=self._findings[0].force,
            drag=self._findings[0].shared_vacancies,
        )

    @property
    def headline(self) -> Result:
        """The result with only those axes that a target precision applies to."""
        return self.analysis.result if self.setup.model.anisotropic else self.analysis.without_axes

    @cached_property
    def costs(self) -> dict[str, float | None]:
        """CPU seconds to 1% in D_cm by each route, once D_cm is known well enough to tell."""
        channel = self.analysis.without_axes.collective
        if not (channel and channel.converged):
            return {}
        spent = sum(report.cpu_seconds for report in self.reports)
        return self.analysis.component(channel.name).costs(channel, spent)

    def _facts(self) -> Facts:
        model, findings = self.setup.model, self._findings[0]
        if xi := self._estimate(lambda found: found.xi):
            xi *= Estimate(1.0, findings.xi_bias)
        settled = findings.equilibrated and len(self.reports) == REPLICAS
        return Facts(
            model=model.key,
            parameters=model.values,
            seed=self.setup.seed,
            samples=self.samples,
            tau0=self.setup.tau0,
            units=model.units,
            particles=model.particles,
            xi=xi,
            xi_converged=bool(settled and xi and xi.relative_error < LARGEST_ERROR),
            observables={name: self._observable(name) for name in findings.observables},
            provisional_observables=() if findings.equilibrated else tuple(findings.observables),
            labels={**model.observables, **model.fluxes},
            profiles={name: self._profile(name) for name in findings.curves},
            lattice_file=model.lattice_file,
            understood=model.understood,
        )

    def _pooled(self) -> dict[str, Tally]:
        model, reports = self.setup.model, self.reports
        tallies = {
            name: Tally.side_by_side([report.tallies[name] for report in reports])
            for name in reports[0].tallies
        }
        if model.driven:
            travelled = np.sum([report.travelled for report in reports], axis=0)
            mean = travelled / (self.samples * model.particles)
            tallies["tracer"], tallies["collective"] = about_the_mean(
                tallies["tracer"], tallies["collective"], tallies["shifted"], mean, model.particles
            )
            if "shifted diagonals" in tallies:
                names = [f"{name} diagonals" for name in ("tracer", "collective", "shifted")]
                # A diagonal is shifted by 2, so halving it makes it like an axis.
                own, total, shifted = (tallies[name].times(1 / 4) for name in names)
                halved = diagonals(mean[None])[0] / 2
                centred = about_the_mean(own, total, shifted, halved, model.particles)
                tallies |= {name: each.times(4) for name, each in zip(names, centred, strict=False)}
        return tallies

    @cached_property
    def _findings(self) -> list[Findings]:
        """From all replicas, and then leaving out each in turn."""
        count = len(self.reports)
        cases: list[dict[str, Any]] = [{} for _ in range(count + 1)]
        for name in self.reports[0].averages:
            values = np.array([report.averages[name] for report in self.reports])
            for case, mean in zip(cases, jackknife_means(values), strict=True):
                case[name] = mean
        whole, *partial = map(self.setup.model.findings, cases)
        if not have_settled(cases[0]):
            whole = replace(whole, equilibrated=False, warnings=(*whole.warnings, UNSETTLED))
        return [whole, *partial]

    def _mean_field(self, mixture: Mixture) -> dict[str, dict[str | None, Estimate]]:
        """By channel and axis."""
        cases, particles = self._findings, self.setup.model.particles
        if cases[0].dmf is None:
            return {}
        overall, names = np.array([each.dmf for each in cases]), list(cases[0].species_dmf)
        alone = np.zeros((len(names), len(names), overall.shape[1]))
        joint = np.array([alone if each.joint_dmf is None else each.joint_dmf for each in cases])
        collective = overall + joint.sum(axis=(1, 2))
        found = {"tracer": _by_axis(overall), "collective": _by_axis(collective)}
        charges, current = self.setup.model.scaled_charges, np.zeros_like(overall)
        for (a, b), channel in mixture.pairs.items() if names else ():
            term = joint[:, names.index(a), names.index(b)]
            if a == b:
                own = np.array([each.species_dmf[a] for each in cases])
                found[mixture.tracers[a]] = _by_axis(own)
                term = term + own * mixture.counts[a] / particles
            if a == b or term.any():
                found[channel] = _by_axis(term)
            current += (2 - (a == b)) * charges.get(a, 0) * charges.get(b, 0) * particles * term
        if current.any():
            found["conductivity"] = _by_axis(current)
        return found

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


def _by_axis(cases: Any) -> dict[str | None, Estimate]:
    values, errors = jackknife([[each.mean(), *each] for each in cases])
    axes = zip([None, *"xyz"], values, errors, strict=False)
    return {axis: Estimate(float(value), float(error)) for axis, value, error in axes}


def _guarded(guard: Callable[[Channel], Channel], channel: Channel, axis: str | None) -> Channel:
    return guard(channel)


def _caveat(
    samples: int, tau0: float, replicas: int, equilibrated: bool, channel: Channel, axis: str | None
) -> Channel:
    if replicas < REPLICAS:
        return channel.unconverged("too little data", "Some replicas are still equilibrating.")
    if not equilibrated:
        return channel.unconverged("not stationary", "The system is not in equilibrium.")
    if channel.converged and samples < _FEWEST_SAMPLES and (channel.cutoff or 0) > 2 * tau0:
        return channel.unconverged("too little data", MESSAGES["too little data"])
    return channel
