"""Chooses which cards are in view, and how they are laid out."""

from collections.abc import Mapping, Sequence

from .parts import Group, Part

PLOTS = {
    "sums": "Partial sums",
    "memory": "Memory",
    "system": "The system",
    "msd": "MSD",
    "dmf": "Mean-field theory",
    "own": "Spectrum and others",
}
FIRST_PLOTS = "sums", "memory", "system", "msd", "dmf"
LESSON_PLOTS = [*PLOTS, "fits", "spectrum"]


def _shape(columns: int, rows: int) -> str:
    return f"--columns: {columns}; --rows: {rows}"


def grid(*cards: Part, columns: int, rows: int) -> Group:
    """Cards that share the height of the window, and stack when it is narrow."""
    layout = Group(*cards, look="cards")
    layout.style = _shape(columns, rows)
    return layout


class CardGrid(Group):
    """A card that is out of view is not `visible`, and need not be drawn."""

    def __init__(self, cards: Mapping[str, Part]) -> None:
        super().__init__(look="cards")
        self._cards = cards

    def show(self, names: Sequence[str], *, columns: int, rows: int) -> None:
        for name, card in self._cards.items():
            card.visible = name in names
        self.parts = [self._cards[name] for name in names]
        self.style = _shape(columns, rows)
