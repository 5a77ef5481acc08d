"""What the fluids in a periodic cube share: velocities, pair distances and a picture."""

import numpy as np

from ...kernels import neighbours, pairs
from ...kernels.jit import Array
from ...kernels.verlet import Particles
from ..contract import Averages, Curve, Picture, Plot

NO_COLLECTIVE = (
    "The forces conserve momentum, so the centre of mass stands still and has no diffusion "
    "coefficient. Density disturbances leave as sound instead."
)
STEPS_PER_CENSUS = 100
"""Counting pair distances takes as long as a few steps, so it is done no more often than this."""


def thermal_particles(positions: Array, temperature: float, rng: np.random.Generator) -> Particles:
    """With Maxwell's velocities and no total momentum."""
    particles = Particles(
        positions, rng.normal(size=positions.shape), np.zeros_like(positions), positions.copy()
    )
    set_temperature(particles, temperature)
    return particles


def degrees_of_freedom(count: int) -> int:
    return 3 * count - 3


def temperature_of(particles: Particles) -> float:
    velocities = particles.velocities
    return float(np.square(velocities).sum() / degrees_of_freedom(velocities.shape[1]))


def set_temperature(particles: Particles, temperature: float) -> None:
    velocities = particles.velocities
    velocities -= velocities.mean(axis=1, keepdims=True)
    velocities *= np.sqrt(temperature / temperature_of(particles))


def state_of(averages: Averages, count: int, box: float) -> tuple[float, float]:
    """Temperature and pressure, from the mean kinetic energy and virial."""
    twice_kinetic = 2 * averages["kinetic"]
    pressure = (twice_kinetic + averages["virial"]) / (3 * box**3)
    return twice_kinetic / degrees_of_freedom(count), pressure


def pair_plot(unit: str, remark: str) -> Plot:
    meaning = "The density at a distance r from a particle, over the mean density."
    return Plot("Pair distribution", f"r ({unit})", "g(r)", f"{meaning} {remark}", "ideal gas")


def count_pairs(positions: Array, box: float, reach: float, bins: int, crowd: float) -> Array:
    """The number of pairs in equal bins of distance. `reach` is at most half the box."""
    near, counts = neighbours.new_list(positions, box, reach, 0.0, crowd), np.zeros(bins + 1)
    neighbours.follow(near, positions)
    pairs.count_distances(near, counts)
    return counts[:-1]


def pair_distribution(counts: Array, particles: int, box: float, reach: float) -> Curve:
    """g(r), scaled so that it is exactly 1 for independent particles."""
    edges = np.linspace(0, reach, len(counts) + 1)
    ideal = particles * (particles - 1) / 2 * np.diff(4 / 3 * np.pi * edges**3) / box**3
    return Curve((edges[1:] + edges[:-1]) / 2, counts / ideal, np.ones(len(counts)))


def picture(positions: Array, box: float, radius: float, segments: int = 1) -> Picture:
    return Picture((box, box, box), positions.T % box, radius, beads=segments)
