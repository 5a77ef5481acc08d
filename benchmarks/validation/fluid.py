"""The Lennard-Jones fluid."""

from collections.abc import Iterator
from functools import partial

import memexp_engine as mx

from . import Row

CONDUCTIVITY = 7.04, 0.13
"""From `python -m benchmarks.fluid conductivity`, with LAMMPS of 22 July 2025."""


def rows() -> Iterator[Row]:
    r = mx.simulate("fluid", samples=110_000, seed=1)
    row = partial(Row, "fluid", "liquid")
    yield row("D_T", r.tracer.D, 0.0313, 2e-4, "LAMMPS")
    yield row("D_T by Green–Kubo", r.observables.get("D_green_kubo"), 0.0313, 2e-4, "LAMMPS")
    for name, reference in ("viscosity", (3.25, 0.15)), ("thermal_conductivity", CONDUCTIVITY):
        note = "" if r.transport[name].converged else "provisional"
        yield row(name.replace("_", " "), r.observables[name], *reference, "LAMMPS", note)
    yield row("mean temperature", r.observables.kinetic_temperature, 0.722, 0, "exact")

    r = mx.simulate("fluid", preset="solid", particles=256, samples=8000, seed=1)
    yield Row("fluid", "solid, N = 256", "D_T", r.tracer.D, 0, 0, "exact", r.tracer.status)
