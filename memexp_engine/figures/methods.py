"""The methods paragraph of a result or a sweep, and the BibTeX of what it cites."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..results import publication
from ..results.result import Result
from ..results.sweep import Sweep
from ..runs.setup import REPLICAS
from .bibliography import WORKS, software
from .captions import amount, declared, is_simulated, known_model, source
from .numbers import without_e

_OF_LATTICE_FILES = "by swapping occupants at any distance, until its energy was stationary"
_INTEGRATORS = {"shardlow": "shardlow2003", "lowe": "lowe1999"}  # of dpd


@publication.methods.register(Result)
@publication.methods.register(Sweep)
def _methods(subject: Result | Sweep) -> tuple[str, str]:
    points = subject.points if isinstance(subject, Sweep) else (subject,)
    origin = _simulation if is_simulated(subject) else _data
    sentences = [*origin(subject, points), *_analysis(subject, points)] if points else []
    sentences.append(f"The software was memexp {subject.version} {_cite('memexp')}.")
    text = without_e(" ".join(sentences))
    cited = (key for keys in re.findall(r"\\cite\{([^}]*)\}", text) for key in keys.split(","))
    entries = (WORKS[key].bibtex(key) for key in dict.fromkeys(cited) if key in WORKS)
    return text, "\n".join([*entries, software(subject.version)])


def _cite(*keys: str) -> str:
    return rf"\cite{{{','.join(keys)}}}"


def _listed(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def _span(values: Iterable[float], form: str = ",") -> str:
    every = sorted(values)
    return " to ".join(dict.fromkeys(format(each, form) for each in (every[0], every[-1])))


def _simulation(subject: Result | Sweep, points: Sequence[Result]) -> Iterator[str]:
    model, known, first = known_model(subject), declared(subject), points[0]

    def named(name: str) -> str:
        symbol = getattr(known.get(name), "symbol", "")
        return name if symbol in ("", name) else f"{name} {symbol}"

    keys = [*(model.citations if model else ()), *["morgan2017"] * (subject.model == "llzo")]
    integrators = {str(each.parameters.get("integrator")) for each in points}
    keys += [
        key for name, key in _INTEGRATORS.items() if name in integrators and first.model == "dpd"
    ]
    what = "the model" if not first.lattice_file else "by kinetic Monte Carlo the lattice model"
    fixed = [f"{named(a)} = {amount(b, known.get(a))}" for a, b in subject.parameters.items()]
    yield (
        f"We simulated {what} “{source(subject)}”"
        + f" {_cite(*keys)}" * bool(keys)
        + (f", with {_listed(fixed)}." if fixed else ".")
    )
    if first.lattice_file:
        yield "Its sites, energies and hop rates are those of the accompanying lattice file."
    if boxes := dict.fromkeys(filter(None, (each.understood.get("Box") for each in points))):
        yield f"The periodic box had {'; or '.join(boxes)}."
    for name, values in getattr(subject, "axes", {}).items():
        unit = first.units.time if name == "tau0" else getattr(known.get(name), "unit", "")
        listed = f"{_listed(map(amount, values))} {unit}".strip()
        yield f"We varied {'τ₀' if name == 'tau0' else named(name)} over {listed}."
    particles = _span(each.particles for each in points)
    yield (
        f"{'Each state was run as' if len(points) > 1 else 'We ran'} {REPLICAS} independent "
        f"replicas of {particles} particles, with the seed {subject.seed}."
    )
    if how := _OF_LATTICE_FILES if first.lattice_file else model and model.how_equilibrated:
        yield f"Each replica was equilibrated {how}."
    if first.lattice_file and "velocity" in first.observables:
        yield "Under a field, it was then run to a steady state, and its mean motion was taken out."
    yield (
        f"Displacements were recorded every τ₀ = {_span((each.tau0 for each in points), '.4g')} "
        f"{first.units.time}, for {_span(each.samples for each in points)} intervals in all"
        f"{' at each state' * (len(points) > 1)}."
    )


def _data(subject: Result | Sweep, points: Sequence[Result]) -> Iterator[str]:
    first = points[0]
    what = "the time series of a flux"
    if first.tracer:
        what = f"the trajectories of {_span(each.particles for each in points)} particles"
    where = f" in {source(subject)}" * bool(subject.files or "file" in subject.parameters)
    yield (
        f"We analysed {what}{where}, with {_span(each.samples for each in points)} intervals of "
        f"τ₀ = {_span((each.tau0 for each in points), '.4g')} {first.units.time}."
    )
    for name, values in getattr(subject, "axes", {}).items():
        yield f"They were at the {name}s {_listed(map(amount, values))} K."
    if subject.options:
        given = (f"{name} = {_option(each)}" for name, each in subject.options.items())
        yield f"The options of the analysis were {_listed(given)}."


def _option(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({', '.join(f'{name}: {amount(each)}' for name, each in value.items())})"
    values = list(map(amount, value if isinstance(value, list | tuple) else [value]))
    return values[0] if len(values) == 1 else f"({', '.join(values)})"


def _analysis(subject: Result | Sweep, points: Sequence[Result]) -> Iterator[str]:
    first, channels = points[0], [each for point in points for each in point.channels.values()]
    names = [
        each.label.lower() if each.is_flux else each.symbol for each in first.channels.values()
    ]
    yield (
        f"We found {_listed(names)} by the memory expansion {_cite('ying1998')}, which sums the "
        f"correlations of successive {'displacements' if first.tracer else 'flux integrals'}."
    )
    if any(each.estimator == "drift correlation" for each in channels):
        yield (
            "Where it was more precise, the collective memory came from the correlations of the "
            "rate-weighted sum of all possible hops."
        )
    if lags := [each.longest_lag for each in channels if each.longest_lag]:
        yield f"The memory was examined up to lags of {_span(lags, '.3g')} {first.units.time}."
    groups = "replicas" if is_simulated(subject) else "groups of particles" * (first.particles > 1)
    scatter = f"the scatter between {_listed(filter(None, ('batches of time', groups)))}"
    if any(each.ending for each in channels):
        yield (
            "The limit of the partial sums is a Bayesian average over fitted forms of the memory's "
            f"tail. Errors are one standard error, and cover the choice of form and {scatter}."
        )
    else:
        yield f"Errors are one standard error, from {scatter}."
    if first.model and any(each.xi or any(each.observables.values()) for each in points):
        yield "The model's own averages have errors from a jackknife over the replicas."
    if any(each.D_C for each in points):
        yield "The collective D_C is D_cm times the thermodynamic factor ξ = ⟨N⟩/⟨δN²⟩."
    if any(each.main.assumes_free_diffusion for each in points):
        yield (
            "The tracks showed no plateau, so D_free assumes free diffusion over the times seen "
            f"{_cite('vestergaard2014')}."
        )
    if "D_yeh_hummer" in first.observables:
        yield f"D was also corrected for the size of the periodic box {_cite('yeh2004')}."
    if isinstance(subject, Sweep) and subject.fit:
        yield "Activation energies are from a weighted Arrhenius fit."
    if isinstance(subject, Sweep) and subject.reweighted:
        yield "D_T was also found by reweighting one ensemble of Langevin paths."
    if doubtful := dict.fromkeys(each.symbol for each in channels if not each.converged):
        count = sum(bool(each.provisional) for each in points)
        where = f" at {count} of the {len(points)} states" * (len(points) > 1)
        yield f"The estimates of {_listed(doubtful)} did not converge{where}, and may be biased."
