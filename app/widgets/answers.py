"""The numbers to quote, as markup."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from memexp_engine import Observable, Result
from memexp_engine.figures.html import tag
from memexp_engine.figures.numbers import written

from ..headlines import UNITLESS, Tile, name_of
from ..markup import facts, typeset
from ..wording import duration


def answers(tiles: Sequence[Tile]) -> Markup:
    return tag("div", "answers", map(_markup, tiles))


def _markup(tile: Tile) -> Markup:
    note = " · ".join(filter(None, (tile.note, "provisional" if tile.provisional else "")))
    return tag(
        "div",
        "answer" + " provisional" * tile.provisional + " short" * (tile.quantity in UNITLESS),
        tag("div", "name", typeset(tile.name)),
        tag("div", "value", tile.text, data_name=tile.quantity),
        tag("div", "unit", typeset(note or "\xa0")),
    )


def observed(result: Result, only: Sequence[str] = (), caption: str = "Also measured") -> Markup:
    rows = [
        (str(Observable(name_of(each), each.unit)), written(result.read(name)))
        for name, each in result.labels.items()
        if name not in result.transport
        and result.observables.get(name)
        and name in (only or [name])
    ]
    return facts(caption, rows)


def costs(seconds: Mapping[str, float | None]) -> Markup:
    rows = [(route, duration(cost) if cost else "—") for route, cost in seconds.items()]
    return facts("CPU time to 1% in D_cm, bias included", rows)
