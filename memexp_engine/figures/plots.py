"""The plots of results and sweeps by name, for `plot` to draw into the user's own axes."""

from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..models.contract import Plot
from ..parameters import unknown
from ..results import publication
from ..results.result import Result
from ..results.sweep import Sweep
from . import comparison, correlation, memory, msd, partial_sums, profile, spectrum, sweep, tensor
from .captions import known_model, state
from .description import Figure
from .sweep_view import chosen_view
from .view import View

PLOTS = {
    "sums": partial_sums,
    "memory": memory,
    "msd": msd,
    "dmf": comparison,
    "correlation": correlation,
    "spectrum": spectrum,
    "tensor": tensor,
}


@publication.plot.register
def _result(result: Result, name: str, ax: Any, *, channel: str | None, axis: str | None) -> Any:
    if name not in (known := [*PLOTS, *result.profiles]):
        raise unknown("plot", name, known)
    if not (whole := result.main if channel is None else result.channel(channel)):
        raise unknown("channel", channel, result.channels)
    if axis is not None and axis not in whole.axes:
        raise unknown("axis", axis, whole.axes)
    if name in PLOTS:
        figure = PLOTS[name].figure(View(result, whole.name, axis))
        title = (
            whole.label + f", along {axis}" * bool(axis) + " (provisional)" * (not whole.converged)
        )
    else:
        words = getattr(known_model(result), "plots", {}).get(name, Plot(name, "x", name, ""))
        figure, title = profile.figure(result.profiles[name], words), words.title
    return _drawn(replace(figure, title=f"{state(result)}\n{title}"), ax)


@publication.plot.register
def _sweep(done: Sweep, quantity: str | None, ax: Any, **choices: Any) -> Any:
    if not done.points:
        raise InputError("This sweep has no points to draw: see its failures.")
    return _drawn(sweep.captioned(chosen_view(done, quantity, **choices)), ax)


def _drawn(figure: Figure, ax: Any) -> Any:
    from .drawing import draw

    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    draw(figure, ax)
    return ax
