"""Draws figures with Matplotlib, for notebooks and for files. It takes a while to import."""

import io
import itertools
import textwrap
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib.figure
import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

from .description import Figure, Key, Layer
from .numbers import in_units_of, power_for, ten_to

_MARKERS = {"●": "o", "○": "o", "▼": "v", "■": "s", "×": "x"}
_COLUMN, _PAGE = 86 / 25.4, 178 / 25.4  # inches, of one column and of two
_SHARED: dict[Any, Any] = {
    "svg.fonttype": "none",  # these two keep the text editable
    "pdf.fonttype": 42,
    "axes.formatter.use_mathtext": True,
}
_SCREEN = {"font.size": 10, "axes.titlesize": 11, "figure.titlesize": 11}
_JOURNAL = {
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 8,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1,
    "lines.markersize": 4,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "legend.frameon": False,
}
_drawing = threading.Lock()  # Matplotlib is not thread-safe


def image(figures: Sequence[Figure], kind: str, title: str = "", *, journal: bool = False) -> bytes:
    """As PNG, SVG or PDF, two to a row. For a `journal`, each is as wide as one of its columns."""
    rows, columns = (len(figures) + 1) // 2, min(len(figures), 2)
    size = (7.0, 4.8) if len(figures) == 1 else (10, 3.6 * rows)
    if journal:
        size = (_COLUMN, 2.8) if len(figures) == 1 else (_PAGE, 2.6 * rows + 0.4)
    with _drawing, matplotlib.rc_context(_SHARED | (_JOURNAL if journal else _SCREEN)):
        sheet, file = matplotlib.figure.Figure(figsize=size, layout="constrained"), io.BytesIO()
        for place, figure in enumerate(figures, 1):
            draw(figure, sheet.add_subplot(rows, columns, place))
        if title:
            sheet.suptitle(_wrapped(title, size[0], "figure.titlesize"))
        maker = {"Software" if kind == "png" else "Creator": "memexp"}  # ours to replace
        sheet.savefig(file, format=kind, dpi=600 if journal else 150, metadata=maker)
    return file.getvalue()


def _wrapped(text: str, inches: float, setting: str) -> str:
    """To about this width, in the font size of one of Matplotlib's settings."""
    points = FontProperties(size=matplotlib.rcParams[setting]).get_size_in_points()
    width = max(round(inches * 72 / (0.56 * points)), 20)
    return _literal("\n".join(textwrap.fill(line, width) for line in text.splitlines()))


def _literal(text: str) -> str:
    """Matplotlib would typeset what stands between dollar signs."""
    return text.replace("$", r"\$")


def draw(figure: Figure, axes: Any, shrink: float = 1) -> None:
    """Type, lines and markers follow Matplotlib's settings, and so a user's own style."""
    size = shrink * matplotlib.rcParams["font.size"]
    inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    axes.set_title(_wrapped(figure.title, 1.05 * inches, "axes.titlesize"))
    for name, axis in ("x", figure.x), ("y", figure.y):
        power, label = figure.scale(name)
        getattr(axes, f"set_{name}label")(_literal(label), fontsize=size)
        if axis.limits and axis.limits[0] < axis.limits[1]:
            axes.set(**{f"{name}scale": "log" if axis.log else "linear", f"{name}lim": axis.limits})
        if not axis.in_decades and (power or axis.log):
            _share_power(getattr(axes, f"{name}axis"), power)
    axes.tick_params(which="both", labelsize=size)
    for layer in figure.layers:
        _layer(layer, figure, axes)
    if figure.bars:
        _bars(figure, axes)
    elif figure.cells:
        _cells(figure, axes)
    elif not any(len(layer.x) for layer in figure.layers):
        axes.set_axis_off()
    if figure.inset:
        _inset(figure, figure.inset, axes)
    if figure.key:
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(figure.key) > 6 else {}
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "frameon": False}
        place = below if figure.bars or figure.cells or figure.inset else beside
        axes.legend(handles=list(map(_handle, figure.key)), fontsize=size - 1, **place)


