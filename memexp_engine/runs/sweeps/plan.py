"""Which states a sweep visits, checked before any of them runs."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from ...errors import InputError, quoted
from ...models import find_model
from ...models.contract import Model
from ...parameters import Value, parse_number
from ...results.result import Result
from ...results.sweep import Failure, Sweep
from ..own_models import source_digest
from ..setup import REPLICAS, TAU0, Goal, Setup, parse_seed

MOST_POINTS = 400
Place = tuple[Value, ...]


def parse_axis(model: type[Model], name: str, values: object) -> tuple[Value, ...]:
    """From "a,b,c", "start:stop:count" or a sequence."""
    if isinstance(values, str) and ":" in values:
        parts = values.split(":")
        if len(parts) != 3:
            raise InputError(f"Write a range of {name} as start:stop:count, not {quoted(values)}.")
        count = parse_number("The count of a range", parts[2], (2, MOST_POINTS), whole=True)
        ends = [model.parse(name, end) for end in parts[:2]]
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
    return tuple(dict.fromkeys(model.parse(name, value) for value in listed))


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
        for name in axes.keys() & values.keys():
            raise InputError(f"{name} is both swept and fixed: keep one.")
        grid = {name: parse_axis(kind, name, each) for name, each in axes.items()}
        if (count := math.prod(map(len, grid.values()))) > MOST_POINTS:
            raise InputError(f"A sweep has at most {MOST_POINTS} points, not {count}: split it.")
        chosen = {
            **kind.preset(preset),
            **{name: kind.parse(name, each) for name, each in values.items()},
        }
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
                setups[place] = Setup.of(kind, fixed | swept, tau0=interval, seed=number)
            except InputError as error:  # a corner of a grid may be impossible
                failures.append(Failure(swept, str(error)))
        if not setups:
            raise InputError(failures[0].message)
        if not isinstance(reweight, Mapping | bool | None):
            raise InputError('Give reweight as True, or as a mapping such as {"barrier": 1}.')
        reference = None
        if reweight is not None and reweight is not False:
            changes = reweight if isinstance(reweight, Mapping) else {}
            reference = Setup.of(kind, {**fixed, **changes}, seed=number)
        limits = {name: limit for name, limit in asdict(goal).items() if limit is not None}
        blank = Sweep(
            model=kind.key,
            title=kind.title,
            lattice_file=kind.lattice_file,
            source_digest=source_digest(kind),
            temperature_parameter=kind.temperature_parameter,
            labels={name: kind.captions()[name] for name in grid},
            axes=grid,
            parameters=fixed,
            seed=number,
            tau0=interval,
            goal=limits,
            failures=tuple(failures),
            reference=reference.model.values if reference else None,
        )
        return cls(blank, goal, setups, reference)

    def with_samples(self, samples: str | Iterable[object]) -> "Plan":
        """This plan with a number of samples for each point, in order. 0 leaves a point out."""
        counts = samples.split(",") if isinstance(samples, str) else list(samples)
        places = list(itertools.product(*self.blank.axes.values()))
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
