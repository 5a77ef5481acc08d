"""Chooses which plots are in view, and how large: for lessons and for a projector."""

from collections.abc import Mapping, Sequence

from .cards import Card, grid, shape

PLOTS = {
    "sums": "Partial sums",
    "memory": "Memory",
    "system": "The system",
    "msd": "MSD",
    "dmf": "Mean-field theory",
    "own": "The model's own",
}
LESSON_PLOTS = [*PLOTS, "fits"]
_LARGE_TYPE = {
    "--plot-font": "clamp(13px, 1.2vw, 24px)",
    "--title-size": "clamp(16px, 1.5vw, 30px)",
    "--text-size": "clamp(18px, 1.45vw, 32px)",
    "--answer-size": "44px",
}


def type_sizes(large: bool) -> dict[str, str]:
    """Styles for what holds the grid. Bokeh keeps a style that is merely left out."""
    return _LARGE_TYPE if large else dict.fromkeys(_LARGE_TYPE, "initial")


class CardGrid:
    """`reserved` is the CSS height that the rest of the page takes, in usual and in large type."""

    def __init__(self, cards: Mapping[str, Card], *, reserved: tuple[str, str]) -> None:
        self._cards, self._reserved = cards, reserved
        self.layout = grid(*(cards[name] for name in LESSON_PLOTS if name in cards))

    def show(self, names: Sequence[str], *, columns: int, rows: int, large: bool) -> None:
        for name, card in self._cards.items():
            card.place(names.index(name) if name in names else None, large=large)
        self.layout.styles = shape(columns, rows, self._reserved[large])
