"""The Sweep page's sidebar, and the link that it stands for."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from memexp_engine import InputError, Model
from memexp_engine.models import MODELS, find_model
from memexp_engine.parameters import Parameter, Quantity, Value, caption, split_axes, unknown
from memexp_engine.runs.live import RUN_OPTIONS, Goal, Plan, sweepable
from memexp_engine.typed import plain

from ...widgets.controls import Button, Fold, Select, TextField
from ...widgets.fields import Field, fields_for
from ...widgets.model_menu import ModelMenu
from ...widgets.parts import Group, row
from ...wording import as_number, number, parse_reference, suggested_values

_NONE = "none"
_OPTIONS = {"precision": "0.01", "seconds": "30", "seed": "1"}


def model_or_first(name: str) -> type[Model]:
    with suppress(InputError):
        return find_model(name)
    return next(iter(MODELS.values()))


def plan_for(query: Mapping[str, str]) -> Plan:
    settings = {**_OPTIONS, **query}
    limits: Any = {
        name: RUN_OPTIONS[name].parse(settings.pop(name)) for name in ("seconds", "precision")
    }
    goal, samples = Goal(**limits), settings.pop("samples", None)
    model = settings.pop("model", next(iter(MODELS)))
    seed, reference = settings.pop("seed"), parse_reference(settings.pop("reweight", None))
    axes, values = split_axes(settings)
    tau0 = values.pop("tau0", None)
    plan = Plan.of(model, axes, values, goal, seed=seed, tau0=tau0, reweight=reference)
    return plan.with_samples(samples) if samples else plan


def spelled_out(query: Mapping[str, str]) -> dict[str, str]:
    """A link's ready-made sweep, replaced by what it stands for."""
    rest = dict(query)
    if (name := rest.pop("preset", None)) is None:
        return rest
    model = find_model(rest.get("model", next(iter(MODELS))))
    if name not in model.sweeps:
        raise unknown(f"{model.key} sweep", name, model.sweeps)
    preset = model.sweeps[name]
    view = {
        "quantity": preset.quantity,
        "axis": preset.axis or "all",
        "style": "Arrhenius" if preset.arrhenius else "heat map" if preset.heat_map else "curves",
    }
    view |= {"reweight": "defaults"} if preset.reweight else {}
    return {
        "model": model.link_name(),
        **preset.axes,
        **{key: number(v) for key, v in preset.values.items() if key not in preset.axes},
        **view,
        **rest,
    }


_POINTS = Quantity(
    6, bounds=(2, 64), softbounds=(2, 16), label="Points", doc="Evenly spaced, with both ends"
)


class _Axis(Group):
    """A swept parameter. Its values are text, which sliders write if they are a range."""

    def __init__(self, label: str, values_label: str, renamed: Callable[[], None]) -> None:
        self.name = Select(label, lambda name: renamed())
        self.values = TextField(
            values_label, "a,b,c or start:stop:count", lambda text: self._show_range()
        )
        self._range: list[Field] = []
        super().__init__(self.name, look="stack")
        self.swept = ""

    def sweep(self, parameter: Parameter | None, values: str = "") -> None:
        self.swept, self._range = str(parameter.name) if parameter else "", []
        self.values.value = values or (suggested_values(parameter) if parameter else "")
        if isinstance(parameter, Quantity):
            ends = ("From", parameter), ("To", parameter), ("Points", _POINTS)
            self._range = [
                Field(
                    each, partial(self._set, at), partial(self._set, at), slider=True, label=label
                )
                for at, (label, each) in enumerate(ends)
            ]
        self.parts = [self.name, Group(*self._range, look="range"), self.values][
            : 3 if parameter else 1
        ]
        self._show_range()

    def _show_range(self) -> None:
        listed = self.values.value.split(",")
        ends = (
            self.values.value.split(":")
            if len(listed) == 1
            else [listed[0], listed[-1], str(len(listed))]
        )
        for field, text in zip(self._range, ends, strict=False):
            field.show(as_number(text))

    def _set(self, at: int, value: Value) -> None:
        self._range[at].entry.value = str(value)
        self.values.value = ":".join(field.entry.value for field in self._range)
        self._show_range()


