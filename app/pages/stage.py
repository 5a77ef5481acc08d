"""Chooses which plots are in view, and how large: for lessons and for a projector."""

from collections.abc import Collection, Mapping

from .components import Card, grid

PLOTS = {
    "sums": "Partial sums",
    "memory": "Memory",
    "system": "The system",
    "msd": "MSD",
    "dmf": "Mean-field theory",
    "own": "The model's own",
}
LARGE_TYPE = {
    "--plot-font": "16px",
    "--text-size": "21px",
    "--answer-size": "1.55vw",
}


class Stage:
    def __init__(self, cards: Mapping[str, Card], *, columns: int, reserved: int) -> None:
        self._cards, self._reserved = cards, reserved
        self.layout = grid(
            *(cards[name] for name in PLOTS), columns=columns, rows=2, reserved=reserved
        )

    def show(self, names: Collection[str], *, rows: int = 2, large: bool = False) -> None:
        for name, card in self._cards.items():
            card.set_chosen(name in names)
            card.plot.large = large
        self.layout.styles = {"--rows": str(rows), "--reserved": f"{self._reserved + 70 * large}px"}
