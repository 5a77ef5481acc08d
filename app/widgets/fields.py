"""Controls made from parameter declarations."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from memexp_engine import Observable
from memexp_engine.parameters import Choice, Parameter, Value, caption
from memexp_engine.typed import plain

from ..wording import number
from .controls import Select, Slider, TextField
from .parts import Group

Setter = Callable[[str, Value], object]


class Field(Group):
    """One parameter. Typed text goes to the engine as a bare number, to be checked there."""

    def __init__(
        self,
        parameter: Parameter,
        changed: Callable[[Value], object],
        dragged: Callable[[Value], object] | None = None,
        *,
        slider: bool,
        label: str = "",
        unit: str = "",
    ) -> None:
        unit = unit or parameter.unit
        label = str(Observable(label or caption(parameter), unit))
        self.entry: TextField | Select
        self.slider: Slider | None = None
        if isinstance(parameter, Choice):
            self.entry = Select(label, changed, parameter.options, str(parameter.doc))
        else:
            hint = f"{parameter.doc}. From {parameter.allowed}."
            self.entry = TextField(label, hint, lambda text: changed(plain(text, unit)))
            span: Any = *(parameter.softbounds or ()), parameter.step
            self.slider = Slider(f"{label} slider", span, changed, dragged) if slider else None
        super().__init__(*filter(None, (self.entry, self.slider)), look="parameter")

    def show(self, value: Value) -> None:
        self.entry.value = number(value)
        if self.slider and not isinstance(value, str):
            self.slider.value = value


def fields_for(
    declared: Mapping[str, Parameter],
    changed: Setter,
    dragged: Setter | None = None,
    time_unit: str = "",
) -> dict[str, Field]:
    """The main parameters get sliders."""
    return {
        name: Field(
            each,
            partial(changed, name),
            dragged and partial(dragged, name),
            slider=each.main,
            unit=time_unit * (name == "tau0"),
        )
        for name, each in declared.items()
    }