class SweepForm:
    """It only collects text. The plan checks it."""

    def __init__(
        self,
        start: Callable[[], None],
        cancel: Callable[[], None],
        choose: Callable[[type[Model]], None],
    ) -> None:
        self._model = ModelMenu(choose)
        self._axes = [
            _Axis(*labels, self._rename)
            for labels in (("Sweep", "Values"), ("And sweep", "Second values"))
        ]
        self._fixed: dict[str, str] = {}
        self._fields: dict[str, Field] = {}
        self._main, self._more = Group(look="stack"), Fold("More settings")
        self._options = {
            name: TextField(*words, lambda text: None)
            for name, words in {
                "precision": ("Target precision", "A point is done at this relative error"),
                "seconds": (
                    "Time limit a point (s)",
                    "A point is also done after this much sampling",
                ),
                "reweight": (
                    "Reweight paths from",
                    "Blank for none; “defaults”; or the state to simulate, such as barrier=1",
                ),
            }.items()
        }
        self.cancel = Button("Cancel", cancel)
        self.cancel.disabled = True
        buttons = row(Button("Start", start, "primary"), self.cancel)
        self.layout = [
            self._model,
            buttons,
            *self._axes,
            self._main,
            *self._options.values(),
            self._more,
        ]

    @property
    def model(self) -> type[Model]:
        return self._model.value

    def show(self, query: Mapping[str, str]) -> None:
        settings = {**_OPTIONS, **query}
        settings.pop("samples", None)
        model = self._model.value = model_or_first(settings.pop("model", ""))
        for name, entry in self._options.items():
            entry.value = settings.pop(name, "")
        self._options["reweight"].visible = hasattr(model, "reweightable")
        declared, (axes, fixed) = sweepable(model), split_axes(settings)
        others = declared | {name: RUN_OPTIONS[name] for name in ("tau0", "seed")}
        self._fields = fields_for(others, self._fix, self._fix, model.units.time)
        self._fixed = {}
        for name, parameter in others.items():
            self._fields[name].show(
                parameter.default if name in (*model.declared(), "seed") else ""
            )
            if name in fixed:
                self._fix(name, fixed[name])
        self._main.parts = [self._fields[name] for name in others if others[name].main]
        self._more.body.parts = [self._fields[name] for name in others if not others[name].main]

        names = {caption(each): name for name, each in declared.items()}
        chosen = [name for name in axes if name in declared] or [next(iter(declared))]
        for axis, name, options in zip(
            self._axes, [*chosen, _NONE], (names, {_NONE: _NONE, **names}), strict=False
        ):
            axis.name.show(name, options)
            axis.sweep(declared.get(name), axes.get(name, ""))
        self._rename()

    def query(self) -> dict[str, str]:
        swept = [(axis.swept, axis.values.value) for axis in self._axes if axis.swept]
        if len(axes := dict(swept)) < len(swept):
            raise InputError(f"{swept[0][0]} is swept twice: choose another parameter, or none.")
        if split_axes(axes)[1]:
            raise InputError("Give at least two values to sweep, as a,b,c or start:stop:count.")
        fixed = {name: text for name, text in self._fixed.items() if text and name not in axes}
        options = {
            name: each.value if name == "reweight" else plain(each.value, "s" * (name == "seconds"))
            for name, each in self._options.items()
            if each.value or name != "reweight"
        }
        return {"model": self.model.link_name(), **axes, **fixed, **options}

    def _fix(self, name: str, value: Value) -> None:
        self._fixed[name] = str(value)
        self._fields[name].show(as_number(str(value)))

    def _intervals(self) -> str:
        """Around the model's own, which in real units may be of any magnitude."""
        return ",".join(f"{self.model().default_tau0 * factor:g}" for factor in (0.5, 1, 2, 4))

    def _rename(self) -> None:
        """A swept parameter has no fixed value."""
        declared = sweepable(self.model)
        for axis in self._axes:
            if axis.name.value != (axis.swept or _NONE):
                intervals = self._intervals() if axis.name.value == "tau0" else ""
                axis.sweep(declared.get(axis.name.value), intervals)
        for name, field in self._fields.items():
            field.visible = all(axis.swept != name for axis in self._axes)
