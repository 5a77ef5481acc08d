"""A gallery's figure, laid out as its file asks, from the plots that runs and sweeps have."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..results.sweep import Sweep
from ..results.windows import window_name
from ..runs.galleries.document import FigureEntry, Gallery, GalleryFigure
from ..runs.galleries.outcome import FigureResult
from . import profile, sweep
from .captions import state
from .colours import DMF, EXPANSION, LEADING, MSD, OTHERS
from .description import Axis, Figure, Key, Layer, Marker
from .plots import PLOTS
from .sweep_view import ARRHENIUS, CURVES, SweepView
from .view import View

__all__ = ["FigureResult", "Gallery", "GalleryFigure", "figure"]
_Series = tuple[str, Layer, str | None, str]  # a name, a look, and the axis and method shown
_GUIDES = "rebuilt_msd", "free_msd", "cutoff"  # they help in exploring, and no paper has them


def figure(outcome: FigureResult) -> Figure:
    plate, entry = outcome.plate, outcome.plate.entry
    if not outcome.results:
        drawn = Figure()
    elif outcome.sweep:
        drawn = _of_sweep(outcome.sweep, entry)
    else:
        inset = _of_runs(outcome, entry.inset) if entry.inset else None
        drawn = replace(_of_runs(outcome, entry.plot), inset=inset)
    title = plate.title + " (provisional)" * bool(outcome.shortcomings)
    return replace(drawn, title=title, explanation=entry.caption)


def states(outcome: FigureResult) -> str:
    """The model and the state of each of its runs, a line each."""
    subjects = [outcome.sweep] if outcome.sweep else list(outcome.results.values())
    return "\n".join(dict.fromkeys(map(state, subjects)))


def _of_runs(outcome: FigureResult, plot: str) -> Figure:
    plate, entry, figures = outcome.plate, outcome.plate.entry, {}
    claims = zip(entry.compare, outcome.comparisons, strict=True)
    fits = [claim for claim, found in claims if claim.quantity == "exponent" and found.ours[0]]
    windows = {plate.name_of(each.at): each.window for each in reversed(fits)}  # the first counts
    for name, result in outcome.results.items():
        channel = (result.channel(entry.quantity) or result.main).name
        if window := windows.get(name):
            fitted = outcome.analyses[name].fitted_in({window_name(channel, entry.axis): window})
            result = fitted.along(entry.axis or "")
        view = View(result, channel, entry.axis)
        if plot in PLOTS:
            drawn = PLOTS[plot].figure(view)
        else:
            drawn = profile.figure(result.profiles[plot], plate.setups[name].model.plots[plot])
        figures[name] = replace(drawn, layers=[e for e in drawn.layers if e.name not in _GUIDES])
    if len(plate.setups) == 1:
        return next(iter(figures.values()))
    return _overlaid(figures, dict(zip(plate.setups, OTHERS * len(plate.setups), strict=False)))


def _overlaid(figures: Mapping[str, Figure], colours: Mapping[str, str]) -> Figure:
    layers, key = [], []
    for name, drawn in figures.items():
        law = "".join(f": {each.label}" for each in drawn.layers if each.name == "power_law")
        key.append(Key(name + law, colours[name], "●"))
        layers += [
            replace(each, name=f"{name} {each.name}", colour=colours[name], label="")
            for each in drawn.layers
        ]
    x, y = ([getattr(each, axis) for each in figures.values()] for axis in "xy")
    return Figure(x=_widest(x), y=_widest(y), layers=layers, more_key=key)


def _widest(axes: Sequence[Axis]) -> Axis:
    framed = [each for each in axes if each.limits]
    return (
        framed[0].showing(framed[0].label, *(each.limits for each in framed)) if framed else axes[0]
    )


def _of_sweep(points: Sweep, entry: FigureEntry) -> Figure:
    """The expansion is a line, the MSD gives squares, and DMF is dashed."""
    style = ARRHENIUS if entry.plot == "arrhenius" else CURVES
    view, layers = SweepView(points, entry.quantity, entry.axis, style), list[Layer]()
    for family in view.families:
        for name, layer, axis, method in _series(entry):
            rows = replace(view, axis=axis).readings(family.points, method)
            if layer.marker == "○":
                rows = [row for row in rows if not row.converged]
            if method == "DMF":
                rows = [row for row in rows if not row.point.main.generalised_dmf]
            values = [(row.estimate, row.point.observables.get(entry.over)) for row in rows]
            shown = [value / over if over and over.value else value for value, over in values]
            layer = replace(layer, name=f"{family.name} {name}".strip())
            layer = replace(layer, colour=family.colour or layer.colour)
            x = sweep.position(view, [row.at for row in rows])
            layers += [layer.at(x, [e.value for e in shown], [e.error for e in shown])] * bool(rows)

    x, y = sweep.x_axis(view), _y_axis(view, entry, layers)
    if entry.plot == "log-log":
        places = np.array(next(iter(points.axes.values())), float)
        x = Axis(log=True).showing(x.label, places / 1.15, places * 1.15)
    key = [Key(each.name, each.colour, "●") for each in view.families if each.name]
    grey = LEADING if key else ""
    key += [
        Key(name, grey or layer.colour, layer.marker or layer.line)
        for name, layer, _, _ in _series(entry)
        if any(each.name.endswith(name) for each in layers)
    ]
    for name, place in entry.marks.items() if y.limits else ():
        mark = Layer(name, LEADING, line="dotted", width=1.5)
        layers.append(mark.at(sweep.position(view, [place] * 2), y.limits))
        key.append(Key(name, LEADING, "dotted"))
    return Figure(x=x, y=y, layers=layers, more_key=key)


def _series(entry: FigureEntry) -> list[_Series]:
    square = Layer("", MSD, line="", marker="■", spread="bars", size=7, hover="MSD")
    markers: list[Marker] = ["■", "▼", "×"]
    squares: list[_Series] = [
        (f"MSD along {axis}", replace(square, marker=marker), axis, "MSD")
        for axis, marker in zip(entry.msd_axes, markers, strict=False)
    ]
    hollow = Layer("", EXPANSION, line="", marker="○", size=12)
    line, is_D = Layer("", EXPANSION, spread="bars", hover="value"), entry.quantity[:2] == "D_"
    return [
        ("expansion", line, entry.axis, "expansion")
        if is_D
        else ("measured", replace(line, marker="●"), entry.axis, "expansion"),
        ("not converged", hollow, entry.axis, "expansion"),
        *(squares or [("MSD", square, entry.axis, "MSD")]),
        ("DMF", Layer("", DMF, line="dashed"), entry.axis, "DMF"),
    ]


def _y_axis(view: SweepView, entry: FigureEntry, layers: Sequence[Layer]) -> Axis:
    log, first = entry.plot != "curves", view.sweep.points[0]
    label = view.label
    if entry.over:
        label = f"{first.label(entry.quantity).label} / {entry.over}"
    y = np.array([value for each in layers for value in each.y if value > 0 or not log])
    if not len(y):
        return Axis(label, log)
    room = 0.1 * (np.ptp(y) or abs(y[0]) or 1)
    return Axis(log=log).showing(label, *((y / 1.4, y * 1.4) if log else (y - room, y + room)))
