"""A user's tracks themselves, in which most faults are plain to the eye."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..data.examination import TrackSample
from ..kernels.jit import Array
from ..models.contract import Plot
from ..readers.trajectory import Tracks
from ..results.result import Result
from .colours import FIT, SPECIES, TAGGED
from .description import Axis, Figure, Key, Layer

_MOST_TRACKS, _MOST_POINTS = 150, 12_000
_LINES = [Layer(f"tracks {at}", colour, width=1) for at, colour in enumerate(SPECIES)]
_LONG = Layer("long steps", TAGGED, "long steps", width=2.5)
_STUCK = Layer("stuck", FIT, "stuck", line="", marker="×", size=11)
IN_SPACE = Figure(
    "The tracks",
    "Some of the tracks as they were analysed: unwrapped, and with any drift removed. Tracks that "
    "all bend the same way share a motion. A long straight line is a false link, and a dot is a "
    "stuck particle. The two axes need not have the same scale.",
    Axis("x"),
    Axis("y"),
    _LINES,
)
IN_TIME = Figure(
    "Displacements in time",
    "How far the same tracks have come along one axis. Diffusion opens like a fan around zero. A "
    "drift tilts the fan, confinement keeps it shut, and a fault of the clock or the box shows as "
    "a jump or a kink in all tracks at once.",
    Axis("t"),
    layers=_LINES,
)


def figures(sample: TrackSample | None, result: Result, axis: str | None) -> tuple[Figure, Figure]:
    """In space and in time. A chosen `axis` is drawn upwards in both."""
    if sample is None:
        return IN_SPACE, IN_TIME
    tracks, names = sample.tracks, sample.axes
    places, units = tracks.positions * float(result.parameters["scale"]), result.units
    rows, shown = _thinned(tracks, sample.marked)
    count = Key(f"{shown:,} of {max(result.particles, shown):,} particles" if shown > 1 else "")

    def drawn(blank: Figure, x: Array, y: Array, x_label: str, y_label: str) -> Figure:
        return replace(
            blank,
            x=blank.x.showing(x_label, x[rows]),
            y=blank.y.showing(y_label, y[rows]),
            layers=_layers(tracks, rows, sample.marked, x, y),
            more_key=[count],
        )

    up = names.index(axis) if axis else min(1, len(names) - 1)
    across, time = int(up == 0), (tracks.frames * result.tau0, f"t ({units.time})")
    x, x_label = (
        (places[:, across], f"{names[across]} ({units.length})") if len(names) > 1 else time
    )
    moved = places[:, up] - places[tracks.starts[tracks.track], up]
    return (
        drawn(IN_SPACE, x, places[:, up], x_label, f"{names[up]} ({units.length})"),
        drawn(IN_TIME, time[0], moved, time[1], f"Δ{names[up]} ({units.length})"),
    )


def _thinned(tracks: Tracks, marked: Mapping[str, Array]) -> tuple[Array, int]:
    """The rows to draw, and of how many particles."""
    ids = np.random.default_rng(0).permutation(np.unique(tracks.ids))
    most = int(np.clip(_MOST_POINTS // np.median(tracks.lengths), 40, _MOST_TRACKS))
    drawn = np.isin(tracks.ids, ids[:most])[tracks.track]
    kept = (np.arange(len(drawn)) % (1 + drawn.sum() // _MOST_POINTS) == 0) | (tracks.waits == 0)
    kept[tracks.starts[1:] - 1] = True
    if (long := marked.get("long steps")) is not None:
        kept |= long | np.roll(long, -1)
    return np.flatnonzero(drawn & kept), len(ids[:most])


def _layers(
    tracks: Tracks, rows: Array, marked: Mapping[str, Array], x: Array, y: Array
) -> list[Layer]:
    def lines(layer: Layer, rows: Array, firsts: Array) -> Layer:
        return layer.at(*(np.insert(each[rows], firsts, np.nan) for each in (x, y)))

    colour = tracks.ids[tracks.track[rows]] % len(_LINES)
    parts = (rows[colour == at] for at in range(len(_LINES)))
    layers = [
        lines(layer, own, np.flatnonzero(tracks.waits[own] == 0))
        for layer, own in zip(_LINES, parts, strict=True)
    ]
    if "long steps" in marked:
        ends = rows[marked["long steps"][rows]]
        pairs = np.column_stack([ends - 1, ends]).ravel()
        layers.append(lines(_LONG, pairs, 2 * np.arange(len(ends))))
    if "stuck" in marked:
        lasts = np.intersect1d(rows[marked["stuck"][rows]], tracks.starts[1:] - 1)
        layers.append(_STUCK.at(x[lasts], y[lasts]))
    return layers


def distributions(result: Result) -> dict[str, Plot]:
    """The words of those profiles that measured tracks have."""
    length, D = result.units.length, result.units.diffusion
    plots = {
        "steps": Plot(
            "The steps",
            f"step along an axis ({length})",
            "probability density",
            "How far particles move in one frame. Free diffusion of like particles gives a "
            "Gaussian. A sharp peak with wide wings means that they differ, or some are stuck.",
            "Gaussian",
        ),
        "track_D": Plot(
            "Each track's D",
            f"D ({D})",
            "probability density",
            "The D of each track by itself, assuming free diffusion. A short track gives only a "
            "rough value, which may be negative, so even like particles make a wide peak.",
        ),
    }
    return {name: each for name, each in plots.items() if name in result.profiles}
