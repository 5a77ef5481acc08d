"""The conductivity of a simulation whose charges are given, and who carries the current."""

import math
from dataclasses import replace

from ..analysis.assembly import Analysis
from ..analysis.correlation.correlator import Tally
from ..analysis.derived.electrolyte import electrolyte
from ..analysis.derived.transference import transference_number
from ..analysis.estimators.motion import Component, Motion
from ..errors import InputError, Notice
from ..parameters import unknown
from ..readers.options import AnalysisOptions
from ..results.channel import Identity
from ..results.result import Reading
from ..results.values import Estimate, Observable
from ..units import conductivity_factor
from .clock import needs_real_units
from .recording import MOST_SPECIES, Recording, motion_of


def with_conductivity(
    analysis: Analysis,
    options: AnalysisOptions,
    selected: Recording,
    ions: Analysis,
    axes: list[int],
    *,
    sure_charges: bool,
) -> Analysis:
    """`ions` has the tracers of every charged species, and `axes` are those that move."""
    facts, scale, recording = analysis.facts, options.scale or 1.0, selected.carriers or selected
    tallies = recording.tallies()
    _check(options, selected, tallies)
    needs_real_units(facts.units, "A conductivity")
    factor = conductivity_factor(facts.units, scale**3, 3, options.temperature[0])  # per volume
    words, directions = Observable("Conductivity", "S/m"), analysis.channel("tracer").directions
    identity = Identity.of_flux("conductivity", words, facts.units, directions)
    charges = {name: z * math.sqrt(factor / recording.volume) for name, z in options.charge.items()}
    current = motion_of(identity, tallies, "current", axes, factor * scale**2, facts.tau0)
    motions = {**analysis.motions, "conductivity": current}
    analysis = replace(analysis, motions=motions, haven=False)

    def limit(tally: Tally) -> Estimate:
        return Component(Motion(identity, tally, facts.tau0)).channel.D

    frame = (
        f"the centre of mass of {options.reference}" if options.reference else "the simulation box"
    )
    whole, readings = (
        analysis.channel("conductivity"),
        {"conductivity": Observable("Conductivity", "S/m")},
    )
    tracers = {
        name: ions.channel(name)
        for name in ions.motions
        if name == "tracer" or name in ions.mixture.tracers.values()
    }
    numbers = electrolyte(charges, ions.mixture.species(tracers), whole)
    if not sure_charges:
        label, reading = numbers["nernst_einstein"]
        numbers["nernst_einstein"] = label, Reading(reading.estimate, False)
    for name in options.charge:
        if (key := f"current.{name}") in tallies and whole.D.value > 0:
            part = tallies[key].along(axes).times(factor * scale**2)
            number = transference_number(part, current.tally, whole.D.value, limit)
            label = Observable(f"Transference number of {name}, in the frame of {frame}")
            numbers[f"transference_{name}"] = label, Reading(number, whole.converged)

    warnings = []
    if neutral := [
        name for name in selected.species if name not in (*options.charge, *selected.uncharged)
    ]:
        warnings.append(f"{', '.join(neutral)} were given no charge, and carry no current.")
    if abs(sum(z * recording.species.get(name, 0) for name, z in options.charge.items())) > 0.5:
        warnings.append(
            f"The charges do not add up to zero, so the conductivity holds in the frame of {frame}."
        )
    facts = replace(facts.with_readings(numbers), warnings=tuple(warnings))
    return replace(analysis, facts=replace(facts, labels={**facts.labels, **readings}))


def _check(options: AnalysisOptions, selected: Recording, tallies: dict[str, Tally]) -> None:
    def refusal(cause: str, remedy: str = "Leave the charges out.") -> InputError:
        return InputError(Notice(cause, remedy, "charge", [None]))

    recording = selected.carriers or selected
    if not 0 < len(recording.species) <= MOST_SPECIES or "" in recording.species:
        raise refusal(f"Charges need one to {MOST_SPECIES} named species.")
    charged = {name for name, z in options.charge.items() if z or not selected.carriers}
    for name in charged - recording.species.keys():
        raise InputError(Notice(str(unknown("species", name, recording.species)), option="charge"))
    if not options.temperature:
        raise InputError(Notice("A conductivity needs the temperature.", option="temperature"))
    if options.remove_drift:
        cause = "Removing the drift erases the current."
        raise InputError(Notice(cause, "Hold a reference still instead.", "remove_drift", [False]))
    if "current" not in tallies:
        raise refusal(
            "A conductivity needs a box that is periodic all round, and atoms that stay in it."
        )