def _share_power(axis: Any, power: int) -> None:
    """Labels on all the minor ticks of a short log axis would collide."""

    def label(tick: float, place: int) -> str:
        return in_units_of(round(tick / 10.0**power, 9), 0, digits=6)

    axis.set_major_formatter(label)
    axis.set_minor_formatter(lambda tick, place: label(tick, place) * (f"{tick:e}"[0] in "25"))


def _inset(figure: Figure, inset: Figure, axes: Any) -> None:
    """In the corner with the fewest points."""
    to_axes = (axes.transData + axes.transAxes.inverted()).transform
    points = [point for each in figure.layers for point in zip(each.x, each.y, strict=True)]
    x, y = to_axes(np.reshape(points, (-1, 2))).T
    left, bottom = min(
        itertools.product((0.55, 0.15), (0.13, 0.57)),
        key=lambda at: np.sum((abs(x - at[0] - 0.15) < 0.3) & (abs(y - at[1] - 0.15) < 0.27)),
    )
    small = axes.inset_axes((left, bottom, 0.42, 0.4))
    draw(replace(inset, title=""), small, 0.7)


def _handle(key: Key) -> Line2D:
    marker, colour = _MARKERS.get(key.mark, ""), key.colour or "none"
    look = {"marker": marker, "fillstyle": "none" if key.mark == "○" else "full"}
    dash = "" if marker else key.mark
    return Line2D([], [], color=colour, linestyle=dash, label=_literal(key.label), **look)


def _layer(layer: Layer, figure: Figure, axes: Any) -> None:
    if not len(layer.x):
        return
    scale = matplotlib.rcParams["lines.linewidth"] / 1.5
    if layer.spread == "band":
        axes.fill_between(layer.x, *layer.edges(figure.y), color=layer.colour, alpha=0.2, lw=0)
    if layer.spread == "bars":
        axes.vlines(layer.x, *layer.edges(figure.y), color=layer.colour)
    if layer.line:
        axes.plot(layer.x, layer.y, color=layer.colour, ls=layer.line, lw=0.8 * scale * layer.width)
    if layer.marker:
        hollow = {"facecolors": "white"} if layer.marker == "○" else {}
        look = {"color": layer.colour, "alpha": layer.opacity, "zorder": 3, **hollow}
        area = 0.4 * (layer.size * matplotlib.rcParams["lines.markersize"] / 6) ** 2
        axes.scatter(layer.x, layer.y, area, marker=_MARKERS[layer.marker], **look)


def _bars(figure: Figure, axes: Any) -> None:
    names: list[str] = []
    for group in figure.bars:
        axes.text(0, len(names), f" {_literal(group.heading)}", va="center", weight="bold")
        names.append("")
        for method, D, colour in group.rows:
            axes.barh(len(names), D.value, xerr=D.error, color=colour)
            names.append(_literal(method))
    axes.set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.4, -0.6), xlabel="")
    axes.tick_params(left=False)
    axes.locator_params("x", nbins=4)


def _cells(figure: Figure, axes: Any) -> None:
    across, up = figure.x.categories, figure.y.categories
    values = np.full((len(up), len(across)), np.nan)
    for cell in figure.cells:
        column, row = across.index(cell.x), up.index(cell.y)
        values[row, column] = cell.estimate.value
        axes.text(column, row, "" if cell.converged else "*", color="red", ha="center")
    power = power_for(cell.estimate.value for cell in figure.cells)
    mesh = axes.pcolormesh(
        range(len(across)), range(len(up)), values / 10.0**power, shading="nearest"
    )
    label = figure.cell_label + f", in units of {ten_to(power)}" * bool(power)
    axes.figure.colorbar(mesh, ax=axes, label=_literal(label))
    for ticks, names in (axes.xaxis, across), (axes.yaxis, up):
        step = 1 + (len(names) - 1) // 7
        ticks.set_ticks(range(0, len(names), step), list(map(_literal, names[::step])))
