"""The words above a figure. They are markup, so they can be read aloud and never cover a curve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

Mark = Literal["solid", "dashed", "dotted", "●", "○", "▼", "■", ""]


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    colour: str = ""
    mark: Mark = "solid"


@dataclass(frozen=True)
class Caption:
    title: str = ""
    explanation: str = ""
    key: Sequence[Key] = ()


class Captioned:
    """Something to put on a card, which sets `on_change`, `in_view` and `large`."""

    caption = Caption()

    def __init__(self) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self.in_view, self.large = True, False

    def describe(self, **words: Any) -> None:
        old, self.caption = self.caption, replace(self.caption, **words)
        if self.caption != old:
            self.on_change()
