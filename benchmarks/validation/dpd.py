"""Dissipative particle dynamics."""

from collections.abc import Iterator
from functools import partial

import memexp_engine as mx

from . import Row

TEMPERATURE = 1.00365, 0.00074
"""From `python -m benchmarks.dpd temperature`, with LAMMPS of 22 July 2025."""


def rows() -> Iterator[Row]:
    r = mx.simulate("dpd", samples=16_000, seed=1)
    row, temperature = partial(Row, "dpd", "default"), r.observables.kinetic_temperature
    yield row("D_T", r.tracer.D, 0.296, 0.002, "LAMMPS")
    yield row("pressure", r.observables.pressure, 23.69, 0.005, "LAMMPS")
    yield row("kinetic temperature", temperature, 1.003, 0.0005, "LAMMPS", "no stated error")
    yield row("kinetic temperature", temperature, *TEMPERATURE, "LAMMPS", "our own LAMMPS run")

    for integrator in "verlet", "shardlow", "lowe":
        r = mx.simulate("dpd", preset="ideal-gas", integrator=integrator, samples=40_000, seed=1)
        row = partial(Row, "dpd", f"ideal gas, {integrator}, Δt = 0.1")
        note = "the integrator's artefact" * (integrator == "verlet")
        yield row("g − 1 within r_c/2", r.observables.structure_artefact, 0, 0, "exact", note)
        yield row("kinetic temperature", r.observables.kinetic_temperature, 1, 0, "exact", note)

    values = {"repulsion": 0, "segments": 5, "size": 5, "integrator": "lowe", "time_step": 0.02}
    r = mx.simulate("dpd", samples=6000, seed=1, **values)
    row = partial(Row, "dpd", "Gaussian chains, n = 5")
    yield row("radius of gyration", r.observables.radius_of_gyration, 0.6**0.5, 0, "exact")
