"""Buttons, menus, entries and sliders. They are the browser's own, in our style.

A callback hears of the viewer's changes, and never of the code's.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from markupsafe import Markup, escape

from memexp_engine.figures.html import tag

from ..wording import number
from .parts import Group, Part

Options = Mapping[str, Any] | Iterable[str]
"""Values by their labels, or labels that are their own values."""
_WIDEST_SWITCH = 70  # characters


class Control(Part):
    """Its markup follows from its own attributes, and is made anew only when one changes."""

    kind = "markup"

    def __init__(self, label: str, changed: Callable[..., object], look: str = "") -> None:
        super().__init__(look)
        self.label, self._changed, self.disabled = label, changed, False
        self._made: dict[str, Any] = {}

    def markup(self) -> Markup:
        raise NotImplementedError

    def fields(self) -> dict[str, Any]:
        if (state := vars(self) | {"_made": None}) != self._made.get("state"):
            self._made = {"state": state, "html": escape(self.markup())}
        return super().fields() | {"html": self._made["html"]}


class Button(Control):
    def markup(self) -> Markup:
        return tag("button", "button", self.label, data_action="press", disabled=self.disabled)

    def hear(self, action: str) -> None:
        if not self.disabled:
            self._changed()


class Checkbox(Control):
    value = False
    key: str | None = None  # that ticks it from anywhere on the page

    def markup(self) -> Markup:
        role = "switch" if "toggle" in self.look else None
        box = tag(
            "input", type="checkbox", checked=self.value, role=role, aria_keyshortcuts=self.key
        )
        return tag("label", "tick", box, self.label, title=self.key and f"Key: {self.key.upper()}")

    def hear(self, action: str) -> None:
        self.value = action == "true"
        self._changed(self.value)


def present_switch(changed: Callable[[bool], object], on: bool) -> Checkbox:
    switch = Checkbox("Present", changed, "toggle")
    switch.value, switch.key = on, "p"
    return switch


class TextField(Control):
    value = ""

    def __init__(self, label: str, hint: str, changed: Callable[[str], object]) -> None:
        super().__init__(label, changed)
        self._hint = hint

    def markup(self) -> Markup:
        plain = {"autocomplete": "off", "spellcheck": "false"}
        entry = tag("input", value=self.value, aria_describedby=f"hint-{self.id}", **plain)
        return _labelled(self, entry, self._hint)

    def hear(self, action: str) -> None:
        self.value = action
        self._changed(action)


class Select(Control):
    def __init__(
        self, label: str, changed: Callable[[Any], object], options: Options = (), hint: str = ""
    ) -> None:
        super().__init__(label, changed)
        self._hint = hint
        self.show(None, options)

    def show(self, value: Any, options: Options) -> None:
        """The first option stands in for a value that is not among them."""
        pairs = options.items() if isinstance(options, Mapping) else ((e, e) for e in options)
        self.options = dict(pairs)
        values = list(self.options.values())
        self.value: Any = value if value in values or not values else values[0]

    def markup(self) -> Markup:
        options = (
            tag("option", "", label, value=label, selected=value == self.value)
            for label, value in self.options.items()
        )
        return _labelled(self, tag("select", "", options, aria_label=self.label), self._hint)

    def hear(self, action: str) -> None:
        if action in self.options:
            self.value = self.options[action]
            self._changed(self.value)


class Switch(Select):
    """A few options side by side. It is hidden unless there is a choice.

    Too many for one line become a menu.
    """

    def show(self, value: Any, options: Options) -> None:
        super().show(value, options)
        self.visible = len(self.options) > 1

    def markup(self) -> Markup:
        if sum(len(label) + 3 for label in self.options) > _WIDEST_SWITCH:
            return super().markup()
        buttons = (
            tag("button", "", label, data_action=label, aria_pressed=aria(value == self.value))
            for label, value in self.options.items()
        )
        return tag("div", "switch", buttons, role="group", aria_label=self.label)


class Slider(Control):
    """`dragged` hears of the values on the way. Both get text, which may be anything."""

    def __init__(
        self,
        label: str,
        span: tuple[float, float, float],
        changed: Callable[[str], object],
        dragged: Callable[[str], object] | None = None,
    ) -> None:
        super().__init__(label, changed, "slider")
        self._span, self._dragged, self.value = span, dragged, span[0]

    def markup(self) -> Markup:
        numbers = map(number, (*self._span, self.value))
        values = dict(zip(("min", "max", "step", "value"), numbers, strict=True))
        return tag("input", type="range", aria_label=self.label, **values)

    def hear(self, action: str) -> None:
        if not action.startswith("drag "):
            with suppress(ValueError):  # it stays there while a large system is being built
                self.value = min(max(self._span[0], float(action)), self._span[1])
            self._changed(action)
        elif self._dragged:
            self._dragged(action.removeprefix("drag "))


class Fold(Group):
    """`opened` is called whenever its `body` comes into view."""

    def __init__(
        self, title: str, *parts: Part, opened: Callable[[], object] = lambda: None
    ) -> None:
        self.body = Group(*parts, look="stack", visible=False)
        super().__init__(_Opener(title, self.body, opened), self.body, look="fold")


class _Opener(Control):
    def __init__(self, title: str, body: Part, opened: Callable[[], object]) -> None:
        super().__init__(title, opened)
        self._body = body

    def fields(self) -> dict[str, Any]:
        self._open = self._body.visible
        return super().fields()

    def markup(self) -> Markup:
        return tag("button", "", self.label, data_action="turn", aria_expanded=aria(self._open))

    def hear(self, action: str) -> None:
        self._body.visible = not self._body.visible
        if self._body.visible:
            self._changed()


def aria(state: object) -> str:
    return "true" if state else "false"


def _labelled(control: Control, element: Markup, hint: str) -> Markup:
    field = tag("label", "field", tag("span", "", control.label), element)
    return field + (hint and tag("p", "hint", hint, id=f"hint-{control.id}"))
