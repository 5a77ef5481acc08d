"""A user's own data, through the same correlator and estimators as a simulation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.assembly import Analysis
from ..analysis.correlation.correlator import Tally
from ..analysis.estimators.motion import Motion
from ..analysis.mixture import Mixture
from ..errors import InputError, Notice
from ..readers.hints import Hints
from ..readers.notes import Notes
from ..readers.packing import LARGEST_UNPACKED
from ..readers.trajectory import Tracks
from ..results import storage
from ..results.channel import Identity
from ..results.result import Facts
from ..results.sweep import Sweep
from ..units import Units
from .answers import with_answers
from .checks import CHECKS, Subject
from .clock import interval_of, units_of
from .conduction import with_conductivity
from .drift import without_drift
from .per_track import per_track_csv
from .replicas import gather, sources_of
from .temperatures import over_temperatures

_STATED = "select", "reference", "exposure", "radius", "viscosity"


def analyze(
    data: Any,
    dt: float | None = None,
    *,
    timestep: float | None = None,
    scale: float | None = None,
    axes: str | None = None,
    frames: str | slice | None = None,
    remove_drift: bool = False,
    select: str | None = None,
    reference: str | None = None,
    molecules: bool = False,
    topology: str | PathLike[str] | None = None,
    box: float | Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    max_step: float | None = None,
    drop_stuck: bool = False,
    exposure: float | None = None,
    charge: Mapping[str, float] | None = None,
    temperature: float | str | Sequence[float] | None = None,
    extrapolate: float | None = None,
    radius: float | str | None = None,
    viscosity: float | str | None = None,
    per_track: str | PathLike[str] | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
) -> Any:
    """Expand the diffusion coefficient of a file, a DataFrame, an array (frames, particles,
    dimensions), an MDAnalysis Universe or AtomGroup, or a list of ASE Atoms. A list of such
    sources is pooled as replicas.

    `dt` is the time of one frame, `timestep` that of one MD step, and `scale` the length of one
    coordinate unit. Without them D is in the data's own units, or per frame. The two units are
    labels only. `axes` and `frames` take a part of the data, as in "xy" and "100:".

    `select` picks atoms, and `reference` those whose centre of mass is held still. `molecules`
    follows centres of mass, and `topology` names the atoms. `box` unwraps periodic coordinates.
    `columns` maps particle, frame, time, x, y, z, movie and species to a table's columns.
    `max_step` cuts tracks at longer steps, and `drop_stuck` leaves out those that barely move.

    `charge` by species and `temperature` give the conductivity. With a `viscosity`, a simulation
    gets the Yeh–Hummer correction, and tracks get their hydrodynamic radius or, given the `radius`,
    Boltzmann's constant. `exposure` is the camera's. `per_track` is a CSV file to write.

    Returns a Result. With one `temperature` for each file it returns a Sweep, whose `fit` has the
    activation energy and D at the temperature to `extrapolate` to.

    Raises InputError, a ValueError, for data that cannot be read without guessing.
    """
    options = {name: value for name, value in locals().items() if name not in ("data", "per_track")}
    found = examine_all(data, Hints(**options), Notes(), per_track=per_track)
    return found if isinstance(found, Sweep) else found.result


def examine_all(
    data: Any,
    hints: Hints,
    notes: Notes,
    largest: int = LARGEST_UNPACKED,
    per_track: str | PathLike[str] | None = None,
) -> Analysis | Sweep:
    """At one temperature or several."""
    if len(set(hints.temperature)) > 1:
        if per_track is not None:
            raise InputError(
                Notice("A table of tracks is for one temperature.", option="per_track")
            )
        return over_temperatures(
            sources_of(data), hints, lambda own, given: examine(own, given, Notes(), largest).result
        )
    if per_track is not None:
        storage.check_writable(per_track)
        if any(
            isinstance(each, str | PathLike) and Path(each).resolve() == Path(per_track).resolve()
            for each in sources_of(data)
        ):
            raise InputError(
                Notice("That would overwrite the data.", "Choose another file.", "per_track")
            )
    analysis = examine(data, hints, notes, largest)
    if per_track is not None:
        storage.write(per_track, per_track_csv(notes, analysis.facts.units.diffusion))
    return analysis


def examine(data: Any, hints: Hints, notes: Notes, largest: int = LARGEST_UNPACKED) -> Analysis:
    """Reads, correlates and checks. `notes` fills in even if that fails."""
    gathered = gather(data, hints, notes, largest)
    recording, tallies = gathered.recording, gathered.recording.tallies()
    present, axes = hints.axes or notes.axes, _moving_axes(tallies["tracer"])
    directions, scale = "".join(present[at] for at in axes), hints.scale or 1.0
    units, tau0, particles = units_of(hints, notes), interval_of(hints, notes), recording.particles

    tracer, collective = Identity.of_diffusion(units, directions, particles)
    held = "collective" in tallies and (
        tallies["collective"].mean_squares.sum() < 0.01 * tallies["tracer"].mean_squares.sum()
    )
    if held:
        del tallies["collective"]
    tallies = {name: each.along(axes) for name, each in tallies.items()}
    single = len(recording.species) == 1 and "" not in recording.species
    mixture = Mixture(
        {a: n for a, n in recording.species.items() if single or f"species.{a}" in tallies}
    )
    motions = {
        each.name: Motion(each, tallies[each.name].times(scale**2 / each.prefactor), tau0)
        for each in (tracer, collective, *mixture.identities(tracer, collective))
        if each.name in tallies
    }
    understood = {
        **notes.understood,
        **({"replicas": recording.runs} if recording.runs > 1 else {}),
        **({"temperature": hints.temperature[0]} if hints.temperature else {}),
        **{name: getattr(hints, name) for name in _STATED if getattr(hints, name)},
        **{f"charge of {name}": z for name, z in hints.charge.items()},
        "frames": recording.frames,
        "dimensions": len(axes),
        "scale": scale,
        "drift": "removed" if hints.remove_drift else "kept",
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

    raw = Tracks.in_turn(gathered.samples).along(axes)
    notes.sample = without_drift(raw) if hints.remove_drift else raw
    notes.sample_axes = directions
    alongside = len(gathered.others) == recording.runs
    others = Tracks.in_turn(gathered.others).along(axes) if alongside else None
    bare = Analysis(facts, motions, mixture=mixture)
    subject = Subject(hints, notes, recording, bare, raw, notes.sample, others, held)
    found = [notice for check in CHECKS if (notice := check(subject))]
    analysis = replace(bare, caveats=subject.caveats, haven=subject.alike)
    if hints.charge:
        analysis = with_conductivity(analysis, hints, recording, tallies)
    analysis = with_answers(analysis, subject, axes)
    warnings = dict.fromkeys((*notes.doubts, *notes.warnings, *found, *analysis.facts.warnings))
    # Atoms are quoted in cm²/s, and what a microscope sees in µm²/s.
    customary = Units("cm" if notes.simulated else "µm", "s")
    return replace(
        analysis, facts=replace(analysis.facts, warnings=tuple(warnings)), customary=customary
    )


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
