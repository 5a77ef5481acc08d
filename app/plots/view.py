"""The part of a result that the viewer has chosen to see."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from memexp_engine.analysis.quantities import channel_of
from memexp_engine.analysis.result import Channel, PowerLaw, Result
from memexp_engine.models import MODELS
from memexp_engine.models.contract import Model, Observable


class Pin(NamedTuple):
    result: Result
    colour: str
    label: str


@dataclass(frozen=True)
class View:
    result: Result
    kind: str
    axis: str | None = None
    power_law: PowerLaw | None = None
    overlay_plain: bool = False
    pinned: Sequence[Pin] = ()

    @property
    def model(self) -> type[Model] | None:
        return MODELS.get(self.result.model or "")

    @property
    def transport(self) -> Observable | None:
        """The coefficient in view, if it is not one of diffusion."""
        return self.model.transport.get(self.kind) if self.model else None

    @property
    def unit(self) -> str:
        return self.transport.unit if self.transport else self.result.units.diffusion

    @property
    def squared_unit(self) -> str:
        units = self.result.units
        return f"{self.unit} · {units.time}" if self.transport else units.area

    def of(self, kind: str) -> Channel | None:
        return channel_of(self.result, kind, self.axis)

    @property
    def channel(self) -> Channel:
        return self.of(self.kind) or self.result.tracer

    @cached_property
    def others(self) -> list[tuple[Pin, "View"]]:
        """The pinned runs that have what is in view, in the same units."""
        views = ((pin, replace(self, result=pin.result, pinned=())) for pin in self.pinned)
        return [
            (pin, view)
            for pin, view in views
            if view.of(self.kind) and view.result.units == self.result.units
        ]
