"""Means over things that differ: species, the atoms of molecules, replicas."""

import math

import numpy as np

from ...errors import Notice
from ...results.values import Estimate
from ..recording import MOST_SPECIES
from .context import CheckContext, CheckResult, withholding

_OVERALL = "tracer", "collective"


def differ(low: Estimate, high: Estimate, ratio: float) -> bool:
    """Whether the first is clearly under that share of the second."""
    return ratio * high.value - low.value > 3.5 * math.hypot(ratio * high.error, low.error)


def mixed_species(data: CheckContext) -> CheckResult | None:
    if len(names := list(data.recording.species)) < 2:
        return None
    own = [data.analysis.channel(name) for name in data.analysis.mixture.tracers.values()]
    values = sorted((each.D for each in own), key=lambda each: each.value)
    unlike = bool(own) and differ(values[0], values[-1], 0.95)
    asked = data.options.select is not None or data.info.preselected
    if asked and not unlike:
        return CheckResult(alike=False)
    uncertain = unlike or not own or not all(each.converged for each in own)
    caveat = withholding("It is a mean over unlike species", channels=_OVERALL)
    listed = " ".join(names[:MOST_SPECIES]) + " …" * (len(names) > MOST_SPECIES)
    cause = f"D is a mean over the species {listed}{', which differ' * unlike}."
    notice = Notice(
        cause,
        "Select one of them.",
        "select",
        [] if data.options.molecules else names[:MOST_SPECIES],
    )
    return CheckResult(notice, caveat if uncertain else None, alike=False)


def molecule_count(data: CheckContext) -> float:
    particles = data.info.particles
    if particles is None or particles.molecules is None or data.options.molecules:
        return math.inf
    return len(np.unique(particles.molecules[particles.chosen]))


def atoms_of_molecules(data: CheckContext) -> CheckResult | None:
    if not 1 < (count := molecule_count(data)) < data.recording.particles:
        return None
    caveat = withholding("It counts each atom of a molecule", channels=["collective"])
    notice = Notice(
        f"These are the atoms of {count:,} molecules. In the long run they have their molecule's "
        "D_T, but their D_cm and their Haven ratio are not the molecules'.",
        "Follow the centres of the molecules.",
        "molecules",
        [True],
    )
    return CheckResult(notice, caveat, alike=False)


def unlike_replicas(data: CheckContext) -> CheckResult | None:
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
    caveat = withholding("It is a mean over unlike runs")
    notice = Notice(
        f"The runs are not replicas of each other: their mean squared steps range from "
        f"{low.value:.3g} to {high.value:.3g}.",
        "Analyse each by itself.",
    )
    return CheckResult(notice, caveat)
