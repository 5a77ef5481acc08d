"""The dimer, with Table II of Khandkar et al. by both methods."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import memexp_engine as mx

from . import Row
from .brownian import reweighted

# Wavelength: independent at tilt 0 and 0.1 (±0.5%); published direct and reweighted at tilt 0.1.
TABLE_II = {
    "2": (0.0488, 0.0504, (0.0482, 0.0004), (0.0470, 0.0005)),
    "3/2": (0.0345, 0.0469, (0.0454, 0.0005), (0.0450, 0.0004)),
    "1": (0.0245, 0.0347, (0.0368, 0.0003), (0.0370, 0.0004)),
    "2/3": (0.0345, 0.0412, (0.0393, 0.0004), (0.0391, 0.0006)),
    "1/2": (0.0271, 0.0337, (0.0320, 0.0004), (0.0323, 0.0006)),
}


def rows() -> Iterator[Row]:
    simulate = partial(mx.simulate, "dimer", samples=70_000, seed=1)
    r = simulate(barrier=0)
    yield Row("dimer", "barrier 0", "D_T", r.tracer.D, 0.05, 0, "exact")
    yield Row("dimer", "barrier 0", "drift velocity", r.observables.drift_velocity, 0.1, 0, "exact")

    for name, (level, tilted, direct, by_weights) in TABLE_II.items():
        state = {"wavelength": float(Fraction(name)), "tilt": 0}
        D = simulate(**state).tracer.D
        yield Row("dimer", f"λ = {name}, tilt 0", "D_T", D, level, 0.005 * level, "independent")

        row = partial(Row, "dimer", f"λ = {name}, tilt 0.1")
        D = simulate(wavelength=state["wavelength"]).tracer.D
        [found] = reweighted("dimer", state, [{"tilt": 0.1}], 120)
        yield row("D_T", D, tilted, 0.005 * tilted, "independent")
        yield row("D_T", D, *direct, "published", "Table II, direct; a₀ = 1 ours")
        yield row("D_T, reweighted", found.D, tilted, 0.005 * tilted, "independent")
        yield row(
            "D_T, reweighted", found.D, *by_weights, "published", "Table II, SPHD; a₀ = 1 ours"
        )
