"""A live run's sidebar: the model, its presets and its parameters."""

from markupsafe import Markup

from memexp_engine import Model
from memexp_engine.figures.html import tag

from ..wording import address, suggested_values
from .controls import Fold, Select
from .fields import Field, fields_for
from .live_run import LiveRun
from .model_menu import ModelMenu
from .parts import Group, Readout
from .state import OPTIONS, State

_CUSTOM = "custom"


class Controls:
    def __init__(self, live: LiveRun, *, gallery: bool = True) -> None:
        self._live = live
        self._model = ModelMenu(self._choose_model)
        self._model.visible = gallery
        self._preset = Select("Preset", self._choose_preset)
        self._fields: dict[str, Field] = {}
        self._sweeps: dict[str, Readout] = {}
        self._main, self.more = Group(look="stack"), Fold("More settings")
        self.layout = [self._model, self._preset, self._main]

    def show(self, state: State) -> None:
        if state.model is not self._model.value or not self._fields:
            self._build(state.model)
        presets = {preset.title: name for name, preset in state.model.presets.items()}
        custom = {} if state.preset else {"Custom": _CUSTOM}
        self._preset.show(state.preset or _CUSTOM, {**presets, **custom})
        self._preset.visible = bool(presets)
        for name, field in self._fields.items():
            field.show(state[name])
        for name, link in self._sweeps.items():
            link.html = _sweep_link(state, name)

    def _build(self, model: type[Model]) -> None:
        self._model.value, options = model, ("tau0", "seed", "precision", "seconds")
        declared = model.declared() | {name: OPTIONS[name] for name in options}
        self._fields = fields_for(declared, self._live.set, self._live.drag, model.units.time)
        self._sweeps = {
            name: Readout(look="sweep") for name, each in self._fields.items() if each.slider
        }
        for name, link in self._sweeps.items():
            self._fields[name].parts.append(link)
        self._main.parts = [self._fields[name] for name in declared if declared[name].main]
        self.more.body.parts = [self._fields[name] for name in declared if not declared[name].main]

    def _choose_model(self, model: type[Model]) -> None:
        self._live.apply("model", lambda old: old.with_model(model, model.quick_preset))

    def _choose_preset(self, name: str) -> None:
        if name != _CUSTOM:
            self._live.apply("preset", lambda old: old.with_model(old.model, name))


def _sweep_link(state: State, name: str) -> Markup:
    parameter = state.model.declared()[name]
    kept = {
        key: value
        for key, value in state.chosen.items()
        if key not in OPTIONS or key in ("tau0", "seed")
    }
    query = {"model": state.model.link_name(), **kept, name: suggested_values(parameter)}
    label = f"Sweep this: {parameter.label}"
    return tag("a", "", "Sweep this", href=address("sweep", query), aria_label=label)
