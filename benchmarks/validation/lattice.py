"""The lattice gas and O/W(110)."""

from collections.abc import Iterator
from functools import partial

import memexp_engine as mx

from . import Row


def rows() -> Iterator[Row]:
    r = mx.simulate("ow110", samples=6_000_000, seed=1)
    row = partial(Row, "ow110", "default")
    yield row("D_T", r.tracer.D, 0.001776, 3e-6, "independent")
    yield row("D_cm", r.collective.D, 0.00525, 2e-5, "independent")
    yield row("D_DMF", r.tracer.D_dmf, 0.00609, 5e-6, "independent")
    tracer, collective = (each.power_law.with_bend for each in (r.tracer, r.collective))
    yield row("tracer x", tracer, 1.53, 0.05, "published", "geometry ours")
    yield row("collective x", collective, 1.5, 0.1, "published", "geometry ours")

    r = mx.simulate("ow110", temperature=900, samples=1_000_000, seed=1)
    row = partial(Row, "ow110", "900 K")
    yield row("D_T", r.tracer.D, 0.02624, 3e-5, "independent")
    yield row("D_cm", r.collective.D, 0.0364, 1e-4, "independent")
    yield row("D_DMF", r.tracer.D_dmf, 0.0396, 5e-5, "independent")

    for coverage, D_T, error in (0.5, 0.0889, 2e-4), (0.9, 0.01273, 2e-5):
        r = mx.simulate("lattice-gas", coverage=coverage, samples=1_000_000, seed=1)
        row = partial(Row, "lattice-gas", f"θ = {coverage}")
        yield row("D_T", r.tracer.D, D_T, error, "independent")
        yield row("D_cm", r.collective.D, (1024 - r.particles) / (4 * 1023), 0, "exact")
        yield row("ξ", r.xi, 1024 / (1024 - r.particles), 0, "exact")

    r = mx.simulate("lattice-gas", coupling=-1, samples=2_000_000, seed=1)
    row = partial(Row, "lattice-gas", "J = −1")
    yield row("D_T", r.tracer.D, 0.03670, 6e-5, "independent")
    yield row("D_cm", r.collective.D, 0.0484, 2e-4, "independent")
    yield row("D_DMF", r.tracer.D_dmf, 0.0528, 5e-5, "independent")
    yield row("ξ", r.xi, 0.4675, 0, "exact", "infinite lattice")
