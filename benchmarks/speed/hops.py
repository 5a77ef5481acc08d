"""The hop kernel against a plain numba loop, and against SPPARKS if it is on the PATH.

python -m benchmarks.speed.hops
"""

import re
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable

import numba
import numpy as np
from numba import uint64

from memexp_engine.kernels import random
from memexp_engine.kernels.jit import Array
from memexp_engine.models import MODELS
from memexp_engine.models.lattice import hops
from memexp_engine.models.lattice.square import LatticeReplica

from .timing import race

# SPPARKS's linear energy is 2 for each broken bond, so temperature 2 is J = −1.
_SPPARKS_INPUT = """seed 1
app_style diffusion linear hop
dimension 2
lattice sq/4n 1.0
region box block 0 64 0 64 -0.5 0.5
create_box box
create_sites box
set site value 1
set site value 2 fraction 0.5
sweep random
temperature 2.0
stats 1000.0
run 1000.0
"""


@numba.njit(nogil=True)
def plain_loop(
    occupied: Array,
    around: Array,
    sites: Array,
    energy: Array,
    rates: Array,
    stream: Array,
    attempts: int,
) -> int:
    """Tabulated rates and inlined random numbers, with the neighbourhoods read on each attempt."""
    generator = stream[0]
    for _ in range(attempts):
        generator, hop, coin = random.pick_and_toss(generator, 4 * sites.size)
        site = sites[hop >> uint64(2)]
        target = around[site, hop & uint64(3)]
        if occupied[target]:
            continue
        occupied[site], before, after = 0, 0, 0
        for bit in range(12):
            before |= occupied[around[site, bit]] << bit
            after |= occupied[around[target, bit]] << bit
        if coin < rates[energy[after] - energy[before] + rates.size // 2]:
            sites[hop >> uint64(2)] = site = target
        occupied[site] = 1
    stream[0] = generator
    return attempts


def equilibrated(key: str, **values: float) -> LatticeReplica:
    model = MODELS[key](**values)
    replica = model.replica(model.default_tau0, np.random.default_rng(1))
    list(replica.equilibrate())
    return replica


def kernel(replica: LatticeReplica, intervals: int, drift: int) -> Callable[[], float]:
    def work() -> float:
        hops.advance(
            replica.model.rules, replica.state, replica.stream, intervals, replica._attempts, drift
        )
        return intervals * replica._attempts

    return work


def against_plain_loop() -> None:
    replica = equilibrated("ow110")
    model, rules = replica.model, replica.model.rules
    energy = np.rint(rules.energy / model.energy_unit).astype(np.int64)
    changes = np.arange(-np.ptp(energy), np.ptp(energy) + 1) * model.energy_unit
    occupied, rates = (
        replica.occupied().ravel().astype(np.uint8),
        random.thresholds(model.acceptance(changes)),
    )
    tables = occupied, rules.around, replica.sites.copy(), energy, rates, replica.stream.copy()
    costs = race(
        {
            "plain loop": lambda: plain_loop(*tables, 2_000_000),
            "memexp": kernel(replica, 1024, 0),
            "memexp, with the drift": kernel(replica, 1024, 1),
        },
        rounds=31,
    )
    for name, cost in costs.items():
        print(f"ow110, {name}: {cost * 1e9:.1f} ns an attempt, {costs['plain loop'] / cost:.1f}×")


def against_spparks() -> None:
    program = next(filter(None, map(shutil.which, ("spk_serial", "spk_mpi", "spparks"))), None)
    if program is None:
        print("SPPARKS (spk_serial) is not on the PATH.")
        return
    replica, ratios = equilibrated("lattice-gas", size=64, coupling=-1), []
    attempts = kernel(replica, 128, 0)  # in blocks, as a run does

    def accepted() -> float:
        before = replica.state.jumps.sum()
        for _ in range(30):
            attempts()
        return replica.state.jumps.sum() - before

    for _ in range(7):
        ours = race({"memexp": accepted}, rounds=3)["memexp"]
        with tempfile.TemporaryDirectory() as folder:
            log = subprocess.run(
                program,
                input=_SPPARKS_INPUT,
                cwd=folder,
                text=True,
                capture_output=True,
                check=True,
            )
        last = log.stdout.split("Loop time")[0].splitlines()[-1].split()
        theirs = float(re.findall(r"Loop time of (\S+)", log.stdout)[0]) / float(last[1])
        ratios.append((theirs / ours, theirs, ours))
    ratio, theirs, ours = statistics.median_low(ratios)
    print(
        f"lattice gas: SPPARKS {theirs * 1e9:.0f} ns a hop, "
        f"memexp {ours * 1e9:.0f} ns, {ratio:.1f}×"
    )


if __name__ == "__main__":
    against_plain_loop()
    against_spparks()
