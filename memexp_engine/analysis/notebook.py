"""How results show themselves in a notebook: the numbers, the curves behind them, the warnings."""

import io
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from . import quantities
from .matano import Spreading
from .result import SYMBOLS, Channel, Estimate, Result
from .sweep import Sweep

_REACH = 8  # times the cut-off, beyond which the curves are noise


def show_result(result: Result) -> str:
    units = result.units
    channels = [
        (
            SYMBOLS.get(kind, kind),
            _flagged(each.D, each.converged),
            *(each.D_msd, each.D_dmf, each.exponent, each.status),
        )
        for kind, each in result.channels.items()
    ]
    others = {"ξ": result.xi, "D_C": result.D_C, **result.observables}
    rows = [
        (name, _flagged(*quantities.read(result, name)) if name == "D_C" else each)
        for name, each in others.items()
        if each and name not in result.transport
    ]
    figure = Figure(figsize=(8, 2.8), layout="constrained")
    sums, memory = figure.subplots(1, 2)
    for kind, channel in result.channels.items():
        if kind in SYMBOLS:
            _draw(channel, kind, sums, memory)
    time = _literal(f"t ({units.time})")
    sums.set(xscale="log", xlabel=time, ylabel=_literal(f"S(t) / 2dτ₀ ({units.diffusion})"))
    if any(len(line.get_xdata()) for line in memory.lines):
        memory.set(xscale="log", yscale="log", xlabel=time)
        memory.set(ylabel=_literal(f"|C(t)| ({units.area}); ▼ C < 0"))
    else:
        memory.set_axis_off()
        memory.set_title("No memory stands out of the noise", y=0.5, fontsize=10)
    sums.legend(frameon=False)
    return "".join(
        [
            _title(result.model or "trajectory", result.parameters),
            f"<p>{result.samples:,} samples. D in {escape(units.diffusion)}, "
            "± one standard error.</p>",
            _table(("", "expansion", "MSD slope", "DMF", "exponent x", "status"), channels),
            _table(("also measured", ""), rows) if rows else "",
            _image(figure, "The partial sums, and the memory that stands out of the noise"),
            _warnings(result.warnings),
        ]
    )


def show_sweep(sweep: Sweep) -> str:
    names = sweep.quantities
    rows = [
        (*sweep.place(point), *(_flagged(*quantities.read(point, name)) for name in names))
        for point in sweep.points
    ]
    failures = (f"{_settings(each.parameters)}: {each.message}" for each in sweep.failures)
    title = _title(f"Sweep of {sweep.model}", sweep.parameters)
    return title + _table((*sweep.axes, *names), rows) + _warnings(failures)


def show_spreading(spreading: Spreading) -> str:
    figure = Figure(figsize=(4.6, 2.8), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "coverage θ"})
    for label, each in ("Boltzmann–Matano", spreading.D_C), ("equilibrium", spreading.equilibrium):
        if each:
            axes.errorbar(each.x, each.y, each.error, fmt="o", markersize=4, label=label)
    axes.set(ylabel=f"collective D ({spreading.units.diffusion})", ylim=(0, None))
    axes.legend(frameon=False)
    curve = spreading.D_C
    rows = zip(map("{:.3g}".format, curve.x), map(Estimate, curve.y, curve.error), strict=True)
    return "".join(
        [
            _title(f"Spreading of {spreading.model}", spreading.parameters),
            _table(("coverage", "D_C"), rows),
            _image(figure, "The collective diffusion coefficient against the coverage"),
            _warnings(spreading.warnings),
        ]
    )


def _draw(channel: Channel, kind: str, sums: Any, memory: Any) -> None:
    curves, colour = channel.curves, f"C{list(SYMBOLS).index(kind)}"
    shown = curves.t <= _REACH * (channel.cutoff or np.inf)
    t = (curves.t + curves.width / 2)[shown]
    D, error = (each[shown] * curves.S_to_D for each in (curves.S, curves.S_error))
    sums.plot(t, D, color=colour, label=kind)
    sums.fill_between(t, D - error, D + error, color=colour, alpha=0.25, linewidth=0)
    clear = shown & (curves.t > 0) & (np.abs(curves.C) > 2 * curves.C_error)
    for sign, marker in (-1, "v"), (1, "o"):
        chosen = clear & (np.sign(curves.C) == sign)
        memory.plot(curves.t[chosen], sign * curves.C[chosen], marker, color=colour, markersize=3)


def _literal(text: str) -> str:
    """Matplotlib would typeset what stands between dollar signs."""
    return text.replace("$", r"\$")


def _flagged(estimate: Estimate | None, converged: bool) -> object:
    return estimate if converged or estimate is None else f"{estimate} (provisional)"


def _settings(parameters: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())


def _title(name: str, parameters: Mapping[str, object]) -> str:
    return f"<p><strong>{escape(name)}</strong>: {escape(_settings(parameters))}</p>"


def _table(heading: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (escape("—" if cell is None else str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    head = line("th", heading)
    return f'<table style="white-space: nowrap"><thead>{head}</thead><tbody>{body}</tbody></table>'


def _image(figure: Figure, description: str) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=160)
    source, width = b64encode(image.getvalue()).decode(), round(80 * figure.get_figwidth())
    return f'<img alt="{description}" width="{width}" src="data:image/png;base64,{source}">'


def _warnings(sentences: Iterable[str]) -> str:
    return "".join(f"<p>⚠ {escape(sentence)}</p>" for sentence in sentences)
