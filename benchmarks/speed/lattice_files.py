"""The kernel of lattice files, against peers and across states.

python -m benchmarks.speed.lattice_files

Our times are those of a replica at its own τ₀, with the reading of the drift and the search for ξ.
Across states they also hold the correlator, as a run does.
SPPARKS is used if it is on the PATH, and lattice_mc if it is installed.
"""

import importlib.util
import resource
import shutil
import subprocess
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

import memexp_engine as mx
from memexp_engine.models.lattice.files.attempts import attempt
from memexp_engine.models.lattice.files.replica import FileReplica
from memexp_engine.runs.live import Setup
from memexp_engine.runs.sampler import Sampler

from . import hops
from .timing import race

# SPPARKS's linear energy is 2 for each broken bond, so J = −2/temperature.
_SPPARKS_INPUT = """seed 1
app_style diffusion linear hop
dimension 3
lattice sc/6n 1.0
region box block 0 16 0 16 0 16
create_box box
create_sites box
set site value 1
set site value 2 fraction 0.5
sweep random
temperature {}
stats 500.0
run 500.0
"""
_TRAPS = """[lattice]
cell = 1
size = 13
sites = {{ plain = [0, 0, 0], trap = [0.5, 0.5, 0.5] }}
energies.trap = {}
[species]
A = {{ coverage = 0.25 }}
[[hops]]"""


def gas(
    kind: str = "sc",
    size: int = 16,
    species: str = "A = { coverage = 0.5 }",
    rest: str = "[[hops]]",
) -> type[mx.Model]:
    return mx.lattice_model(
        f'[lattice]\ntype = "{kind}"\nsize = {size}\n[species]\n{species}\n{rest}'
    )


def attractive(energy: float) -> str:
    return f"[[pairs]]\nenergy = {energy}\n[[hops]]"


def hopping(
    model: type[mx.Model] | str, *, correlated: bool = False, **values: float
) -> Callable[[], float]:
    """Work that returns its number of hops."""
    setup = Setup.of(model, values, seed=1)
    sampler = Sampler(setup, 0)
    replica, intervals = sampler.replica, setup.block_length
    assert isinstance(replica, FileReplica)
    list(replica.equilibrate())

    def work() -> float:
        before = replica.arrangement.state.jumps.sum()
        if correlated:
            sampler.advance_to(sampler.intervals + 3 * intervals)
        else:
            for _ in range(3):
                replica.advance(intervals)
        return replica.arrangement.state.jumps.sum() - before

    return work


def hops_alone(model: type[mx.Model]) -> Callable[[], float]:
    """Like SPPARKS, without the drift and ξ."""
    setup = Setup.of(model, {}, seed=1)
    replica = Sampler(setup, 0).replica
    assert isinstance(replica, FileReplica)
    list(replica.equilibrate())
    own, scheme = replica.arrangement, replica.scheme
    moved = np.zeros((setup.model.dimensions, own.particles), np.float32)

    def work() -> float:
        before = own.state.jumps.sum()
        attempt(
            own.tables.lattice, own.state, scheme.picks, scheme.vacancy, own.stream, 10**6, moved
        )
        return own.state.jumps.sum() - before

    return work


def compare(title: str, rivals: dict[str, Callable[[], float]]) -> None:
    """The first is the unit."""
    costs = race(rivals)
    print(title)
    for name, cost in costs.items():
        print(f"  {name}: {cost * 1e9:.0f} ns a hop, {cost / next(iter(costs.values())):.2f}×")


def across_states() -> None:
    sampling = partial(hopping, correlated=True)
    for name, rest in ("without energies", "[[hops]]"), ("J = −0.5", attractive(-0.5)):
        counts = 2048, 400, 40, 1
        rivals = {
            f"{n} of 4,096": sampling(gas(species=f"A = {{ vacancies = {n} }}", rest=rest))
            for n in counts
        }
        compare(f"Vacancies, {name}", rivals)
    two = "A = {{ coverage = 0.25 }}\nB = {{ {} }}".format
    slow = '[[hops]]\n[[hops]]\nspecies = "B"\nfrequency = {}'.format
    families = {
        "Two species, half filled": lambda ratio: gas(
            species=two("coverage = 0.25"), rest=slow(1 / ratio)
        ),
        "Two species, one vacancy": lambda ratio: gas(
            species=two("vacancies = 1"), rest=slow(1 / ratio)
        ),
        "Two shells": lambda ratio: gas(
            rest=f"[[hops]]\n[[hops]]\nshell = 2\nfrequency = {1 / ratio}"
        ),
        "Traps": lambda ratio: mx.lattice_model(_TRAPS.format(-np.log(ratio))),
    }
    for name, family in families.items():
        compare(
            f"{name}, by the ratio of the rates",
            {f"{ratio:,}": sampling(family(ratio)) for ratio in (1, 10, 100, 10**4)},
        )


