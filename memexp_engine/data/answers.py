"""The further answers that a user's data can give, once D is known."""

import math
from dataclasses import replace

import numpy as np

from ..analysis.assembly import Analysis
from ..analysis.derived.distributions import histogram, step_distribution
from ..analysis.derived.hydrodynamics import stokes_einstein, yeh_hummer
from ..analysis.estimators.free_diffusion import by_track, free_diffusion
from ..errors import InputError, Notice
from ..kernels.jit import Array
from ..results.channel import Channel
from ..results.result import Reading, Readings
from ..results.values import Estimate, Observable
from ..units import BOLTZMANN_SI, in_si
from .checks import CheckContext
from .clock import needs_real_units
from .faults import drift_alike
from .short_tracks import anomalous_exponent, diffuse_freely

_FEWEST_FOR_HISTOGRAM = 10
_LARGEST_BEAD, _COLDEST_LIQUID = 1e-4, 101.0  # m and K


def per_track(data: CheckContext, axes: list[int]) -> dict[str, Array]:
    """The columns of the table of each track's own D. `axes` are those that move."""
    sums, scale = data.recording.track_sums, data.options.scale or 1.0
    D, error = (each * scale**2 / data.analysis.facts.tau0 for each in by_track(sums, axes))
    return {"track": sums.ids, "steps": sums.steps.astype(int), "D": D, "D_error": error}


def with_answers(
    analysis: Analysis, data: CheckContext, axes: list[int], own_D: Array, stuck: Array | None
) -> Analysis:
    """`own_D` is each track's, and `stuck` marks the sample's rows that barely move."""
    if not data.info.simulated and analysis.channel("tracer").status != "frozen":
        analysis = _of_tracks(analysis, data, axes, own_D[np.isfinite(own_D)], stuck)
    quoted = analysis.channel("tracer").headline
    if data.options.viscosity or data.options.radius:
        found = _finite_box(quoted, data) if data.info.simulated else _stokes_einstein(quoted, data)
        questions = _questions(data)
        facts = analysis.facts.with_readings(_flagged(found, analysis, bool(questions)))
        analysis = replace(analysis, facts=replace(facts, warnings=(*questions, *facts.warnings)))
    return analysis


def _questions(data: CheckContext) -> list[Notice]:
    """On numbers that were probably typed in another unit."""
    options, asked = data.options, []
    if options.radius and options.radius > _LARGEST_BEAD:
        cause = f"A bead with a radius of {options.radius:g} m shows no Brownian motion."
        meant = [f"{options.radius:g} {unit}" for unit in ("µm", "nm")]
        asked.append(Notice(cause, "Give the radius with its unit.", "radius", meant))
    if not data.info.simulated and (kelvin := options.temperature[0]) < _COLDEST_LIQUID:
        cause = f"Hardly anything is liquid at {kelvin:g} K."
        asked.append(Notice(cause, "Was it in Celsius?", "temperature", [f"{kelvin:g} °C"]))
    return asked


def _flagged(
    found: dict[str, tuple[Observable, Estimate]], analysis: Analysis, questioned: bool
) -> Readings:
    """All but the prediction of Stokes and Einstein are as sure as D is."""
    sure = analysis.channel("tracer").converged
    return {
        name: (label, Reading(value, not questioned and (sure or name == "D_stokes_einstein")))
        for name, (label, value) in found.items()
    }


def _passes_checks(analysis: Analysis, value: Estimate) -> bool:
    """What would withhold a D_T that is as precise as this value withholds the value."""
    trial = replace(analysis.channel("tracer"), D=value, converged=True, status="converged")
    return all(caveat(trial, None).converged for caveat in analysis.caveats)


