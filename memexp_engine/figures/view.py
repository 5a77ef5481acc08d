"""The part of a result that the viewer has chosen to see."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..analysis.assembly import Analysis
from ..results.channel import OWN_DIRECTIONS, Channel, PowerLaw
from ..results.result import Result
from ..results.windows import window_name
from .description import Layer


class Pin(NamedTuple):
    result: Result
    colour: str
    label: str


@dataclass(frozen=True)
class View:
    result: Result
    name: str = "tracer"  # of the channel
    axis: str | None = None
    analysis: Analysis | None = None  # the sums behind the result; a saved one has lost them
    pinned: Sequence[Pin] = ()
    overlay_plain: bool = False
    terms: float | None = None  # that rebuild the MSD; by default, those up to the cut-off
    over_time: bool = False

    @cached_property
    def channel(self) -> Channel:
        return self.result.channel(self.name, self.axis) or self.result.main

    @property
    def replicas_differ(self) -> bool:
        """Whether the axis in view is uncertain because they have ordered along different ones."""
        return self.channel.message == OWN_DIRECTIONS

    @property
    def power_law(self) -> PowerLaw | None:
        return self.channel.power_law

    @property
    def window(self) -> tuple[float, float] | None:
        """That of the power law, if the user has set one."""
        return self.result.fit_windows.get(window_name(self.name, self.axis))

    @property
    def whole(self) -> "View":
        """With the axes that the screen does not need."""
        return replace(self, result=self.analysis.result) if self.analysis else self

    @property
    def has_tensor(self) -> bool:
        """Whether the channel has one, without the work of estimating it."""
        motion = self.analysis and self.analysis.motions.get(self.channel.name)
        return bool(motion.diagonals if motion else self.with_tensor.tensor)

    @property
    def with_tensor(self) -> Channel:
        """The channel as a whole, with all its axes."""
        if self.analysis and self.channel.name in self.analysis.motions:
            return self.analysis.with_axes(self.channel.name, "xyz")
        return self.result.channel(self.name) or self.result.main

    @property
    def time(self) -> str:
        return f"t ({self.result.units.time})"

    def informative(self, reach: int = 32) -> slice:
        """The points to draw: to well past the cut-off, but not far into pure noise."""
        last = reach * (self.channel.cutoff or np.inf)
        return slice(max(int(np.searchsorted(self.channel.curves.t, last, "right")), 2))

    def pins(self, like: Layer, curve: Callable[["View"], tuple[Any, Any]]) -> list[Layer]:
        return [
            Layer(f"{like.name} {pin.colour}", pin.colour).at(
                *curve(replace(self, result=pin.result))
            )
            for pin in self.comparable
        ]

    @cached_property
    def comparable(self) -> list[Pin]:
        """The pinned runs that have what is in view, in the same units."""
        alike = (pin for pin in self.pinned if pin.result.units == self.result.units)
        return [pin for pin in alike if pin.result.channel(self.name)]
