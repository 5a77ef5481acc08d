"""From what a reader found to what the user asked to analyse."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError, Notice
from ..kernels.jit import Array
from ..parameters import unknown
from ..readers.info import ParticleTable, SeriousNotice, SourceInfo, left_out
from ..readers.options import AnalysisOptions
from ..readers.trajectory import Frames, Trajectory, Which, sample_of
from .drift import without_drift, without_rotation
from .faults import cuts_a_tail, rotation_share, stuck_tracks
from .surroundings import Surroundings, survey


@dataclass(frozen=True)
class PreparedRun:
    """One run, as it is to be analysed."""

    trajectory: Trajectory
    species: Array | None = None  # by id
    others: Trajectory | None = None  # a sample of the atoms that were not selected
    carriers: "PreparedRun | None" = None  # all charged particles, if there is a selection
    surroundings: Surroundings = field(default_factory=Surroundings)


def prepare(
    trajectory: Trajectory, options: AnalysisOptions, info: SourceInfo
) -> tuple[PreparedRun, list[str]]:
    """The run, and notices of what was repaired."""
    if (stride := options.frames.step) > 1:
        trajectory = trajectory.at(np.arange(0, trajectory.length, stride))
    trajectory = trajectory.along(_axes(info.axes, options))
    run, particles = PreparedRun(trajectory), info.particles
    if particles:
        if options.reference is not None:
            trajectory = _held_still(trajectory, particles)
        chosen = particles.chosen[trajectory.ids]
        others = None if chosen.all() else trajectory.taking(~chosen)
        run = PreparedRun(trajectory.taking(chosen), particles.species, others)
    if options.molecules:
        centres, molecules = _centres_of_molecules(run.trajectory, particles)
        run = PreparedRun(centres, molecules.species, run.others)
        if options.charge:
            trajectory, particles = _centres_of_molecules(trajectory, particles)
    if particles and options.charge and run.others:
        run = replace(run, carriers=_carriers(trajectory, particles, options))
    if particles and isinstance(trajectory, Frames) and (options.charge or run.others):
        run = replace(run, surroundings=survey(trajectory, particles, options.charge))
    repaired, notices = _repaired(run.trajectory, options, info.periodic)
    return replace(run, trajectory=repaired), notices


def _carriers(whole: Trajectory, particles: ParticleTable, options: AnalysisOptions) -> PreparedRun:
    species = particles.species[whole.ids]
    for name in options.charge.keys() - (present := dict.fromkeys(species.tolist())).keys():
        raise InputError(Notice(str(unknown("species", name, present)), option="charge"))
    charged = np.isin(
        species, [name for name, z in options.charge.items() if z] or [*options.charge]
    )
    return PreparedRun(whole.taking(charged), particles.species)


def _axes(present: str, options: AnalysisOptions) -> list[int]:
    if missing := [axis for axis in options.axes or "" if axis not in present]:
        cause = f"The data have no {' or '.join(missing)}, only {' and '.join(present)}."
        raise InputError(Notice(cause, "Choose among those.", "axes", [None]))
    return [present.index(axis) for axis in options.axes or present]


def _held_still(trajectory: Trajectory, particles: ParticleTable) -> Trajectory:
    reference = trajectory.taking(particles.reference[trajectory.ids])
    totals, weights = reference.summed_steps(particles.weights(reference.ids))
    return trajectory.less((totals / np.where(weights > 0, weights, 1)[:, None]).cumsum(axis=0))


def _centres_of_molecules(
    atoms: Trajectory, particles: ParticleTable | None
) -> tuple[Frames, ParticleTable]:
    """Each atom is unwrapped in time, so a centre moves rightly even if its molecule is split."""
    if particles is None or particles.molecules is None:
        cause = "These data do not say which atoms form a molecule."
        raise InputError(Notice(cause, "Give a topology, or a mol column in a dump.", "topology"))
    if not isinstance(atoms, Frames):
        cause = "Molecules cannot be followed while atoms come and go."
        raise InputError(Notice(cause, "Take frames in which none do.", "frames"))
    order = np.argsort(particles.molecules[atoms.ids], kind="stable")
    ids = atoms.ids[order]
    starts = np.unique(particles.molecules[ids], return_index=True)[1]
    weights = particles.weights(ids)
    weights = weights + 1e-12 * weights.max()  # a molecule may consist of massless sites
    masses = np.add.reduceat(weights, starts)[:, None]

    def read(start: int, stop: int, which: Which) -> Array:
        path = atoms.picked(np.arange(start, min(stop, atoms.length)))[:, order]
        return (np.add.reduceat(path * weights[:, None], starts, axis=1) / masses)[:, which]

    if particles.residues is None:
        names = np.array([_formula(each) for each in np.split(particles.species[ids], starts[1:])])
    else:
        names = particles.residues[ids[starts]]
    chosen, held = (
        np.logical_or.reduceat(each[ids], starts)
        for each in (particles.chosen, particles.reference)
    )
    centres = Frames(atoms.length, np.arange(len(starts)), atoms.dimensions, read)
    return centres, ParticleTable(names, chosen, held)


def _formula(species: Array) -> str:
    counts = sorted(Counter(species.tolist()).items())
    if all(name.isalpha() for name, _ in counts):
        return "".join(f"{name}{count if count > 1 else ''}" for name, count in counts)
    return "+".join(f"{count}×{name}" for name, count in counts)


def _repaired(
    trajectory: Trajectory, options: AnalysisOptions, periodic: bool
) -> tuple[Trajectory, list[str]]:
    notices: list[str] = []
    if options.drop_stuck:
        tracks = trajectory.in_memory()
        stuck = stuck_tracks(tracks)
        if options.remove_drift and not stuck.any():
            stuck = stuck_tracks(without_drift(tracks))
        notices += left_out(int(stuck.sum()), "tracks that barely move")
        trajectory = trajectory.taking(~stuck)
    if options.max_step:
        tracks = trajectory.in_memory()
        steps = (without_drift(tracks) if options.remove_drift else tracks).steps
        squares = np.square(steps / options.max_step).sum(axis=1) / np.maximum(tracks.waits, 1)
        long = squares > 1
        notices += left_out(int(long.sum()), f"steps longer than {options.max_step:g}")
        if long.sum() > 0.05 * np.count_nonzero(tracks.waits) or cuts_a_tail(squares):
            cause = "So many steps are left out that true ones are among them, which lowers D."
            notices.append(SeriousNotice(cause, "Allow longer steps.", "max_step", [None]))
        trajectory = tracks.cut(long) if long.any() else trajectory
    if options.remove_drift and not periodic and rotation_share(sample_of(trajectory)):
        notices.append("The sample rotates. The rotation was removed with the drift.")
        trajectory = without_rotation(trajectory.in_memory()).dense_if_whole()
    return trajectory, notices