def _of_tracks(
    analysis: Analysis, data: CheckContext, axes: list[int], own_D: Array, stuck: Array | None
) -> Analysis:
    facts, scale, sample = analysis.facts, data.options.scale or 1.0, data.sample
    exposed = (data.options.exposure or 0) / facts.tau0
    if exposed > 1.001:
        cause = f"The exposure is longer than the {facts.tau0:g} {facts.units.time} between frames."
        raise InputError(Notice(cause, option="exposure"))
    D_free = noise = None
    drifts = (
        not data.options.remove_drift
        and data.recording.velocity() is not None
        and drift_alike(data.raw)
    )
    found = (
        not drifts
        and diffuse_freely(sample)
        and free_diffusion(data.recording.track_sums, axes, exposed)
    )
    if found and found[0].value > 0:
        D_free = found[0] * Estimate(scale**2 / facts.tau0, 0)
        sound = _passes_checks(analysis, D_free)
        D_free, noise = (D_free, found[1] * Estimate(scale, 0)) if sound else (None, None)

    words = "Localisation error" + ", without blur" * (not exposed)
    readings = {"localisation_error": (Observable(words, facts.units.length), Reading(noise))}
    alpha, longest = anomalous_exponent(sample) or (None, 0)
    window = f" from t = {facts.tau0:.3g} to {longest * facts.tau0:.3g} {facts.units.time}" * bool(
        alpha
    )
    readings["alpha"] = (
        Observable(f"α of MSD ∝ t^α{window}"),
        Reading(alpha, not drifts and _passes_checks(analysis, alpha or Estimate(1, 0))),
    )
    if stuck is not None:
        share = float(stuck[sample.starts[:-1]].mean())
        immobile = Estimate(share, math.sqrt(share * (1 - share) / len(sample.ids)))
        readings["immobile_share"] = Observable("Immobile share of the tracks"), Reading(immobile)

    profiles = {"steps": step_distribution(scale * sample.steps[sample.waits == 1].ravel())}
    if len(own_D) >= _FEWEST_FOR_HISTOGRAM and np.ptp(ends := np.quantile(own_D, [0.005, 0.995])):
        profiles["track_D"] = histogram(own_D, min(ends[0], 0), ends[1])

    def with_D_free(channel: Channel, axis: str | None) -> Channel:
        return replace(channel, D_free=D_free) if channel.name == "tracer" and not axis else channel

    facts = replace(facts.with_readings(readings), profiles=profiles)
    return replace(analysis, facts=facts, caveats=[*analysis.caveats, with_D_free])


def _conditions(data: CheckContext, purpose: str) -> tuple[float, float, float]:
    """The temperature, the viscosity, and the unit of D in m²/s."""
    for option in "temperature", "viscosity":
        if not getattr(data.options, option):
            raise InputError(Notice(f"{purpose} needs the {option}.", option=option))
    length, time = needs_real_units(data.analysis.facts.units, purpose)
    return data.options.temperature[0], data.options.viscosity or 0.0, length**2 / time


def _stokes_einstein(D: Estimate, data: CheckContext) -> dict[str, tuple[Observable, Estimate]]:
    kelvin, viscosity, unit = _conditions(data, "The Stokes–Einstein relation")
    mobility = stokes_einstein(kelvin, viscosity) / unit  # D times the radius
    if not (radius := data.options.radius):
        return (
            {
                "hydrodynamic_radius": (
                    Observable("Hydrodynamic radius", "m"),
                    Estimate(mobility, 0) / D,
                )
            }
            if D.value > 0
            else {}
        )
    expected = Estimate(mobility / radius, 0)
    return {
        "D_stokes_einstein": (
            Observable("Stokes–Einstein", data.analysis.facts.units.diffusion, True),
            expected,
        ),
        "boltzmann_constant": (
            Observable("Boltzmann's constant k_B", "J/K"),
            D / expected * Estimate(BOLTZMANN_SI, 0),
        ),
    }


def _finite_box(D: Estimate, data: CheckContext) -> dict[str, tuple[Observable, Estimate]]:
    if data.options.radius:
        raise InputError(
            Notice("A radius applies to tracks only.", "Leave it out.", "radius", [None])
        )
    kelvin, viscosity, unit = _conditions(data, "The Yeh–Hummer correction")
    cell, units = data.info.cell, data.analysis.facts.units
    if cell is None or not np.allclose(cell @ cell.T / (cell[0] @ cell[0]), np.eye(3), atol=0.02):
        cause = "The Yeh–Hummer correction holds for a periodic cube only."
        raise InputError(Notice(cause, "Leave the viscosity out.", "viscosity", [None]))
    side = abs(np.linalg.det(cell)) ** (1 / 3) * (data.options.scale or 1) * in_si(units)[0]
    correction = yeh_hummer(kelvin, viscosity, side) / unit
    label = Observable("infinite box (Yeh–Hummer)", units.diffusion, True)
    return {"D_yeh_hummer": (label, Estimate(D.value + float(correction), D.error))}
