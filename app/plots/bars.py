"""A figure's bars as a table, so that the numbers are never clipped and can be copied."""

from html import escape

from memexp_engine import Estimate
from memexp_engine.figures.description import Bars, Figure

from ..markup import typeset


def bar_table(figure: Figure) -> str:
    if not (figure.bars and figure.x.limits):
        return ""
    end, rows = figure.x.limits[1], sum(len(each.rows) + 1 for each in figure.bars) + 1
    scale = f'<td></td><td><div class="scale"><span>0</span>{end:g}</div></td><td></td>'
    return (
        f'<table class="bars" style="--rows: {rows}">'
        f"{''.join(_group(each, end) for each in figure.bars)}"
        f'<tfoot aria-hidden="true"><tr>{scale}</tr></tfoot></table>'
    )


def _group(bars: Bars, end: float) -> str:
    ratio = f': D/DMF = <span data-name="ratio">{bars.ratio}</span>' if bars.ratio else ""
    return (
        f'<tbody data-kind="{escape(bars.channel)}"><tr><th colspan="3" scope="rowgroup">'
        f"{typeset(bars.heading)}{ratio}</th></tr>"
        f"{''.join(_bar(*row, end) for row in bars.rows)}</tbody>"
    )


def _bar(method: str, D: Estimate, colour: str, end: float) -> str:
    length, low, high = (
        f"{100 * min(max(each / end, 0), 1):.1f}%"
        for each in (D.value, D.value - D.error, D.value + D.error)
    )
    look = f"--colour: {colour}; --length: {length}; --low: {low}; --high: {high}"
    return (
        f'<tr><th scope="row">{typeset(method)}</th>'
        f'<td class="bar" style="{look}"></td><td>{D}</td></tr>'
    )
