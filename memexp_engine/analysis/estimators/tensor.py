"""The whole tensor of a coefficient, and its principal axes.

Every sum of the correlator is a quadratic form in the direction along which the motion is seen.
So the sums along the axes and along their diagonals give those along any direction.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...kernels.jit import Array
from ...results.channel import Channel
from ...results.tensor import PrincipalAxis, Tensor
from ...results.values import Estimate
from ..correlation.correlator import Tally
from .motion import Component, Motion

_ANY_DIRECTION = 90.0  # degrees


def tensor(
    motion: Motion, axes: Mapping[str, Channel], judged: Callable[[Channel], Channel]
) -> Tensor:
    """`axes` give the diagonal. `judged` applies what the source knows to a principal value."""
    names, unit = list(axes), np.eye(len(axes))
    values = np.diag([each.D.value for each in axes.values()])
    errors = np.diag([each.D.error for each in axes.values()])
    entries: dict[str, Estimate] = {}
    for a, b in combinations(range(len(names)), 2):
        entry = entries["".join(sorted(names[a] + names[b]))] = _between(
            motion, *unit[[a, b]]
        ).limit
        values[a, b] = values[b, a] = entry.value
        errors[a, b] = errors[b, a] = entry.error

    principal, directions = np.linalg.eigh(values)
    found = []
    for at, direction in enumerate(directions.T):
        # To first order, noise turns an axis towards each other one by their coupling over the gap.
        others = np.delete(directions.T, at, axis=0)
        coupling = np.array([_error_between(errors, direction, each) for each in others])
        gaps = np.abs(np.delete(principal, at) - principal[at])
        turns = coupling / np.maximum(gaps, coupling + 1e-300)
        along = judged(_between(motion, direction, direction).channel)
        # A turned axis mixes in the other values, and so noise parts values that are equal.
        D = Estimate(along.D.value, float(np.hypot(along.D.error, turns @ coupling)))
        own, *theirs = (_error_between(errors, each, each) for each in (direction, *others))
        distinct = (gaps > 3 * np.maximum(np.hypot(own, theirs), 2 * coupling)).all()
        angle = float(np.degrees(np.hypot.reduce(turns))) if distinct else _ANY_DIRECTION
        upright = direction * np.sign(direction[np.abs(direction) > np.abs(direction).max() / 2][0])
        found.append(PrincipalAxis(D, tuple(upright.tolist()), angle, along.converged))
    return Tensor(
        principal=tuple(sorted(found, key=lambda each: -each.D.value)),
        converged=all(each.converged for each in axes.values()),
        **entries,
    )


def _between(motion: Motion, first: Array, second: Array) -> Component:
    """The motion along one direction against that along another, as if it had a single axis."""
    form = (np.outer(first, second) + np.outer(second, first)) / 2
    of_diagonals = form[np.triu_indices(len(form), 1)]
    of_axes = 2 * form.diagonal() - form.sum(axis=1)

    def projected(axes: Tally, diagonals: Tally) -> Tally:
        sums = of_axes @ axes.sums + of_diagonals @ diagonals.sums
        return Tally(sums[:, :, :, None], axes.counts)

    assert motion.diagonals
    drift, waves = motion.drift_diagonals, motion.slowest_waves
    return Component(
        replace(
            motion,
            tally=projected(motion.tally, motion.diagonals),
            drift=projected(motion.drift, drift) if motion.drift and drift else None,
            dmf={},
            slowest_waves=None if waves is None else waves.min(keepdims=True),
        )
    )


def _error_between(errors: Array, first: Array, second: Array) -> float:
    """Of first·D·second. The entries' noise would partly cancel, which is safe to ignore."""
    form = np.outer(first, second)
    return float(np.hypot.reduce(((np.triu(form) + np.triu(form.T, 1)) * errors).ravel()))
