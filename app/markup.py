"""Pieces of HTML that several pages share."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from markupsafe import Markup, escape

from memexp_engine.figures.html import joined, tag
from memexp_engine.figures.numbers import without_e, written

SYMBOLS = {
    "D_T": "The tracer diffusion coefficient: how fast one tagged particle spreads.",
    "D_cm": "How fast the centre of mass of all N particles spreads, multiplied by N.",
    "D_C": "The collective diffusion coefficient of Fick's law: how fast a bump in the density "
    "flattens.",
    "D/DMF": "The measured D over the one that counting hops predicts. It is 1 without memory, and "
    "less if hops tend to be undone.",
    "DMF": "Dynamical mean-field theory: the D that counting hops predicts, if no hop remembers "
    "the ones before.",
    "MSD": "The mean square displacement: the squared distance from the start, on average.",
    "MCS": "A Monte Carlo step, the unit of time. In one, each particle tries one hop on average.",
    "a²": "The square of a, the distance between neighbouring sites or wells.",
    "ξ": "The thermodynamic factor. It is 1 for an ideal gas, more where particles repel or block "
    "each other, and less where they attract.",
    "τ₀": "The time between two observations of the positions. It does not change D.",
    "exponent x": "How fast the memory fades: it falls as 1/tˣ, so a small x is a long memory.",
}
_SYMBOL = re.compile(rf"((?:(?<!\w)|(?=τ₀))(?:{'|'.join(SYMBOLS)})(?!\w))")
_EXPONENT = re.compile(r"\bt\^(α|-?\d+(?:\.\d+)?)")
_SUBSCRIPTED = re.compile(r"\b([CDErlkST])_(T|C|cm|DMF|c|B|S|min|max|free)(?![A-Za-z_])")


def typeset(text: str) -> Markup:
    """Text with its powers of ten raised, and our own symbols explained under the pointer."""
    pieces = _SYMBOL.split(without_e(str(text)))
    return joined(
        tag("abbr", "", _with_indices(each), data_meaning=SYMBOLS[each])
        if at % 2
        else _with_indices(each)
        for at, each in enumerate(pieces)
    )


def _with_indices(text: str) -> Markup:
    lowered = _SUBSCRIPTED.sub(r"\1<sub>\2</sub>", str(escape(text)))
    return Markup(_EXPONENT.sub(r"t<sup>\1</sup>", lowered))  # noqa: S704


def meanings(text: str) -> Markup:
    """Of the symbols in a text, as a list, for those without a pointer."""
    found = dict.fromkeys(_SYMBOL.findall(text))
    entries = [[tag("dt", "", _with_indices(each)), tag("dd", "", SYMBOLS[each])] for each in found]
    return tag("dl", "meanings", entries) if found else Markup()


def notices(messages: Iterable[str]) -> Markup:
    return joined(tag("p", "notice", typeset(each), role="note") for each in messages)


def mistakes(messages: Iterable[str]) -> Markup:
    """Not typeset: their names, and limits such as 1e-05, must read as they are to be typed."""
    return joined(tag("p", "notice mistake", each, role="alert") for each in messages)


def chips(*content: object, look: str = "") -> Markup:
    """A row of small buttons or links."""
    return tag("div", f"chips {look}".strip(), *content)


def popover(summary: str, content: Markup, kind: str, label: str | None = None) -> Markup:
    opener = tag("summary", "", summary, aria_label=label, title=label)
    return tag("details", f"popover {kind}", opener, tag("div", "", content))


def status_line(
    light: str,
    headline: str,
    detail: str = "",
    progress: float | None = None,
    warnings: Sequence[str] = (),
) -> Markup:
    """Only the headline is announced by screen readers, as the rest changes all the time."""
    bar = tag("progress", hidden=True)
    if progress is not None:
        bar = tag("progress", aria_label="Progress", value=f"{progress:.3f}")
    words = tag("strong", "", headline, role="status"), " ", tag("span", "quiet", typeset(detail))
    count = f"⚠ {len(warnings)} note{'s' * (len(warnings) > 1)}"
    notes = popover(count, notices(warnings), "warnings") if warnings else None
    return tag("div", f"status {light}", tag("span", "light"), bar, tag("p", "", *words), notes)


def facts(caption: str, rows: Iterable[tuple[str, str]]) -> Markup:
    """A table of names and values."""
    body = joined(
        tag("tr", "", tag("th", "", typeset(name), scope="row"), tag("td", "", without_e(value)))
        for name, value in rows
    )
    return body and tag("table", "facts", tag("caption", "", typeset(caption)), body)


def _table(heading: Sequence[object], rows: Iterable[Iterable[object]]) -> Markup:
    head = tag("tr", "", (tag("th", "", cell) for cell in heading))
    body = (tag("tr", "", (tag("td", "", cell) for cell in row)) for row in rows)
    return tag("table", "numbers", head, body)


def comparisons(rows: Iterable[tuple[str, Any, str]]) -> Markup:
    """Our values beside the published ones."""
    texts = ((name, written(ours), theirs) for name, ours, theirs in rows)
    cells = [[typeset(cell.replace(" ± ", "\xa0±\xa0")) for cell in row] for row in texts]
    return _table(("Quantity", "memexp", "Published"), cells) if cells else Markup()


def numbers_table(rows: Sequence[Sequence[str]], note: str, links: Sequence[str] = ()) -> Markup:
    """The first row is the heading. Each later row leads to one of any `links`."""
    heading, *body = [[typeset(cell) for cell in row] for row in rows]
    for row, link in zip(body, links, strict=False):
        row[0] = tag("a", "", row[0], href=link, title="Open in Explore")
    table = _table(heading, body)
    scrolling = tag("div", "wide", table, tabindex=0, role="group", aria_label="The numbers")
    return scrolling + tag("p", "quiet", typeset(note))
