"""Simulated time per CPU second, against LAMMPS: python -m benchmarks.speed.adatoms"""

import math

from memexp_engine.models.adatoms.model import CUTOFF, SIGMA
from memexp_engine.runs.setup import Setup

from .peer import equilibrated, lammps, sampling, stepping
from .timing import race

PEER_STEP = 0.018
"""LAMMPS loses atoms at 0.021. Its `fix gjf` cannot be used: it pushes them out of the plane."""


def main() -> None:
    for size in 20, 64:
        setup = Setup.of("adatoms", {"size": size}, seed=1)
        model, sampler = setup.model, equilibrated(setup)
        flat = f"""
            pair_style lj/cut/opt {CUTOFF}
            pair_coeff 1 1 {model.epsilon} {SIGMA}
            neighbor 0.7 bin
            fix move all nve
            fix bath all langevin 1 1 {1 / model.gamma} 1
            fix plane all enforce2d
            timestep {PEER_STEP}
        """
        substrate = f"""
            variable fx atom {math.pi * model.barrier}*sin({2 * math.pi}*x)
            variable fy atom {math.pi * model.barrier}*sin({2 * math.pi}*y)
            fix substrate all addforce v_fx v_fy 0
        """
        positions, steps = sampler.replica.atoms.positions, 400_000 // model.particles
        costs = race(
            {
                "memexp": sampling(sampler, 5000 // model.particles, model.particles * setup.tau0),
                "LAMMPS": stepping(lammps(flat + substrate, positions, size), steps, PEER_STEP),
                "LAMMPS, no substrate": stepping(lammps(flat, positions, size), steps, PEER_STEP),
            }
        )
        print(f"{model.particles} atoms, steps of {model.longest_step:.3f} and {PEER_STEP}")
        for name, cost in costs.items():
            ratio = cost / costs["memexp"]
            print(f"  {name:22}{cost * 1e6:6.2f} µs per atom and unit of time{ratio:6.1f}×")


if __name__ == "__main__":
    main()
