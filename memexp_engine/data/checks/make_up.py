"""Means over things that differ: species, the atoms of molecules, replicas."""

import math

import numpy as np

from ...errors import Notice
from ...results.values import Estimate
from ..recording import MOST_SPECIES
from .subject import Subject

_OVERALL = "tracer", "collective"


def differ(low: Estimate, high: Estimate, ratio: float) -> bool:
    """Whether the first is clearly under that share of the second."""
    return ratio * high.value - low.value > 3.5 * math.hypot(ratio * high.error, low.error)


def mixed_species(data: Subject) -> Notice | None:
    if len(names := list(data.recording.species)) < 2:
        return None
    data.alike = False
    own = [data.analysis.channel(name) for name in data.analysis.mixture.tracers.values()]
    values = sorted((each.D for each in own), key=lambda each: each.value)
    unlike = bool(own) and differ(values[0], values[-1], 0.95)
    asked = data.hints.select is not None or data.notes.picked
    if asked and not unlike:
        return None
    if unlike or not own or not all(each.converged for each in own):
        data.withhold("It is a mean over unlike species", channels=_OVERALL)
    listed = " ".join(names[:MOST_SPECIES]) + " …" * (len(names) > MOST_SPECIES)
    cause = f"D is a mean over the species {listed}{', which differ' * unlike}."
    return Notice(
        cause, "Select one of them.", "select", [] if data.hints.molecules else names[:MOST_SPECIES]
    )


def molecule_count(data: Subject) -> float:
    roster = data.notes.roster
    if roster is None or roster.molecules is None or data.hints.molecules:
        return math.inf
    return len(np.unique(roster.molecules[roster.chosen]))


def atoms_of_molecules(data: Subject) -> Notice | None:
    if not 1 < (count := molecule_count(data)) < data.recording.particles:
        return None
    data.alike = False
    data.withhold("It counts each atom of a molecule", channels=["collective"])
    return Notice(
        f"These are the atoms of {count:,} molecules. In the long run they have their molecule's "
        "D_T, but their D_cm and their Haven ratio are not the molecules'.",
        "Follow the centres of the molecules.",
        "molecules",
        [True],
    )


def unlike_replicas(data: Subject) -> Notice | None:
    """By their first step, which each run knows well."""
    means = [
        Estimate(cells.mean(), cells.std() / math.sqrt(len(cells) - 1))
        for cells in data.recording.leading
        if len(cells) > 8
    ]
    if len(means) < 2:
        return None
    low = min(means, key=lambda each: each.value + 3 * each.error)
    high = max(means, key=lambda each: each.value - 3 * each.error)
    if not differ(low, high, 0.85):
        return None
    data.withhold("It is a mean over unlike runs")
    return Notice(
        f"The runs are not replicas of each other: their mean squared steps range from "
        f"{low.value:.3g} to {high.value:.3g}.",
        "Analyse each by itself.",
    )
