"""The text of a lattice file. `assets/scripts/editor.js` is the other side."""

from collections.abc import Callable
from typing import Any

from memexp_engine.models.lattice_files import LARGEST_FILE

from ...widgets.parts import Part
from .keys import keys

_MOST = LARGEST_FILE + 1  # enough to be refused as too long


class Editor(Part):
    """`line` is marked, unless it is 0. `changed` hears of the viewer's changes only."""

    kind = "editor"

    def __init__(self, changed: Callable[[str], object]) -> None:
        super().__init__("editor")
        self.value, self.line, self._changed = "", 0, changed

    def fields(self) -> dict[str, Any]:
        own = {"text": self.value, "line": self.line, "most": _MOST, "keys": keys()}
        return super().fields() | own

    def hear(self, action: str) -> None:
        if (text := action[:_MOST]) != self.value:
            self.value = text
            self._changed(text)
