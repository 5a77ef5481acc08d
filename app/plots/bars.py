"""A figure's bars as a table, so that the numbers are never clipped and can be copied."""

from markupsafe import Markup

from memexp_engine import Estimate
from memexp_engine.figures.description import Bars, Figure
from memexp_engine.figures.html import tag
from memexp_engine.figures.numbers import in_units_of, power_for, written

from ..markup import typeset


def bar_table(figure: Figure) -> Markup:
    if not (figure.bars and figure.x.limits):
        return Markup()
    end, rows = figure.x.limits[1], sum(len(each.rows) + 1 for each in figure.bars) + 1
    scale = tag(
        "td", "", tag("div", "scale", tag("span", "", "0"), in_units_of(end, power_for([end])))
    )
    foot = tag("tfoot", "", tag("tr", "", tag("td"), scale, tag("td")), aria_hidden="true")
    groups = (_group(each, end) for each in figure.bars)
    return tag("table", "bars", groups, foot, style=f"--rows: {rows}")


def _group(bars: Bars, end: float) -> Markup:
    ratio = bars.ratio and [
        typeset(": D/DMF = "),
        tag("span", "", written(bars.ratio), data_name="ratio"),
    ]
    head = tag("tr", "", tag("th", "", typeset(bars.heading), ratio, colspan=3, scope="rowgroup"))
    return tag("tbody", "", head, (_bar(*row, end) for row in bars.rows), data_kind=bars.channel)


def _bar(method: str, D: Estimate, colour: str, end: float) -> Markup:
    length, low, high = (
        f"{100 * min(max(each / end, 0), 1):.1f}%"
        for each in (D.value, D.value - D.error, D.value + D.error)
    )
    style = f"--colour: {colour}; --length: {length}; --low: {low}; --high: {high}"
    name = tag("th", "", typeset(method), scope="row")
    return tag(
        "tr",
        "",
        name,
        tag("td", "bar", style=style),
        tag("td", "", in_units_of(D, power_for([end])), title=written(D)),
    )
