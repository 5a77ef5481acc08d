"""The vocabulary that figures are described in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ..kernels.jit import Array
from ..results.result import Result
from ..results.values import Estimate
from .numbers import power_for, scaled_unit

Dash = Literal["solid", "dashed", "dotted", ""]
Marker = Literal["●", "○", "▼", "■", "×", ""]


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    colour: str = ""
    mark: Dash | Marker = ""


class Axis(NamedTuple):
    label: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None  # the least that must be in view
    categories: Sequence[str] = ()

    def showing(self, label: str, *values: Any) -> "Axis":
        """With limits that take in all these numbers and arrays."""
        every = np.concatenate([np.ravel(each) for each in values])
        return Axis(label, self.log, (float(np.nanmin(every)), float(np.nanmax(every))))

    @property
    def in_decades(self) -> bool:
        """Whether its ticks are powers of ten."""
        return self.log and not (self.limits and self.limits[1] < 100 * self.limits[0])

    def scale(self, *values: Array) -> tuple[int, str]:
        """The power of ten that its ticks share, and its label with that in the unit.

        `values` stand in for its limits, if it has none.
        """
        ends = self.limits or [
            np.nanmax(np.abs(each), initial=0) for each in values if each.dtype.kind == "f"
        ]
        if self.in_decades or self.categories or not (power := power_for(ends)):
            return 0, self.label
        named = re.fullmatch(r"(.*) \((.*)\)", self.label)
        name, unit = named.groups() if named else (self.label, "")
        return power, f"{name} ({scaled_unit(unit, power)})"


@dataclass(frozen=True)
class Layer:
    """One series. Its look stays the same for as long as its name does."""

    name: str
    colour: str
    label: str = ""  # its entry in the legend
    line: Dash = "solid"
    marker: Marker = ""
    spread: Literal["band", "bars", ""] = ""
    hover: str = ""  # what y is called under the pointer
    width: float = 2
    size: float = 6
    x: Array = field(default_factory=lambda: np.empty(0))
    y: Array = field(default_factory=lambda: np.empty(0))
    error: Array = field(default_factory=lambda: np.empty(0))
    opacity: Array = field(default_factory=lambda: np.empty(0))  # of each marker
    runs: Sequence[Result] = ()  # behind the points, for a click to open

    def at(self, x: Any, y: Any, error: Any = 0.0, opacity: Any = 1.0, **others: Any) -> "Layer":
        _, y, error, opacity = np.broadcast_arrays(x, y, error, opacity)
        return replace(self, x=np.asarray(x), y=y, error=error, opacity=opacity, **others)

    def edges(self, axis: Axis) -> tuple[Array, Array]:
        """On a log axis, a band that reached zero would be bridged and look too narrow."""
        floor = axis.limits[0] / 10 if axis.log and axis.limits else -np.inf
        return np.maximum(self.y - self.error, floor), np.maximum(self.y + self.error, floor)


class Bars(NamedTuple):
    """Estimates of one channel by several methods: (method, estimate, colour)."""

    channel: str
    heading: str
    ratio: Estimate | None
    rows: Sequence[tuple[str, Estimate, str]]


class Cell(NamedTuple):
    """Of a heat map."""

    x: str
    y: str
    estimate: Estimate
    converged: bool
    run: Result


@dataclass(frozen=True)
class Figure:
    """Without data it is blank: enough to lay the figure out before there are numbers.

    A blank figure should have a key if the full one does, or each new run would resize the plot.
    """

    title: str = ""
    explanation: str = ""
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    layers: Sequence[Layer] = ()
    more_key: Sequence[Key] = ()
    bars: Sequence[Bars] = ()
    cells: Sequence[Cell] = ()
    inset: "Figure | None" = None
    cell_label: str = ""  # what the colours of a heat map stand for

    @property
    def key(self) -> list[Key]:
        labelled = (each for each in self.layers if each.label)
        keys = (Key(each.label, each.colour, each.marker or each.line) for each in labelled)
        return [*keys, *self.more_key]

    def scale(self, axis: str) -> tuple[int, str]:
        """That of its axis x or y."""
        return getattr(self, axis).scale(*(getattr(each, axis) for each in self.layers))
