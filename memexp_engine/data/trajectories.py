"""A user's trajectories, through the same correlator and estimators as a simulation."""

from dataclasses import replace

import numpy as np

from ..analysis.assembly import Analysis
from ..analysis.correlation.correlator import Tally
from ..analysis.mixture import Mixture
from ..errors import InputError
from ..kernels.jit import Array
from ..readers.options import AnalysisOptions
from ..readers.trajectory import Tracks
from ..results.channel import Identity
from ..results.result import Facts
from ..units import Units
from .answers import per_track, with_answers
from .checks import CHECKS, CheckContext, idle_options
from .clock import interval_of, units_of
from .conduction import with_conductivity
from .drift import without_drift
from .examination import Examination, TrackSample
from .recording import Recording, motion_of
from .replicas import PooledRuns

_STATED = "select", "reference", "exposure", "radius", "viscosity"


def examine_runs(pooled: PooledRuns, options: AnalysisOptions) -> Examination:
    """Estimates, checks, and adds the further answers."""
    info = pooled.info
    recording, tallies = pooled.recording, pooled.recording.tallies()
    present, axes = options.axes or info.axes, _moving_axes(tallies["tracer"])
    directions, scale = "".join(present[at] for at in axes), options.scale or 1.0
    units, tau0, particles = (
        units_of(options, info),
        interval_of(options, info),
        recording.particles,
    )

    held = "collective" in tallies and (
        tallies["collective"].mean_squares.sum() < 0.01 * tallies["tracer"].mean_squares.sum()
    )
    if held:
        del tallies["collective"]
    understood = {
        **info.description,
        **({"replicas": recording.runs} if recording.runs > 1 else {}),
        **({"temperature": options.temperature[0]} if options.temperature else {}),
        **{name: getattr(options, name) for name in _STATED if getattr(options, name)},
        **{f"charge of {name}": z for name, z in options.charge.items()},
        "frames": recording.frames,
        "dimensions": len(axes),
        "scale": scale,
        "drift": "removed" if options.remove_drift else "kept",
    }
    facts = Facts(
        model=None,
        parameters=understood,
        seed=None,
        samples=recording.frames - recording.runs,
        tau0=tau0,
        units=units,
        particles=particles,
    )

    raw = Tracks.in_turn(pooled.samples).along(axes)
    sample = without_drift(raw) if options.remove_drift else raw
    alongside = len(pooled.others) == recording.runs
    others = Tracks.in_turn(pooled.others).along(axes) if alongside else None
    bare = _analysis_of(recording, tallies, facts, axes, directions, scale)
    context = CheckContext(options, info, recording, bare, directions, raw, sample, others, held)
    checked = [result for check in CHECKS if (result := check(context))]
    marked = {fault: rows for each in checked for fault, rows in each.marked.items()}
    caveats = [each.caveat for each in checked if each.caveat]
    analysis = replace(bare, caveats=caveats, haven=all(each.alike for each in checked))
    if options.charge:
        ions = analysis
        if carriers := recording.carriers:
            ions = _analysis_of(carriers, carriers.tallies(), facts, axes, directions, scale)
            ions = replace(ions, caveats=caveats)
        sure = all(each.sure_charges for each in checked)
        analysis = with_conductivity(analysis, options, recording, ions, axes, sure_charges=sure)
    table = per_track(context, axes)
    analysis = with_answers(analysis, context, axes, table["D"], marked.get("stuck"))
    found = (each.notice for each in checked if each.notice)
    warnings = dict.fromkeys(
        (*info.warnings, *found, *idle_options(context), *analysis.facts.warnings)
    )
    # Atoms are quoted in cm²/s, and what a microscope sees in µm²/s.
    customary = Units("cm" if info.simulated else "µm", "s")
    facts = replace(analysis.facts, warnings=tuple(warnings))
    analysis = replace(analysis, facts=facts, customary=customary)
    table = {"track": table["track"], **_origins(pooled.origins), **table}
    shown = TrackSample(sample, directions, marked)
    return Examination(analysis, info, shown, table, pooled.sources)


def _analysis_of(
    recording: Recording,
    tallies: dict[str, Tally],
    facts: Facts,
    axes: list[int],
    directions: str,
    scale: float,
) -> Analysis:
    """The diffusion of the recorded particles along the `axes`, as yet without any caveats."""
    tracer, collective = Identity.of_diffusion(facts.units, directions, recording.particles)
    single = len(recording.species) == 1 and "" not in recording.species
    mixture = Mixture(
        {a: n for a, n in recording.species.items() if single or f"species.{a}" in tallies}
    )
    motions = {
        each.name: motion_of(each, tallies, each.name, axes, scale**2 / each.prefactor, facts.tau0)
        for each in (tracer, collective, *mixture.identities(tracer, collective))
        if each.name in tallies
    }
    return Analysis(facts, motions, mixture=mixture)


def _origins(runs: list[dict[str, Array]]) -> dict[str, Array]:
    """The columns that say where each track is from. A file is named if there are several."""
    columns = {
        name: np.concatenate(
            [np.broadcast_to(run.get(name, ""), len(run["track"])).astype(object) for run in runs]
        )
        for name in ("file", "movie", "species")
    }
    if len(set(columns["file"])) == 1:
        del columns["file"]
    return {name: column for name, column in columns.items() if (column != "").any()}


def _moving_axes(tracer: Tally) -> list[int]:
    if not tracer.counts[:, 0, :, 0].any():
        raise InputError("The tracks have no consecutive frames left: there is nothing to follow.")
    squares = tracer.mean_squares
    if not squares.sum() < 1e140:
        raise InputError("The coordinates are too large to square: rescale them.")
    if 0 < squares.sum() < 1e-140:
        raise InputError("The steps are too small to square: rescale the coordinates.")
    # Rounding alone makes a constant coordinate flicker.
    return np.flatnonzero(squares > 1e-12 * squares.max()).tolist() or list(range(len(squares)))
