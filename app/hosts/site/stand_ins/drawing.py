"""`figures/drawing.py` on the site, which has no Matplotlib: a result's figures as plain SVG."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from memexp_engine.figures.description import Axis, Figure, Key, Layer
from memexp_engine.figures.html import tag

_WIDTH, _HEIGHT, _LINE = 480, 360, 16  # of a figure, and of a line of text
_LEFT, _RIGHT, _TOP, _BOTTOM = 100, 465, 30, 270  # of its axes
_DASHES = {"dashed": "7 4", "dotted": "2 3"}
_CIRCLE = "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0"
_MARKERS = {"●": _CIRCLE, "○": _CIRCLE, "▼": "m-3-2.5h6l-3 5z", "■": "m-2.5-2.5h5v5h-5z"}
_MARKERS["×"] = "m-3-3l6 6m0-6l-6 6"


@dataclass(frozen=True)
class _Scale:
    axis: Axis
    start: float
    end: float

    def __call__(self, values: object) -> np.ndarray:
        """NaN for what a log axis cannot show."""
        assert self.axis.limits
        warp: Any = np.log if self.axis.log else np.array
        with np.errstate(all="ignore"):
            low, high, own = map(warp, (*self.axis.limits, values))
            return self.start + (self.end - self.start) * (own - low) / (high - low)

    def ticks(self) -> list[float]:
        assert self.axis.limits
        low, high = self.axis.limits
        if self.axis.log:
            powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            digits = (1, 2, 5) if len(powers) < 4 else (1,)
            ticks = [each * 10.0**n for n in powers[:: 1 + len(powers) // 9] for each in digits]
        else:
            unit = 10.0 ** math.floor(math.log10((high - low) / 6))
            step = next(unit * n for n in (1, 2, 5, 10) if 6 * unit * n >= high - low)
            ticks = [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
        return [each for each in ticks if low <= each <= high]


def image(figures: Sequence[Figure], kind: str, title: str = "", *, journal: bool = False) -> bytes:
    """Two to a row. It is SVG for any `kind`: `assets/scripts/site.js` makes a PNG of it.

    Only a PDF has a `journal`'s layout, and the site offers none.
    """
    lines = [part for line in title.splitlines() for part in textwrap.wrap(line, 150)]
    width, top = _WIDTH * min(len(figures), 2), _LINE * (len(lines) + 1)
    height = top + _HEIGHT * ((len(figures) + 1) // 2)
    sheet = tag(
        "svg",
        "",
        tag("rect", width=width, height=height, fill="white"),
        (_text(each, width / 2, _LINE * at) for at, each in enumerate(lines, 1)),
        (
            tag("svg", "", _figure(each), x=at % 2 * _WIDTH, y=top + at // 2 * _HEIGHT)
            for at, each in enumerate(figures)
        ),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        font_family="sans-serif",
        font_size=11,
    )
    return sheet.encode()


def _text(words: str, x: float, y: float, anchor: str = "middle", **look: object) -> Markup:
    return tag("text", "", words, x=f"{x:.1f}", y=f"{y:.1f}", text_anchor=anchor, **look)


def _figure(figure: Figure) -> Iterator[Markup]:
    middle = (_LEFT + _RIGHT) / 2
    yield _text(figure.title, middle, _TOP - 10, font_weight="bold")
    needed = [figure.x] if figure.bars else [figure.x, figure.y]
    if not all(each.limits and each.limits[0] < each.limits[1] for each in needed):
        return
    x, y = _Scale(figure.x, _LEFT, _RIGHT), _Scale(figure.y, _BOTTOM, _TOP)
    (x_power, x_label), (y_power, y_label) = map(figure.scale, "xy")
    for tick in x.ticks():
        yield tag("path", d=f"M{x(tick):.1f} {_TOP}V{_BOTTOM}", stroke="#e4e4e4")
        yield _text(f"{tick / 10.0**x_power:g}", float(x(tick)), _BOTTOM + _LINE)
    for tick in () if figure.bars else y.ticks():
        yield tag("path", d=f"M{_LEFT} {y(tick):.1f}H{_RIGHT}", stroke="#e4e4e4")
        yield _text(f"{tick / 10.0**y_power:g}", _LEFT - 5, float(y(tick)) + 4, "end")
    yield _text(x_label, middle, _BOTTOM + 2 * _LINE)
    yield _text(y_label, -(_TOP + _BOTTOM) / 2, 35, transform="rotate(-90)")
    box = {"x": _LEFT, "y": _TOP, "width": _RIGHT - _LEFT, "height": _BOTTOM - _TOP}
    layers = (_layer(each, x, y) for each in figure.layers if len(each.x))
    yield tag("svg", "", layers, viewBox=" ".join(map(str, box.values())), **box)  # which clips
    yield from _bars(figure, x)
    yield tag("rect", fill="none", stroke="black", **box)
    for at, key in enumerate(figure.key):
        yield from _key(key, _LEFT + at % 2 * 180, _BOTTOM + 48 + at // 2 * 14)


def _path(x: np.ndarray, y: np.ndarray, marker: str = "") -> str:
    """A line that leaves out what is not finite, or else a marker at each point."""
    moves, pen = [], "M"
    for across, down in zip(x, y, strict=True):
        if finite := math.isfinite(across + down):
            moves.append(f"{pen}{across:.1f} {down:.1f}{_MARKERS.get(marker, '')}")
        pen = "L" if finite and not marker else "M"
    return "".join(moves)


def _stroke(path: str, colour: str, mark: str, **look: object) -> Markup:
    fill = colour if mark in ("●", "▼", "■") else "none"
    return tag("path", d=path, stroke=colour, fill=fill, stroke_dasharray=_DASHES.get(mark), **look)


def _layer(layer: Layer, x: _Scale, y: _Scale) -> Iterator[Markup]:
    across, down, (low, high) = x(layer.x), y(layer.y), map(y, layer.edges(y.axis))
    if layer.spread == "band":
        outline = np.array([[*across, *across[::-1]], [*low, *high[::-1]]])
        path = _path(*outline[:, np.isfinite(outline).all(axis=0)])
        yield tag("path", d=path, fill=layer.colour, opacity=0.2)
    if layer.spread == "bars":
        ends = np.column_stack([low, high, np.nan * low])
        yield _stroke(_path(across.repeat(3), ends.ravel()), layer.colour, "")
    if layer.line:
        yield _stroke(_path(across, down), layer.colour, layer.line, stroke_width=layer.width)
    for opacity in np.unique(layer.opacity) if layer.marker else ():
        path = _path(across[layer.opacity == opacity], down[layer.opacity == opacity], layer.marker)
        yield _stroke(path, layer.colour, layer.marker, opacity=opacity)


def _bars(figure: Figure, x: _Scale) -> Iterator[Markup]:
    pitch = (_BOTTOM - _TOP) / (sum(1 + len(each.rows) for each in figure.bars) + 1)
    down = float(_TOP)
    for group in figure.bars:
        yield _text(
            group.heading, _LEFT + 5, (down := down + pitch) + 4, "start", font_weight="bold"
        )
        for method, D, colour in group.rows:
            yield _text(method, _LEFT - 5, (down := down + pitch) + 4, "end")
            low, end, high = x([D.value - D.error, D.value, D.value + D.error]).clip(_LEFT, _RIGHT)
            yield _stroke(f"M{_LEFT} {down:.1f}H{end:.1f}", colour, "", stroke_width=0.8 * pitch)
            yield _stroke(f"M{low:.1f} {down:.1f}H{high:.1f}", "black", "")


def _key(key: Key, x: float, y: float) -> Iterator[Markup]:
    if key.mark in _MARKERS:
        yield _stroke(f"M{x + 9} {y}{_MARKERS[key.mark]}", key.colour, key.mark)
    elif key.mark:
        yield _stroke(f"M{x} {y}h18", key.colour, key.mark, stroke_width=2)
    yield _text(key.label, x + 24, y + 4, "start")
