"""The Sweep page's sidebar, and the link that it stands for."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn

from memexp_engine import InputError
from memexp_engine.models import MODELS, find_model
from memexp_engine.models.contract import Model
from memexp_engine.parameters import Choice, parse_settings, unknown
from memexp_engine.runs.live import PRECISION, SECONDS, Goal, Plan

from ...widgets.fields import button, entry, select
from ...wording import assignments, number, parse_reference, split_axes

_NONE = "none"
_OPTIONS = {"precision": "0.01", "seconds": "30", "seed": "1"}


def plan_for(query: Mapping[str, str]) -> Plan:
    settings = {**_OPTIONS, **query}
    goal = Goal(
        seconds=SECONDS.parse(settings.pop("seconds")),
        precision=PRECISION.parse(settings.pop("precision")),
    )
    model = settings.pop("model", next(iter(MODELS)))
    seed, tau0 = settings.pop("seed"), settings.pop("tau0", None)
    reference = parse_reference(settings.pop("reweight", None))
    return Plan.of(model, *split_axes(settings), goal, seed=seed, tau0=tau0, reweight=reference)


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
        "style": "Arrhenius" if preset.arrhenius else "curves",
    }
    view |= {"reweight": "defaults"} if preset.reweight else {}
    return {
        "model": model.key,
        **preset.axes,
        **{key: number(v) for key, v in preset.values.items() if key not in preset.axes},
        **view,
        **rest,
    }


def _suggestion(model: type[Model], name: str) -> str:
    parameter = model.declared()[name]
    if isinstance(parameter, Choice):
        return ",".join(parameter.options)
    ends: Any = parameter.softbounds
    if parameter.whole:
        return f"{parameter.default},{min(2 * parameter.default, ends[1])}"
    return f"{ends[0]:g}:{ends[1]:g}:6"


class SweepForm:
    def __init__(self, start: Callable[[], None], cancel: Callable[[], None]) -> None:
        titles = {model.title: key for key, model in MODELS.items()}
        self._model = select("Model", lambda key: self.show({"model": key}), options=titles)
        self._names = [
            select("Sweep", lambda name: self._suggest(0)),
            select("And sweep", lambda name: self._suggest(1)),
        ]
        self._values = [
            entry(label, "a,b,c or start:stop:count") for label in ("Values", "Second values")
        ]
        self._fixed = entry(
            "Other parameters", "name=value, with spaces between; seed and tau0 too"
        )
        self._reweight = entry(
            "Reweight paths from",
            "Blank for none; “defaults”; or the state to simulate, such as barrier=1",
        )
        self._precision = entry("Target precision", "A point is done at this relative error")
        self._seconds = entry(
            "Time limit a point (s)", "A point is also done after this much sampling"
        )
        self.cancel = button("Cancel", cancel, disabled=True)
        buttons = pn.Row(
            button("Start", start, variant="contained"), self.cancel, sizing_mode="stretch_width"
        )
        axes = [self._names[0].widget, self._values[0], self._names[1].widget, self._values[1]]
        self.layout = [
            self._model.widget,
            *axes,
            self._fixed,
            self._reweight,
            self._precision,
            self._seconds,
            buttons,
        ]

    def show(self, query: Mapping[str, str]) -> None:
        settings = {**_OPTIONS, **query}
        model = MODELS.get(settings.pop("model", ""), next(iter(MODELS.values())))
        self._model.show(model.key)
        self._precision.value = settings.pop("precision")
        self._seconds.value = settings.pop("seconds")
        self._reweight.param.update(
            value=settings.pop("reweight", ""), visible=hasattr(model, "reweightable")
        )
        axes, fixed = split_axes(settings)
        names = list(model.declared())
        chosen = [name for name in axes if name in names] or names[:1]
        for row, name in enumerate([*chosen, _NONE][:2]):
            self._names[row].show(name, options=[_NONE, *names] if row else names)
            self._suggest(row, axes.get(name))
        self._fixed.value = assignments(fixed)

    def query(self) -> dict[str, str]:
        swept = [
            (name.widget.value, values.value)
            for name, values in zip(self._names, self._values, strict=True)
        ]
        axes = [f"{name}={values}" for name, values in swept if name != _NONE]
        if any(not split_axes({name: values})[0] for name, values in swept if name != _NONE):
            raise InputError("Give at least two values to sweep, as a,b,c or start:stop:count.")
        goal = {"precision": self._precision.value, "seconds": self._seconds.value}
        goal |= {"reweight": self._reweight.value} if self._reweight.value else {}
        return {
            "model": self._model.widget.value,
            **parse_settings([*axes, *self._fixed.value.split()]),
            **goal,
        }

    def _suggest(self, row: int, values: str | None = None) -> None:
        name, model = self._names[row].widget.value, MODELS[self._model.widget.value]
        self._values[row].visible = name != _NONE
        self._values[row].value = "" if name == _NONE else values or _suggestion(model, name)
