"""Which states a sweep visits, checked before any of them runs."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial

import numpy as np

from ...errors import InputError, quoted
from ...models import find_model
from ...models.contract import Model
from ...parameters import Parameter, Quantity, Value, caption, parse_number
from ...results.result import Result
from ...results.sweep import Failure, Sweep, nearest
from ...results.values import Observable
from ..finish import missed, shortfall
from ..own_models import source_digest
from ..setup import INTERVALS, REPLICAS, TAU0, Goal, Setup, parse_seed
from ..sizes import SIZE, dilution, lacks_size, size_parameter, taking

MOST_POINTS = 400
Place = tuple[Value, ...]
_MOST_ROUNDING = 0.05  # of a swept τ0
_CELLS = Quantity(8, bounds=(1, 10**6), softbounds=(2, 64), doc="Cells along the longest side")
_CELLS.name = SIZE
_INTERVAL = Quantity(
    1.0,
    bounds=INTERVALS,
    softbounds=(1, 16),
    label="Interval",
    symbol="τ₀",
    doc=str(TAU0.doc),
)
_INTERVAL.name = "tau0"


def sweepable(model: type[Model]) -> dict[str, Parameter]:
    """Its parameters, the size of a lattice file that has none for it, and τ0."""
    return {**model.declared(), **({SIZE: _CELLS} if lacks_size(model) else {}), "tau0": _INTERVAL}


def parse_axis(model: type[Model], name: str, values: object) -> tuple[Value, ...]:
    """From "a,b,c", "start:stop:count" or a sequence."""
    parse = TAU0.parse if name == "tau0" else partial(model.parse, name)
    if isinstance(values, str) and ":" in values:
        parts = values.split(":")
        if len(parts) != 3:
            raise InputError(f"Write a range of {name} as start:stop:count, not {quoted(values)}.")
        count = parse_number("The count of a range", parts[2], (2, MOST_POINTS), whole=True)
        ends = [parse(end) for end in parts[:2]]
        if any(isinstance(end, str) for end in ends):
            raise InputError(f"{name} has no range: list its values with commas.")
        values = [f"{value:.10g}" for value in np.linspace(float(ends[0]), float(ends[1]), count)]
    elif isinstance(values, str):
        values = [value.strip() for value in values.split(",")]
    if not isinstance(values, Iterable):
        raise InputError(f"Give a list of values for {name}, not {quoted(values)}.")
    listed = list(itertools.islice(values, MOST_POINTS + 1))
    if not 0 < len(listed) <= MOST_POINTS:
        raise InputError(f"Give 1 to {MOST_POINTS} values for {name}.")
    return tuple(dict.fromkeys(map(parse, listed)))


@dataclass(frozen=True)
class Plan:
    """Every point has the sweep's seed, and so equals a single run of that state."""

    blank: Sweep
    goal: Goal
    setups: Mapping[Place, Setup]
    reference: Setup | None = None
    samples: Mapping[Place, int] = field(default_factory=dict)  # if each point has its own

    @classmethod
    def of(
        cls,
        model: str | type[Model],
        axes: Mapping[str, object],
        values: Mapping[str, object],
        goal: Goal,
        *,
        preset: str | None = None,
        tau0: object = None,
        seed: object = None,
        reweight: Mapping[str, object] | bool | None = None,
    ) -> "Plan":
        kind = find_model(model)
        if not isinstance(axes, Mapping) or not 1 <= len(axes) <= 2:
            raise InputError(
                "Sweep one or two parameters, as in temperature=500,600 or coverage=0.1:0.9:5."
            )
        for name in axes.keys() & {*values, *["tau0"] * (tau0 is not None)}:
            raise InputError(f"{name} is both swept and fixed: keep one.")
        given = {**kind.preset(preset), **values}
        kind = taking(kind, {*axes, *values}, given)
        grid = {name: parse_axis(kind, name, each) for name, each in axes.items()}
        if (count := math.prod(map(len, grid.values()))) > MOST_POINTS:
            raise InputError(f"A sweep has at most {MOST_POINTS} points, not {count}: split it.")
        chosen = {name: kind.parse(name, each) for name, each in given.items()}
        fixed = {
            name: chosen.get(name, each.default)
            for name, each in kind.declared().items()
            if name not in grid
        }
        interval = None if tau0 is None else TAU0.parse(tau0)
        number = parse_seed(seed)

        setups, failures = {}, []
        for place in itertools.product(*grid.values()):
            swept = dict(zip(grid, place, strict=True))
            try:
                setups[place] = _setup(kind, fixed | swept, grid, interval, number)
            except InputError as error:  # a corner of a grid may be impossible
                failures.append(Failure(swept, str(error)))
        if not setups:
            raise InputError(failures[0].message)
        if not isinstance(reweight, Mapping | bool | None):
            raise InputError('Give reweight as True, or as a mapping such as {"barrier": 1}.')
        reference = None
        if reweight is not None and reweight is not False:
            if "tau0" in grid:
                raise InputError("tau0 cannot be reweighted: sweep it without reweighting.")
            changes = reweight if isinstance(reweight, Mapping) else {}
            reference = Setup.of(kind, {**fixed, **changes}, seed=number)
        limits = {name: limit for name, limit in asdict(goal).items() if limit is not None}
        limits.pop("quantity", None)
        labels = kind.captions() | {"tau0": Observable(caption(TAU0), kind.units.time)}
        blank = Sweep(
            model=kind.key,
            title=kind.title,
            lattice_file=kind.lattice_file,
            source_digest=source_digest(kind),
            temperature_parameter=kind.temperature_parameter,
            labels={name: labels[name] for name in grid},
            axes=grid,
            parameters=fixed,
            seed=number,
            tau0=interval,
            goal=limits,
            quantity=goal.quantity,
            warnings=_size_warnings(grid, setups),
            failures=tuple(failures),
            reference=reference.model.values if reference else None,
        )
        return cls(blank, goal, setups, reference)

    def with_samples(self, samples: str | Iterable[object]) -> "Plan":
        """This plan with a number of samples for each point, in order. 0 leaves a point out."""
        counts = samples.split(",") if isinstance(samples, str) else list(samples)
        places = list(itertools.product(*self.blank.axes.values()))
        counts *= len(places) if isinstance(samples, str) and len(counts) == 1 else 1
        if len(counts) != len(places):
            raise InputError(
                f"Give one number of samples, or one for each of the {len(places)} points."
            )
        lengths = {
            place: parse_number("samples", count, (1, 10**14), whole=True)
            for place, count in zip(places, counts, strict=True)
            if place in self.setups and str(count).strip() != "0"
        }
        if not lengths:
            raise InputError("No point has any samples.")
        return replace(self, setups={at: self.setups[at] for at in lengths}, samples=lengths)

    def goal_at(self, place: Place) -> Goal:
        """A first look, which had only some of the replicas, is repeated with all of them."""
        return Goal(samples=max(self.samples[place], REPLICAS)) if self.samples else self.goal

    def has(self, place: Place, result: Result) -> bool:
        """Whether that result can stand for this point."""
        fits = place in self.setups and self.setups[place].gave(result)
        return fits and result.samples == self.samples.get(place, result.samples)

    def is_done(self, place: Place, result: Result) -> bool:
        """Whether a saved point needs no more, though it may have been run for another quantity."""
        goal, model = self.goal, self.setups[place].model
        if not goal.precision or missed(goal) in result.warnings:
            return True
        return shortfall(result, model, goal.precision, goal.quantity) <= 1

    def filled(self, outcomes: Mapping[Place, Result | str]) -> Sweep:
        """An outcome is a result, or the reason why there is none."""
        ordered = [(place, outcomes[place]) for place in self.setups if place in outcomes]
        failures = [
            Failure(dict(zip(self.blank.axes, place, strict=True)), each)
            for place, each in ordered
            if isinstance(each, str)
        ]
        points = tuple(each for _, each in ordered if isinstance(each, Result))
        return replace(self.blank, points=points, failures=(*self.blank.failures, *failures))

    def is_continued_by(self, saved: Sweep) -> bool:
        asked = "model", "axes", "parameters", "seed", "tau0", "goal", "reference", "lattice_file"
        same = all(getattr(saved, name) == getattr(self.blank, name) for name in asked)
        edited = saved.source_digest not in (None, self.blank.source_digest)
        return same and not edited and list(saved.axes) == list(self.blank.axes)


def _setup(
    model: type[Model],
    state: Mapping[str, Value],
    grid: Mapping[str, tuple[Value, ...]],
    tau0: float | None,
    seed: int,
) -> Setup:
    """A swept τ0 is rounded to whole steps, and must still be the one that its axis shows."""
    values = dict(state)
    setup = Setup.of(model, values, tau0=values.pop("tau0", tau0), seed=seed)
    if "tau0" in grid:
        asked = float(state["tau0"])
        if (
            abs(setup.tau0 / asked - 1) > _MOST_ROUNDING
            or nearest(grid["tau0"], setup.tau0) != asked
        ):
            raise InputError(f"tau0 {asked:g} is no whole number of steps: use {setup.tau0:.6g}.")
    return setup


def _size_warnings(
    grid: Mapping[str, tuple[Value, ...]], setups: Mapping[Place, Setup]
) -> tuple[str, ...]:
    first = next(iter(setups.values())).model
    if (name := size_parameter(type(first))) not in grid:
        return ()
    models = (each.model for each in setups.values())
    resized = (
        each
        for each in models
        if each.values.items() - first.values.items() == {(name, each.values[name])}
    )
    return tuple(filter(None, (dilution(first, each) for each in itertools.islice(resized, 1))))
