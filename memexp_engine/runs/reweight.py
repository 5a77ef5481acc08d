"""One ensemble of paths at a reference state, reweighted to many target states."""

import threading
from collections.abc import Sequence

import numpy as np

from ..analysis.derived import reweighting
from ..errors import InputError
from ..kernels.jit import Array
from ..models.contract import Model
from ..models.reweighting import Reweightable
from ..results.sweep import Reweighted
from .setup import Setup, generator

_BATCH_SECONDS = 0.07
_MOST_STEPS = 2**16
_STAND_IN_STEPS = 256
_MOST_WAITING = 64  # batches that are kept apart because an earlier one is missing


class Ensemble:
    """Paths of `reference.model`, drawn from `reference.seed`. Its τ0 plays no part."""

    def __init__(self, reference: Setup, targets: Sequence[Model]) -> None:
        model, states = _checked(reference.model, targets)
        dt = min(state.path_step for state in (model, *states))
        ladders = [reweighting.windows(s.relaxation_time, s.spreading_period) for s in states]
        starts, stops = (np.array(times) / dt for times in zip(*ladders, strict=True))
        fits = stops[:, -1] <= _MOST_STEPS
        self._lengths = [
            float(stop[0]) if fit else None for (_, stop), fit in zip(ladders, fits, strict=True)
        ]
        # A target that needs too long a path must not slow the others. It gets weights only.
        starts[~fits], stops[~fits] = 0, stops[fits].max(initial=_STAND_IN_STEPS)
        self._source = model.path_source(states, dt, starts, stops)
        self._draws = max(1, round(_BATCH_SECONDS / self._source.cost))
        self.paths_per_batch: int = self._draws * self._source.count

        self._seed, self._lock = reference.seed, threading.Lock()
        shape = len(states), reweighting.GROUPS, reweighting.WINDOWS, reweighting.SUMS
        self._sums, self._next = np.zeros(shape), 0
        self._waiting: dict[int, Array] = {}
        self._filed: set[int] = set()

    def advance(self, index: int) -> None:
        """Simulate batch `index` and file its sums. Threads may do so for different indices."""
        rng = generator(self._seed, index)
        sums = np.zeros_like(self._sums)
        for _ in range(self._draws):
            paths = self._source.draw(rng)
            sums += reweighting.path_sums(paths.at_start, paths.at_stop, paths.log_weights)
        with self._lock:
            if index in self._filed:
                return  # the same paths twice would shrink the errors
            self._filed.add(index)
            self._waiting[index] = sums
            # Adding in the order of the indices makes the last digits independent of the threads.
            while self._next in self._waiting or len(self._waiting) > _MOST_WAITING:
                first = min(self._waiting)
                self._sums, self._next = self._sums + self._waiting.pop(first), first + 1

    def estimates(self) -> list[Reweighted]:
        """One for each target, from the batches filed so far."""
        with self._lock:
            sums, waiting = self._sums, [self._waiting[each] for each in sorted(self._waiting)]
        return list(map(reweighting.reweighted, sum(waiting, sums), self._lengths))


def _checked(model: Model, targets: Sequence[Model]) -> tuple[Reweightable, list[Reweightable]]:
    if not isinstance(model, Reweightable):
        raise InputError(f"The paths of {model.key} cannot be reweighted: simulate each state.")
    if not targets:
        raise InputError("There is no state to reweight to: give at least one.")
    states = []
    for target in targets:
        if not isinstance(target, type(model)):
            raise InputError(
                f"Paths of {model.key} cannot be reweighted to {target.key}: use one model."
            )
        for name, value in target.values.items():
            if name not in model.reweightable and value != getattr(model, name):
                raise InputError(
                    f"{name} cannot be reweighted: vary only {', '.join(model.reweightable)}, "
                    "or simulate each state."
                )
        states.append(target)
    return model, states
