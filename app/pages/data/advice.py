"""Warnings and errors about the data, each with its remedy as a button."""

from collections.abc import Callable, Sequence

from markupsafe import Markup

from memexp_engine import Notice
from memexp_engine.data import AnalysisOptions, FluxOptions, Option
from memexp_engine.figures.html import joined, tag

from ...markup import typeset
from ...widgets.parts import Readout
from .workspace import Setting

_OFF = ":off"
_OPENERS = {"columns": "Point at the columns", "topology": "Add a topology"}


class Advice(Readout):
    """`apply` gets an option and its new value. For those of `_OPENERS`, the value is True."""

    def __init__(self, apply: Callable[[str, Setting], None]) -> None:
        super().__init__()
        self._apply, self.series = apply, False

    def warn(self, messages: Sequence[str]) -> None:
        self.html = joined(self._notice(each, typeset) for each in messages)

    def refuse(self, message: str, *others: str) -> None:
        """Not typeset: it names columns, which must read as they are typed."""
        self.html = joined(
            [self._notice(message, str, refusal=True), (self._notice(each, str) for each in others)]
        )

    def hear(self, action: str) -> None:
        """An action holds its whole remedy, since the advice may have changed since the click."""
        option, spaced, text = action.partition(" ")
        if (name := option.removesuffix(_OFF)) in self._declared:
            switched = None if option.endswith(_OFF) else True
            self._apply(name, text if spaced else switched)

    @property
    def _declared(self) -> dict[str, Option]:
        return FluxOptions.declared() | ({} if self.series else AnalysisOptions.declared())

    def _notice(self, message: str, written: Callable[[str], str], refusal: bool = False) -> Markup:
        look, role = ("notice mistake", "alert") if refusal else ("notice", "note")
        if not isinstance(message, Notice) or not message.option:
            return tag("div", look, written(message), role=role)
        words = written(f"{message.cause} {message.remedy} ")
        return tag("div", look, words, self._remedies(message), role=role)

    def _remedies(self, notice: Notice) -> Markup | None:
        if (option := notice.option) not in self._declared:
            return None
        label = self._declared[option].label

        def action(value: Setting) -> str:
            return f"{option} {value}" if isinstance(value, str) else option + _OFF * (not value)

        def words(value: Setting) -> str:
            if isinstance(value, str):
                return f"{label}: {value}"
            return _OPENERS.get(option, label) if value else f"Clear “{label}”"

        if values := notice.values or (True,) * (option in _OPENERS):
            buttons = (tag("button", "", words(each), data_action=action(each)) for each in values)
            return tag("span", "chips", buttons)
        entry = tag("label", "", f"{label} ", tag("input")), tag("button", "", "Apply")
        return tag("form", "chips", *entry, data_action=option)
