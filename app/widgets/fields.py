"""Widgets made from parameter declarations."""

from collections.abc import Callable
from typing import Any, cast

import panel_material_ui as mui
import param

from memexp_engine.models.contract import Observable
from memexp_engine.parameters import Choice, Parameter, Value, caption

from ..wording import number
from .components import column, respond

_COMPACT = {
    "& .MuiToggleButton-root": {"py": "3px", "textTransform": "none", "whiteSpace": "nowrap"}
}
# The label is for screen readers: the entry above shows it.
_UNLABELLED = {"& .MuiFormLabel-root": {"display": "none"}}
WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (7, 10)}
_UNDER_AN_ENTRY = WIDE | {"margin": (-10, 10, 0, 10), "tooltips": "auto", "sx": _UNLABELLED}


class Bound:
    """A widget's value, with a callback for the viewer's changes but not for the code's."""

    def __init__(self, widget: Any, changed: Callable[[Any], None], event: str = "value") -> None:
        self.widget, self._changed, self._showing = widget, changed, False
        widget.param.watch(self._notice, event)

    def _notice(self, change: Any) -> None:
        if not self._showing:
            respond(self._changed, change.new)

    def show(self, value: Any, **others: Any) -> None:
        self._showing = True
        try:
            relabelled = "options" in others and others["options"] != self.widget.options
            self.widget.param.update(value=value, **others)
            if relabelled:  # the browser knows a choice by its label, and would keep the old one
                self.widget.param.trigger("value")
        finally:
            self._showing = False


def select(label: str, changed: Callable[[Any], None], **options: Any) -> Bound:
    return Bound(mui.Select(label=label, size="small", **{**WIDE, **options}), changed)


def entry(label: str, hint: str, **options: Any) -> Any:
    return mui.TextInput(label=label, helper_text=hint, size="small", **{**WIDE, **options})


def switch(options: list[str], changed: Callable[[Any], None]) -> Bound:
    group = mui.RadioButtonGroup(
        options=options, size="small", align="center", margin=(2, 0, 2, 8), sx=_COMPACT
    )
    return Bound(group, changed)


def button(label: str, clicked: Callable[[], None], **options: Any) -> Any:
    look = {"variant": "outlined", "size": "small", **WIDE, **options}
    return mui.Button(label=label, on_click=lambda event: respond(clicked), **look)


class Field:
    """One parameter. Typed text goes to the engine as it is, to be checked like any other."""

    def __init__(
        self,
        parameter: Parameter,
        changed: Callable[[Value], None],
        *,
        slider: bool,
        unit: str | None = None,
    ) -> None:
        label, self._slider = str(Observable(caption(parameter), unit or parameter.unit)), None
        if isinstance(parameter, Choice):
            self._entry = select(
                label, changed, options=list(parameter.options), helper_text=parameter.doc
            )
            self.layout = self._entry.widget
            return
        self._entry = Bound(entry(label, f"{parameter.doc}. From {parameter.allowed}."), changed)
        self.layout = self._entry.widget
        if slider:
            self._ends = cast(Any, parameter.softbounds)
            kind = mui.IntSlider if parameter.whole else mui.FloatSlider
            low, high = self._ends[0], self._ends[1]
            track = kind(
                start=low, end=high, step=parameter.step, value=low, show_value=False, size="small"
            )
            track.param.update(label=f"{label} slider", **_UNDER_AN_ENTRY)
            self._slider = Bound(
                track, lambda value: changed(number(round(value, 9))), "value_throttled"
            )
            self.layout = column(self.layout, track)

    def show(self, value: Value) -> None:
        self._entry.show(number(value))
        if self._slider:
            position = min(max(value, self._ends[0]), self._ends[1])
            if round(self._slider.widget.value_throttled, 9) == position:
                return  # it was left there, and the viewer may have moved it on since
            with param.edit_constant(self._slider.widget):
                self._slider.show(position, value_throttled=position)
