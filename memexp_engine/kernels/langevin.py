"""The Grønbech-Jensen–Farago integrator (Mol. Phys. 111, 983, 2013), for unit mass.

Its free diffusion and drift are exact at any stable step. One step of one coordinate is

    x, v = move(step, x, v, force, noise)
    v = kick(step, v, the force at the new x)
"""

import math
from typing import NamedTuple

from .jit import inline


class Step(NamedTuple):
    dt: float
    friction: float
    damping: float  # b = 1 / (1 + γ dt / 2)
    impulse: float  # the standard deviation of the random impulse, √(2 γ kT dt)


def gjf(dt: float, friction: float, temperature: float = 1.0) -> Step:
    impulse = math.sqrt(2 * friction * temperature * dt)
    return Step(float(dt), float(friction), 1 / (1 + friction * dt / 2), impulse)


@inline
def move(step: Step, x: float, v: float, force: float, noise: float) -> tuple[float, float]:
    """`noise` is a standard normal number."""
    impulse, pushed = step.impulse * noise, v + 0.5 * step.dt * force
    moved = step.damping * step.dt * (pushed + 0.5 * impulse)
    return x + moved, pushed + impulse - step.friction * moved


@inline
def kick(step: Step, v: float, force: float) -> float:
    return v + 0.5 * step.dt * force
