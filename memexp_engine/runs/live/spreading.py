"""A spreading step or line to watch, with its equilibrium runs beside it."""

import math
import time
from collections.abc import Mapping

from ...models import find_model
from ...results.spreading import Spreading
from ..bands import Spreader, ignored_parameters, lattice_models
from ..setup import Goal
from ..spreading import conclude, equilibrium_states, parse_samples, parse_window
from ..sweeps.plan import Plan
from .hub import Hub
from .sweep import LiveSweep

_FEWEST_BANDS, _MOST_BANDS, _SECONDS = 16, 1024, 120
_EQUILIBRIUM = Goal(seconds=8, precision=0.02)


class LiveSpreading:
    """It may take seconds to set up, and works only after `begin`.

    `query` has a `model` and its values, and may have `preset`, `start`, `seed` and `samples`.
    These repeat an earlier one: its number of bands, and the samples of each equilibrium run.
    """

    models, parse_window = staticmethod(lattice_models), staticmethod(parse_window)
    ignored_parameters = staticmethod(ignored_parameters)

    def __init__(self, query: Mapping[str, str], *, equilibrium: bool = True) -> None:
        values = dict(query)
        model, samples = find_model(values.pop("model")), values.pop("samples", "")
        options = values.pop("start", "full"), values.pop("seed", "1"), values.pop("preset", None)
        self.bands = bands = Spreader(model, values, *options)
        bands.wanted, lengths = parse_samples(samples or _MOST_BANDS, _MOST_BANDS)
        self._limited, self._plan = not samples, None
        self._equilibrium: LiveSweep | None = None
        if equilibrium:
            plan = Plan.of(*equilibrium_states(bands.substrate), _EQUILIBRIUM, seed=bands.seed)
            self._plan = plan.with_samples(lengths) if lengths else plan

    def begin(self, hub: Hub) -> None:
        self._deadline = time.monotonic() + (_SECONDS if self._limited else math.inf)
        if self._plan:
            self._equilibrium = LiveSweep(self._plan, hub, ("D_C", self.bands.substrate.axis))
        hub.pool.submit(self.bands)

    def progress(self) -> float | None:
        """None once all is done. Asking also ends the work at its time limit."""
        if (elapsed := 1 - (self._deadline - time.monotonic()) / _SECONDS) > 1:
            self.bands.wind_down(_FEWEST_BANDS)
        working = self.bands.active or (self._equilibrium and self._equilibrium.running)
        return max(self.bands.done / self.bands.wanted, elapsed) if working else None

    def result(self, window: tuple[float, float] | None) -> Spreading | None:
        return conclude(self.bands, window, self._equilibrium.sweep if self._equilibrium else None)

    def wind_down(self) -> None:
        self.bands.wind_down(_FEWEST_BANDS)
        if self._equilibrium:
            self._equilibrium.cancel()

    def stop(self) -> None:
        self.wind_down()
        self.bands.active = False
