"""Time per particle and step, against LAMMPS: python -m benchmarks.speed.fluid

With the argument `conductivity`, it gives LAMMPS's thermal conductivity of the default liquid.
"""

import json
import sys

import numpy as np

from memexp_engine import Estimate
from memexp_engine.models.fluids.fluid import CUTOFF
from memexp_engine.runs.setup import Setup

from .peer import equilibrated, lammps, print_step_costs, sampling, stepping
from .timing import memexp, race, report

STEP, TEMPERATURE = 0.005, 0.722
LIQUID = f"""
    pair_style lj/cut/opt {CUTOFF}
    pair_coeff 1 1 1 1
    pair_modify shift yes
    neighbor 0.4 bin
    timestep {STEP}
    velocity all create {TEMPERATURE} 1
"""


def speed() -> None:
    for particles in 500, 5000:
        setup = Setup.of("fluid", {"particles": particles}, seed=1)
        sampler, steps = equilibrated(setup), round(setup.tau0 / STEP)
        peer = lammps(LIQUID + "fix move all nve", sampler.replica.state.positions, setup.model.box)
        costs = race(
            {
                "memexp": sampling(sampler, 80_000 // particles, particles * steps),
                "LAMMPS": stepping(peer, 250_000 // particles, 1),
            }
        )
        print_step_costs(particles, costs)


def viscosity() -> None:
    """Start to exit of the shortest run, and the viscosity's error after 20 s."""
    waits, errors = [], []
    for seed in range(4):
        arguments = "run", "fluid", "--seed", str(seed), "--json"
        waits.append(memexp(*arguments, "--samples", "256")[0])
        if seed:  # the first compiles
            found = json.loads(memexp(*arguments, "--seconds", "20")[1])["observables"]
            errors.append(100 * Estimate(**found["viscosity"]).relative_error)
    report("The liquid's first result", waits[1:])
    report("The viscosity's error after 20 s", errors, "%")


def conductivity(batches: int = 16, steps: int = 40_000) -> Estimate:
    """Green–Kubo over LAMMPS's own heat current, read off between t = 1 and 1.5.

    A weak Nosé–Hoover thermostat holds the temperature without disturbing so short a memory.
    """
    setup = Setup.of("fluid", {}, seed=1)
    script = f"""
        fix move all nvt temp {TEMPERATURE} {TEMPERATURE} 2
        run 10000
        compute kinetic all ke/atom
        compute potential all pe/atom
        compute stress all stress/atom NULL virial
        compute heat all heat/flux kinetic potential stress
        fix x all vector 5 c_heat[1] c_heat[2] c_heat[3]
        run {batches * steps}
    """
    box = setup.model.box
    peer = lammps(LIQUID + script, equilibrated(setup).replica.state.positions, box)
    length = steps // 5
    current = np.array(
        [
            [peer.extract_fix("x", 0, 2, row, axis) for axis in range(3)]
            for row in range(batches * length)
        ]
    ).reshape(batches, length, 3)
    products = np.array(
        [(current[:, lag:] * current[:, : length - lag]).mean(axis=(1, 2)) for lag in range(61)]
    )
    integrals = 5 * STEP * (products.cumsum(axis=0) - (products + products[0]) / 2)
    values = integrals[40:].mean(axis=0) / (box**3 * TEMPERATURE**2)
    return Estimate(values.mean(), values.std(ddof=1) / np.sqrt(batches))


if __name__ == "__main__":
    if sys.argv[1:] == ["conductivity"]:
        print(conductivity())
    else:
        speed()
        viscosity()
