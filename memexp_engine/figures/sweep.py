"""A quantity over a sweep: as curves, as an Arrhenius plot, or as a heat map."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from .captions import state
from .colours import DMF, EXPANSION, FIT, LEADING, MSD
from .description import Axis, Cell, Dash, Figure, Key, Layer
from .sweep_view import ARRHENIUS, HEAT_MAP, PointSeries, SweepPin, SweepView, short_numbers

_METHODS: dict[str, tuple[str, Dash]] = {
    "expansion": (EXPANSION, "solid"),
    "MSD": (MSD, "dotted"),
    "DMF": (DMF, "dashed"),
}
_PIN_DASHES: tuple[Dash, ...] = "dashed", "dotted", "solid"
_EXPLANATION = (
    "Each point is a run of its own, with ± one standard error. Time goes to the least precise "
    "ones. Click a point, or its row in the table, to open that state in Explore."
)


def figure(view: SweepView) -> Figure:
    sweep = view.sweep
    swept = " and ".join(sweep.axes).replace("_", " ")
    words = Figure(f"{sweep.title}: {view.label}, against {swept}", _EXPLANATION)
    if view.style == HEAT_MAP:
        return _heat_map(view, words)
    layers = [layer for family in view.families for layer in _layers(view, family)]
    key = [Key(each.name, each.colour, "●") for each in view.families if each.name]
    grey, drawn = LEADING if key else "", {layer.name for layer in layers}
    if drawn & {"MSD", "DMF"}:
        marks = ((name, colour, dash) for name, (colour, dash) in _METHODS.items() if name in drawn)
        key += [Key(name, grey or colour, dash) for name, colour, dash in marks]
        if grey and "Arrhenius fit" in drawn:
            key[len(view.families)] = Key("expansion", grey, "●")
    elif view.comparable and not key:
        key.append(Key("this sweep", EXPANSION, "●"))
    for pin in view.comparable:
        layers += _pinned(view, pin)
    extras = Key("not converged", grey or EXPANSION, "○"), Key("reweighted", FIT, "●")
    fit = Key("Arrhenius fit", grey or FIT, "solid")
    key += [each for each in (*extras, fit) if each.label in {layer.name for layer in layers}]
    return replace(words, x=x_axis(view), y=_y_axis(view, layers), layers=layers, more_key=key)


def captioned(view: SweepView) -> Figure:
    """For a paper: its title names the model and the fixed parameters."""
    return replace(figure(view), title=state(view.sweep))


def _pinned(view: SweepView, pin: SweepPin) -> Iterator[Layer]:
    other, dashes = replace(view, sweep=pin.sweep, overlay=(), pinned=()), cycle(_PIN_DASHES)
    for family, dash in zip(other.families, dashes, strict=False):
        for layer in _layers(other, family._replace(colour=pin.colour)):
            if layer.line:
                label = ", ".join(filter(None, (pin.label, family.name)))
                yield replace(layer, line=dash, label=label)
            elif layer.runs:
                yield replace(layer, size=7)


def position(view: SweepView, values: Any) -> Any:
    numerator = 1000 if view.axis_labels[0].unit else 1
    return numerator / np.array(values) if view.style == ARRHENIUS else values


def x_axis(view: SweepView) -> Axis:
    """It is whole from the first point on, so that it does not jump as they come."""
    words, places = view.axis_labels[0], next(iter(view.sweep.axes.values()))
    places += tuple(at for pin in view.comparable for at in next(iter(pin.sweep.axes.values())))
    inverse = f"1000 / T (1/{words.unit})" if words.unit else "1 / T"
    label = inverse if view.style == ARRHENIUS else str(words)
    if isinstance(places[0], str) or len(places) == 1:
        return Axis(label)
    x = position(view, np.array(places, float))
    return Axis().showing(label, x - 0.04 * np.ptp(x), x + 0.04 * np.ptp(x))


def _y_axis(view: SweepView, layers: list[Layer]) -> Axis:
    values = [value for layer in layers if layer.name in _METHODS for value in layer.y]
    low, high = min(values, default=0), max(values, default=0)
    if low > 0 and (view.style == ARRHENIUS or high > 40 * low):
        return Axis(view.label, True, (low / 1.6, 1.6 * high))
    return Axis(view.label)


def _layers(view: SweepView, family: PointSeries) -> Iterator[Layer]:
    def placed(layer: Layer, rows: list[Any], **others: Any) -> Iterator[Layer]:
        if rows:
            y, errors = np.array([(row[1].value, row[1].error) for row in rows]).T
            yield layer.at(position(view, [row[0] for row in rows]), y, errors, **others)

    fitted = view.style == ARRHENIUS and "fit" in view.overlays
    fit, used = view.arrhenius(family.points) if fitted else (None, [])
    for method, (colour, dash) in _METHODS.items():
        if method not in ("expansion", *view.overlays):
            continue
        if fit and family.name and method == "expansion":  # the fit takes the line's colour
            dash = ""
        line = Layer(method, family.colour or colour, line=dash, spread="bars")
        bare = bool(family.name) and method != "expansion"
        rows = view.readings(family.points, method)
        yield from placed(replace(line, spread="") if bare else line, rows)
    solid = Layer("converged", family.colour or EXPANSION, line="", marker="●", size=10)
    for dots in solid, replace(solid, name="not converged", marker="○"):
        rows = [row for row in view.readings(family.points) if row.converged == (dots is solid)]
        yield from placed(dots, rows, runs=[row.point for row in rows])
    if view.quantity == "D_T":
        places = set(map(view.sweep.place, family.points))
        found = [(each.place, each.estimate.D) for each in view.sweep.reweighted]
        kept = [(place[0], D) for place, D in found if D and place in places]
        yield from placed(Layer("reweighted", FIT, line="", marker="●", spread="bars"), kept)
    if fit:
        ends = np.linspace(used[0], used[-1], 12)  # a conductivity's line is not quite straight
        yield Layer("Arrhenius fit", family.colour or FIT).at(position(view, ends), fit.at(ends))


def _heat_map(view: SweepView, words: Figure) -> Figure:
    x, y = (short_numbers(sorted(values)) for values in view.sweep.axes.values())
    cells = [
        Cell(x[row.at], y[view.sweep.place(row.point)[1]], row.estimate, row.converged, row.point)
        for row in view.readings(view.sweep.points)
    ]
    across, up = (
        Axis(str(label), categories=list(names.values()))
        for label, names in zip(view.axis_labels, (x, y), strict=True)
    )
    key = [] if all(cell.converged for cell in cells) else [Key("* is not converged")]
    return replace(words, x=across, y=up, cells=cells, more_key=key, cell_label=view.label)
