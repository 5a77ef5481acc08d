"""The Explore page's sidebar: the model, its presets and its parameters."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from memexp_engine.models import MODELS
from memexp_engine.parameters import Value

from ...widgets.components import Fold, Readout, column
from ...widgets.fields import Field, select
from ...widgets.state import OPTIONS, Change, State

_CUSTOM = "custom"


class Controls:
    def __init__(self, apply: Callable[[Change], None]) -> None:
        self._apply, self._shown_model = apply, ""
        titles = {model.title: key for key, model in MODELS.items()}
        self._model = select("Model", self._choose_model, options=titles)
        self._preset = select("Preset", self._choose_preset)
        self._summary = Readout(margin=(0, 10, 6, 10))
        self._fields: dict[str, Field] = {}
        self._main = column()
        self._hidden: list[Any] = []
        self.layout = [self._model.widget, self._summary, self._preset.widget, self._main]
        self.more = Fold("More settings", lambda: self._hidden)

    def show(self, state: State) -> None:
        if state.model.key != self._shown_model:
            self._build(state)
        self._model.show(state.model.key)
        presets = {preset.title: name for name, preset in state.model.presets.items()}
        custom = {} if state.preset else {"Custom": _CUSTOM}
        self._preset.show(state.preset or _CUSTOM, options={**presets, **custom})
        for name, field in self._fields.items():
            field.show(state[name])

    def _build(self, state: State) -> None:
        model = state.model
        self._shown_model = model.key
        self._summary.html = f'<p class="quiet">{escape(model.summary)}</p>'
        declared = model.declared() | {
            name: OPTIONS[name] for name in ("tau0", "seed", "precision", "seconds")
        }
        self._fields = {
            name: Field(
                each,
                partial(self._set, name),
                slider=each.main,
                unit=model.units.time if name == "tau0" else None,
            )
            for name, each in declared.items()
        }
        for name, field in self._fields.items():
            field.show(state[name])
        self._main.objects = [self._fields[name].layout for name in declared if declared[name].main]
        self._hidden = [self._fields[name].layout for name in declared if not declared[name].main]
        self.more.refresh()

    def _set(self, name: str, value: Value) -> None:
        self._apply(lambda old: old.changed({name: value}))

    def _choose_model(self, key: str) -> None:
        self._apply(lambda old: old.with_model(key, MODELS[key].quick_preset))

    def _choose_preset(self, name: str) -> None:
        if name != _CUSTOM:
            self._apply(lambda old: old.with_model(old.model.key, name))
