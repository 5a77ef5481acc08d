"""Time per bead and step, against LAMMPS: python -m benchmarks.speed.dpd

With the argument `temperature`, it gives LAMMPS's kinetic temperature of the standard fluid. With
`crossing` or `uncrossable`, it measures how that preset's melt scales with the chain length.
"""

import sys

import numpy as np

from memexp_engine import Estimate, simulate
from memexp_engine.models.fluids.dpd import INTEGRATORS
from memexp_engine.runs.setup import Setup

from .peer import equilibrated, lammps, print_step_costs, sampling, stepping
from .timing import race

STANDARD = """
    comm_modify vel yes
    pair_style dpd 1 1 1
    pair_coeff 1 1 25 4.5
    neighbor 0.3 bin
    timestep 0.01
    velocity all create 1 1
    fix move all nve
"""


def speed() -> None:
    for size, integrators in (10, INTEGRATORS), (22, ["verlet"]):
        rivals = {}
        for integrator in integrators:
            setup = Setup.of("dpd", {"size": size, "integrator": integrator}, seed=1)
            sampler, beads = equilibrated(setup), setup.model.beads
            work = beads * setup.model.steps(setup.tau0)
            rivals[f"memexp {integrator}"] = sampling(sampler, max(2, 600_000 // work), work)
        peer = lammps(STANDARD, sampler.replica.state.positions, size)
        rivals["LAMMPS"] = stepping(peer, 320_000 // beads, 1)
        print_step_costs(beads, race(rivals))


def temperature(batches: int = 20, steps: int = 2000) -> Estimate:
    positions = equilibrated(Setup.of("dpd", {}, seed=1)).replica.state.positions
    script = f"""
        run 1000
        variable kinetic equal c_thermo_temp
        fix record all vector 10 v_kinetic
        run {batches * steps}
    """
    peer = lammps(STANDARD + script, positions, 10)
    record = [peer.extract_fix("record", 0, 1, row) for row in range(batches * steps // 10)]
    means = np.reshape(record, (batches, -1)).mean(axis=1)
    return Estimate(means.mean(), means.std(ddof=1) / np.sqrt(batches))


def scaling(preset: str) -> None:
    """Each quantity, and its exponent between this chain length and half of it."""
    before = {}
    for segments, samples in (4, 4000), (8, 4000), (16, 6000), (32, 16_000):
        result = simulate("dpd", preset=preset, segments=segments, samples=samples, seed=1)
        found = {"D_T": result.tracer.D, **result.observables}
        print(f"{segments} segments, D_T {result.tracer.status}")
        for name in "D_T", "relaxation_time", "radius_of_gyration":
            now, earlier, exponent = found.get(name), before.get(name), ""
            if now and earlier:
                error = np.hypot(now.relative_error, earlier.relative_error) / np.log(2)
                exponent = f"exponent {Estimate(np.log2(now.value / earlier.value), error)}"
            print(f"  {name:20}{now!s:22}{exponent}", flush=True)
        before = found


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["temperature"]:
            print(temperature())
        case [preset]:
            scaling(preset)
        case _:
            speed()
