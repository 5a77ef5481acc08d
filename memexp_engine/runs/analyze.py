"""Users' own trajectories, through the same correlator and estimators as a simulation."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..analysis.channel import Motion
from ..analysis.correlator import Correlator
from ..analysis.result import Result
from ..analysis.verdict import provisional
from ..errors import InputError
from ..kernels.ladder import sum_over_particles
from ..parameters import parse_number
from ..readers.arrays import as_positions, displacement_blocks
from ..units import Units

_GROUPS = 32
_CELLS = 256


def analyze(data: ArrayLike, dt: float | None = None) -> Result:
    """Expand the diffusion coefficient of unwrapped positions (frames, particles, dimensions).

    `dt` is the time between frames. Without it, D is per frame.
    """
    positions = as_positions(data)
    tau0 = 1.0 if dt is None else parse_number("dt", dt, (1e-30, 1e30))
    frames, particles, axes = positions.shape
    groups = min(particles, _GROUPS if particles < 256 else _GROUPS // 2)
    tracer = Correlator(
        axes, particles, groups=groups, batches=2 * max(8, _CELLS // groups // 2), length=frames - 1
    )
    collective = Correlator(axes, 1, batches=_CELLS, length=frames - 1)
    for block in displacement_blocks(positions):
        total = sum_over_particles(block)
        if not np.isfinite(total).all():
            raise InputError("The positions contain NaN or infinity: remove those particles.")
        tracer.add(block)
        collective.add(total)
    channel = Motion(tracer.tally(), tau0).channel()
    result = Result(
        model=None,
        parameters={},
        seed=None,
        samples=frames - 1,
        tau0=tau0,
        units=Units("length", "frame" if dt is None else "time"),
        particles=particles,
        tracer=channel,
        collective=Motion(collective.tally(), tau0, particles).channel() if particles > 1 else None,
    )
    return replace(result, warnings=provisional(result))
