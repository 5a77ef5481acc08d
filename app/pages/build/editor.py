"""The text of a lattice file."""

from collections.abc import Callable

from markupsafe import Markup

from memexp_engine.figures.html import tag
from memexp_engine.models.lattice_files import LARGEST_FILE

from ...widgets.controls import Control, aria


class Editor(Control):
    """`line` is marked, unless it is 0."""

    def __init__(self, changed: Callable[[str], object]) -> None:
        super().__init__("Lattice file", changed, "editor")
        self.value, self.line = "", 0

    def markup(self) -> Markup:
        look = {"style": f"--line: {self.line}", "aria_invalid": aria(self.line)}
        look |= {
            "spellcheck": "false",
            "autocapitalize": "off",
            "autocomplete": "off",
            "wrap": "off",
        }
        return tag(
            "textarea",
            "",
            "\n",
            self.value,
            aria_label=self.label,
            maxlength=LARGEST_FILE + 1,
            **look,
        )

    def hear(self, action: str) -> None:
        if (text := action.removeprefix("text ")[: LARGEST_FILE + 1]) != self.value:
            self.value = text
            self._changed(text)
