"""A spreading step to watch, with its equilibrium runs beside it."""

import math
import time
from collections.abc import Mapping

from ...models.lattice.band import START
from ...parameters import Parameter, parse_number
from ...results.spreading import Spreading
from ..bands import Spreader, lattice_models
from ..setup import Goal
from ..spreading import conclude, equilibrium_states, parse_window
from ..sweeps.plan import Plan
from .hub import Hub
from .sweep import LiveSweep

_FEWEST_BANDS, _MOST_BANDS, _SECONDS = 16, 1024, 120
_EQUILIBRIUM = Goal(seconds=8, precision=0.02)


class LiveSpreading:
    """`samples` repeat an earlier one: its number of bands, and the samples of each run."""

    models, parse_window = staticmethod(lattice_models), staticmethod(parse_window)

    def __init__(
        self,
        model: str,
        values: Mapping[str, object],
        start: object,
        seed: object,
        hub: Hub,
        samples: str = "",
    ) -> None:
        self.bands = bands = Spreader(model, values, start, seed)
        plan = Plan.of(type(bands.model), *equilibrium_states(bands), _EQUILIBRIUM, seed=bands.seed)
        bands.wanted, self._deadline = _MOST_BANDS, time.monotonic() + _SECONDS
        if samples:
            count, *lengths = samples.split(",")
            bands.wanted = parse_number("samples", count, (4, _MOST_BANDS), whole=True)
            plan, self._deadline = plan.with_samples(lengths), math.inf
        self._equilibrium = LiveSweep(plan, hub, ("D_C", None))
        hub.pool.submit(bands)

    @property
    def declared(self) -> dict[str, Parameter]:
        """What can be set. The start decides the coverage."""
        own = self.bands.model.declared().items()
        return {"start": START} | {name: each for name, each in own if name != "coverage"}

    def progress(self) -> float | None:
        """None once all is done. Asking also ends the work at its time limit."""
        if (elapsed := 1 - (self._deadline - time.monotonic()) / _SECONDS) > 1:
            self.bands.wind_down(_FEWEST_BANDS)
        working = self.bands.active or self._equilibrium.running
        return max(self.bands.done / self.bands.wanted, elapsed) if working else None

    @property
    def samples(self) -> str:
        return f"{self.bands.done},{self._equilibrium.sweep.samples_text}"

    def result(self, window: tuple[float, float] | None) -> Spreading | None:
        return conclude(self.bands, window, self._equilibrium.sweep)

    def wind_down(self) -> None:
        self.bands.wind_down(_FEWEST_BANDS)
        self._equilibrium.cancel()

    def stop(self) -> None:
        self.bands.active = False
        self._equilibrium.cancel()
