"""The Langevin kernels in 1D against a plain numba loop: python -m benchmarks.speed.brownian

The plain loop takes the same steps with np.random.randn and np.sin, and only records positions.
Our side is a whole replica, with its counts and histograms.
"""

import numba
import numpy as np

from memexp_engine.runs.setup import Setup

from .timing import race

TARGET = 4


@numba.njit(fastmath=True)
def _forces(x: np.ndarray, force: np.ndarray, barrier: float, tilt: float, pairs: int) -> None:
    for i in range(len(x)):
        force[i] = tilt - np.pi * barrier * np.sin(2 * np.pi * x[i])
    for i in range(pairs):
        r = x[pairs + i] - x[i]
        tension = r / (1 - r * r / 4)
        if r < 2 ** (1 / 6):
            sixth = 1 / r**6
            tension -= 24 * sixth * (2 * sixth - 1) / r
        force[i] += tension
        force[pairs + i] -= tension


@numba.njit(fastmath=True)
def plain(
    x: np.ndarray, v: np.ndarray, intervals: int, steps: int, pairs: int, constants: tuple
) -> np.ndarray:
    dt, friction, kT, barrier, tilt = constants
    damping, impulse = 1 / (1 + friction * dt / 2), np.sqrt(2 * friction * kT * dt)
    positions, force = np.empty((intervals, len(x))), np.empty(len(x))
    _forces(x, force, barrier, tilt, pairs)
    for interval in range(intervals):
        for _ in range(steps):
            for i in range(len(x)):
                noise = impulse * np.random.randn()  # noqa: NPY002
                moved = damping * dt * (v[i] + dt * force[i] / 2 + noise / 2)
                x[i] += moved
                v[i] += dt * force[i] / 2 + noise - friction * moved
            _forces(x, force, barrier, tilt, pairs)
            for i in range(len(x)):
                v[i] += dt * force[i] / 2
        positions[interval] = x
    return positions


def compare(key: str) -> float:
    setup, rng = Setup.of(key, {}, seed=1), np.random.default_rng(1)
    model, intervals = setup.model, setup.block_length
    replica, steps = model.replica(setup.tau0, rng), model.steps_in(setup.tau0)
    x, v = model.start(model.particles, rng)
    work, pairs = intervals * steps * model.particles, len(x) - model.particles
    constants = setup.tau0 / steps, model.friction, model.kT, model.barrier, model.tilt

    def ours() -> float:
        for _ in range(5):
            replica.advance(intervals)
        return 5 * work

    def theirs() -> float:
        plain(x, v, intervals, steps, pairs, constants)
        return work

    seconds = race({"memexp": ours, "plain": theirs})
    ratio = seconds["plain"] / seconds["memexp"]
    times = ", ".join(f"{name} {1e9 * each:.2f} ns" for name, each in seconds.items())
    print(f"{key}: {times} a particle and step; {ratio:.1f}× (target {TARGET}×)")
    return ratio


if __name__ == "__main__":
    raise SystemExit(min(compare("brownian"), compare("dimer")) < TARGET)