def bytes_and_times(models: dict[int, type[mx.Model]]) -> None:
    """Of cubic lattices, by their sides."""
    compare("Sites", {f"{side**3:,}": hopping(model) for side, model in models.items()})
    small, large = race({str(side): equilibrating(each) for side, each in models.items()}).values()
    print(f"  equilibration: {large / small:.1f}× the time")
    for side, model in models.items():
        tracemalloc.start()
        work = hopping(model)
        print(f"  {side**3:,}: {tracemalloc.get_traced_memory()[0] / side**3:.0f} bytes a site")
        tracemalloc.stop()
        del work


def equilibrating(model: type[mx.Model]) -> Callable[[], float]:
    """Work that builds and equilibrates one more replica."""
    setup, numbers = Setup.of(model, {}, seed=1), count()
    return lambda: list(Sampler(setup, next(numbers)).replica.equilibrate()) and 1


def against_square_kernel() -> None:
    for coupling in 0, -1:
        replica = hops.equilibrated("lattice-gas", size=64, coupling=coupling)

        def built_in(replica: hops.LatticeReplica = replica) -> float:
            before = replica.state.jumps.sum()
            replica.advance(64)
            return replica.state.jumps.sum() - before

        file = hopping(gas("square", 64, rest=attractive(coupling)))
        compare(f"Square lattice, J = {coupling}", {"lattice-gas": built_in, "a file": file})


def against_spparks(coupling: float) -> None:
    model = gas(rest=attractive(coupling))
    ours = {"memexp": hopping(model), "its hops alone": hops_alone(model)}
    race_spparks(
        f"Simple cubic, J = {coupling}", _SPPARKS_INPUT.format(-2 / (coupling or -1e-9)), ours
    )


def race_spparks(title: str, script: str, ours: dict[str, Callable[[], float]]) -> None:
    if not (program := shutil.which("spk_serial")):
        return
    rounds = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as folder:
            run = partial(subprocess.run, text=True, capture_output=True, check=True, cwd=folder)
            before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
            log = run(program, input=script).stdout
            seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        accepted = float(log.split("Loop time")[0].splitlines()[-1].split()[1])
        rounds.append([seconds / accepted, *race(ours, rounds=3).values()])
    theirs, *costs = np.transpose(rounds)
    print(f"{title}: SPPARKS {np.median(theirs) * 1e9:.0f} ns a hop")
    for name, cost in zip(ours, costs, strict=True):
        print(f"  {name}: {np.median(cost) * 1e9:.0f} ns, {np.median(theirs / cost):.1f}× as fast")


def against_lattice_mc() -> None:
    if not importlib.util.find_spec("lattice_mc"):
        return
    import lattice_mc

    model = mx.load_model("llzo")(x=7)
    crystal, targets = model.system.crystal, model._tables.targets
    places = (np.indices((2, 2, 2)).reshape(3, -1).T[:, None] + crystal.places).reshape(-1, 3)
    sites = [
        lattice_mc.lattice_site.Site(
            at + 1, place, [int(n) + 1 for n in targets[at] if n != at], 0.0, str(kind)
        )
        for at, (place, kind) in enumerate(
            zip(places @ crystal.cell, np.tile(crystal.kinds, 8), strict=True)
        )
    ]
    simulation = lattice_mc.Simulation()
    simulation.lattice = lattice_mc.lattice.Lattice(sites, 2 * crystal.cell.diagonal())
    simulation.set_number_of_atoms(model.particles)
    simulation.set_number_of_jumps(300)
    compare(
        "The garnet", {"memexp": hopping("llzo"), "lattice_mc": lambda: simulation.run() or 300}
    )


if __name__ == "__main__":
    against_square_kernel()
    for coupling in 0, -0.5, -0.8:
        against_spparks(coupling)
    against_lattice_mc()
    across_states()
    bytes_and_times({side: gas(size=side, rest=attractive(-0.5)) for side in (16, 35)})
