"""A spreading step to watch, with its equilibrium runs beside it."""

import time
from collections.abc import Mapping

from ...results.spreading import Spreading
from ..bands import Spreader
from ..pool import Pool
from ..setup import Goal
from ..spreading import conclude, equilibrium_states
from ..sweeps.plan import Plan
from .sweep import LiveSweep

_FEWEST_BANDS, _MOST_BANDS, _SECONDS = 16, 1024, 120
_EQUILIBRIUM = Goal(seconds=8, precision=0.02)


class LiveSpreading:
    def __init__(
        self, model: str, values: Mapping[str, object], start: object, seed: object, pool: Pool
    ) -> None:
        self.bands = bands = Spreader(model, values, start, seed)
        plan = Plan.of(type(bands.model), *equilibrium_states(bands), _EQUILIBRIUM, seed=bands.seed)
        self._equilibrium = LiveSweep(plan, pool, ("D_C", None))
        self._began, bands.wanted = time.monotonic(), _MOST_BANDS
        pool.submit(bands)

    def progress(self) -> float | None:
        """None once all is done. Asking also ends the work at its time limit."""
        elapsed = (time.monotonic() - self._began) / _SECONDS
        if elapsed > 1:
            self.bands.wind_down(_FEWEST_BANDS)
        working = self.bands.active or self._equilibrium.running
        return max(self.bands.done / _MOST_BANDS, elapsed) if working else None

    def result(self, window: tuple[float, float] | None) -> Spreading | None:
        return conclude(self.bands, window, self._equilibrium.sweep)

    def wind_down(self) -> None:
        self.bands.wind_down(_FEWEST_BANDS)
        self._equilibrium.cancel()

    def stop(self) -> None:
        self.bands.active = False
        self._equilibrium.cancel()
