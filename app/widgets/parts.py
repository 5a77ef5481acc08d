"""The regions that a page is made of. The browser is sent only those that have changed.

A Bokeh model for each would cost the server over a second for every viewer.
`assets/scripts/parts.js` is the other side.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, ClassVar

from markupsafe import escape

from memexp_engine import InputError

from ..markup import mistakes

_numbers = count()


class Part:
    """`look` names its CSS classes. One that is not `visible` does not exist in the browser."""

    kind: ClassVar[str]  # by which the browser knows how to show it

    def __init__(self, look: str = "", *, visible: bool = True) -> None:
        self.id, self.look, self.visible, self.style = str(next(_numbers)), look, visible, ""

    def fields(self) -> dict[str, Any]:
        return {"kind": self.kind, "look": self.look, "style": self.style}

    def hear(self, action: str) -> None:
        """What the viewer has done in it. The text may be anything."""

    def walk(self) -> Iterator["Part"]:
        yield self


class Group(Part):
    kind = "group"

    def __init__(self, *parts: Part, look: str = "", visible: bool = True) -> None:
        super().__init__(look, visible=visible)
        self.parts = list(parts)

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"parts": [each.id for each in self.parts if each.visible]}

    def walk(self) -> Iterator[Part]:
        yield self
        for part in self.parts:
            if part.visible:
                yield from part.walk()


class Readout(Part):
    """Markup, or else text: any `html` that is not `Markup` is escaped."""

    kind = "markup"

    def __init__(
        self, html: str = "", on_action: Callable[[str], None] | None = None, look: str = ""
    ) -> None:
        """`on_action` gets the `data-action` of a button, or that of a form and its values."""
        super().__init__(look)
        self.html, self._on_action = html, on_action

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"html": escape(self.html)}

    def hear(self, action: str) -> None:
        if self._on_action:
            self._on_action(action)


class Mistakes(Readout):
    """Shows what was wrong with the viewer's last action."""

    def __init__(self, *, visible: bool = True) -> None:
        super().__init__()
        self.visible = visible

    def tell(self, *messages: str) -> None:
        self.html = mistakes(messages[:5])

    def attempt(self, action: Callable[[], object]) -> None:
        self.tell()
        try:
            action()
        except InputError as error:
            self.tell(str(error))


def row(*parts: Part) -> Group:
    return Group(*parts, look="row")


class SentParts:
    """What a browser has of some parts."""

    def __init__(self, *roots: Part) -> None:
        self.roots = roots
        self.parts: dict[str, Part] = {}
        self._sent: dict[str, dict[str, Any]] = {}

    def changes(self) -> dict[str, dict[str, Any]]:
        """Since the last call, by part and field."""
        self.parts = {part.id: part for root in self.roots for part in root.walk()}
        before, self._sent = self._sent, {name: part.fields() for name, part in self.parts.items()}
        changed = {}
        for name, fields in self._sent.items():
            if fields != (old := before.get(name, {})):
                changed[name] = {key: new for key, new in fields.items() if new != old.get(key, "")}
        return changed
