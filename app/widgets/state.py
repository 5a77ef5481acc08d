"""The request behind a live run, and its form as a link."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from memexp_engine import InputError, Model, Result, load_model
from memexp_engine.models import MODELS, find_model
from memexp_engine.parameters import Choice, Parameter, Quantity, Value, unknown
from memexp_engine.results.windows import Windows, check_windows, parse_windows, windows_text
from memexp_engine.runs.live import RUN_OPTIONS, Goal, Setup

from ..wording import number
from .links import with_most_of

TIME_LIMIT = Quantity(
    300.0, bounds=(1, 10**6), label="Time limit", unit="s", doc="Stop after this long, and wait"
)
_FIRST_MODEL = next(iter(MODELS.values()))
VIEW = Choice(["tracer"], doc="The channel that the plots show. Each model has its own")
AXIS = Choice(["all", "x", "y", "z"], doc="Along which axis")
WINDOWS = Choice([""], doc="The windows of the power laws, as `parse_windows` takes them")
TIME_LIMIT.name, VIEW.name, AXIS.name, WINDOWS.name = "seconds", "view", "axis", "fit_window"
OPTIONS: dict[str, Parameter] = {
    **RUN_OPTIONS,
    "seconds": TIME_LIMIT,
    "view": VIEW,
    "axis": AXIS,
    "fit_window": WINDOWS,
}
_OF_ONE_RUN = "samples", "fit_window"  # they mean nothing for another state


@dataclass(frozen=True)
class State:
    """A model, and the parameters and options that differ from their defaults.

    The screen, the link, the exports and the copied command all follow from it.
    """

    model: type[Model] = _FIRST_MODEL
    chosen: Mapping[str, Value] = field(default_factory=dict)

    @cached_property
    def setup(self) -> Setup:
        values = {name: value for name, value in self.chosen.items() if name not in OPTIONS}
        return Setup.of(self.model, values, tau0=self.chosen.get("tau0"), seed=self["seed"])

    @property
    def goal(self) -> Goal:
        return Goal(seconds=float(self["seconds"]), precision=float(self["precision"]))

    @property
    def samples(self) -> int | None:
        """At which the run stops, so as to repeat the numbers that a link was copied from."""
        return int(self.chosen["samples"]) if "samples" in self.chosen else None

    @cached_property
    def windows(self) -> Windows:
        return parse_windows(self["fit_window"])

    @property
    def channel(self) -> str:
        return str(self["view"]) if self["view"] in self.setup.channels else "tracer"

    @property
    def axis(self) -> str | None:
        return (
            str(self["axis"])
            if self["axis"] in tuple(self.setup.directions[self.channel])
            else None
        )

    @property
    def preset(self) -> str | None:
        """The preset that these parameters are, if any."""
        defaults = {name: each.default for name, each in self.model.declared().items()}
        presets, values = self.model.presets.items(), self.setup.model.values
        return next((name for name, each in presets if {**defaults, **each.values} == values), None)

    def __getitem__(self, name: str) -> Value:
        if name in self.chosen:
            return self.chosen[name]
        return (
            self.setup.tau0
            if name == "tau0"
            else {**self.model.declared(), **OPTIONS}[name].default
        )

    def changed(self, values: Mapping[str, object]) -> "State":
        """Raises InputError unless the new state can be run."""
        parsed = {name: self._parse(name, value) for name, value in values.items()}
        outdated: tuple[str, ...] = (
            _OF_ONE_RUN if parsed.keys() - {"fit_window", "view", "axis"} else ()
        )
        if parsed and parsed.keys() <= {"precision", "seconds"}:
            outdated = ("samples",)
        state = self._with({**self.without(*outdated).chosen, **parsed})
        check_windows(state.windows, state.setup.directions)
        return state

    def without(self, *names: str) -> "State":
        return self._with({name: each for name, each in self.chosen.items() if name not in names})

    def _with(self, chosen: Mapping[str, Value]) -> "State":
        state = replace(self, chosen={name: each for name, each in chosen.items() if each != ""})
        if "setup" in vars(self) and state._system == self._system:
            vars(state)["setup"] = self.setup  # a large lattice takes seconds to build
        return state

    @property
    def _system(self) -> dict[str, Value]:
        chosen = self.chosen.items()
        return {
            name: each for name, each in chosen if name not in OPTIONS.keys() - {"tau0", "seed"}
        }

    def with_model(
        self,
        key: str | type[Model],
        preset: str | None = None,
        values: Mapping[str, Value] | None = None,
    ) -> "State":
        model = find_model(key)
        kept = {
            name: value
            for name, value in self.chosen.items()
            if name in OPTIONS.keys() - {"tau0", *_OF_ONE_RUN}
        }
        return State(model, kept).changed({**model.preset(preset), **(values or {})})

    def of_result(self, result: Result) -> "State":
        """The state that was run."""
        names = "view", "axis", "precision", "seconds"
        kept = {name: self.chosen[name] for name in names if name in self.chosen}
        values = {**result.parameters, "seed": result.seed}
        # No name leads to a class that a notebook has defined.
        same = (result.model, result.lattice_file) == (self.model.key, self.model.lattice_file)
        state = State(self.model if same else load_model(result), kept).changed(values)
        if state.setup.tau0 != result.tau0:
            state = state.changed({"tau0": result.tau0})
        return state.changed({"fit_window": result.fit_windows})

    def to_query(self) -> dict[str, str]:
        """Every parameter is spelled out, so that a link outlives a change of defaults."""
        options = {name: self.chosen[name] for name in OPTIONS if name in self.chosen}
        values = {
            "model": self.model.link_name(),
            **self.setup.model.values,
            "seed": self["seed"],
            **options,
        }
        return {name: number(value) for name, value in values.items()}

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> tuple["State", list[str]]:
        """The state with all of the link's good values, and a message for each bad one."""
        state, values, problems = cls(), dict(query), {}
        key, preset = values.pop("model", state.model.key), values.pop("preset", None)
        try:
            state = cls(find_model(key))
            state = cls(state.model, state.model.preset(preset))
        except InputError as error:
            problems["model"] = str(error)
        for name in list(values):
            try:
                state._parse(name, values[name])
            except InputError as error:
                problems[name] = str(error)
                del values[name]
        try:
            state, impossible = with_most_of(values, state.changed)
        except InputError as error:  # even its defaults
            state, impossible = cls(), [str(error)]
        return state, [*problems.values(), *impossible]

    def _parse(self, name: str, value: object) -> Value:
        if name == "view":  # a link may have kept it from another model
            others = (name for model in MODELS.values() for name in model.transport)
            own = self.model.transport
            known = dict.fromkeys(("tracer", "collective", "conductivity", *own, *others))
            if value not in known and not str(value).startswith(("species.", "onsager.")):
                raise unknown(name, value, known)
            return str(value)
        if name == "fit_window":
            return windows_text(parse_windows(value))
        return OPTIONS[name].parse(value) if name in OPTIONS else self.model.parse(name, value)


Change = Callable[[State], State]
