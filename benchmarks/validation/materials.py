"""Published materials, as the example lattice files have them."""

from collections.abc import Iterator
from functools import partial

import memexp_engine as mx

from . import Row

_FIVE = {  # w1 to w4: f and the drag in 4³ cells
    (10, 5, 1, 1): (0.71689, 0.3427),
    (0.1, 5, 1, 1): (0.35575, -2.0141),
    (5, 2, 0.2, 1): (0.73447, 0.6991),
}
_SILICON = {500: 0.813, 800: 0.357, 1000: 0.085, 1200: -0.130}
_ZIRCONIA = {0.06: 44.5, 0.15: 72.3, 0.22: 71.4, 0.3: 57.5, 0.4: 33.1}


def rows() -> Iterator[Row]:
    for rates, (f, drag) in _FIVE.items():
        values = {f"w{at}": each for at, each in enumerate(rates, 1)}
        r = mx.simulate("five-frequencies", samples=400_000, tau0=5, seed=1, **values)
        row = partial(Row, "five-frequencies", f"w = 1, {', '.join(map(str, rates))}")
        yield row("f", r.species["B"].tracer.D_over_dmf, f, 0, "exact")
        yield row("drag", r.observables["drag"], drag, 0, "exact")

    for kelvin, drag in _SILICON.items():
        tau0 = mx.load_model("silicon-in-nickel")(T=kelvin).default_tau0 / 10
        r = mx.simulate("silicon-in-nickel", T=kelvin, samples=400_000, tau0=tau0, seed=1)
        row = partial(Row, "silicon-in-nickel", f"{kelvin} K")
        yield row("drag", r.observables["drag"], drag, 5e-4, "exact", "infinite lattice")

    for share, sigma in _ZIRCONIA.items():
        r = mx.simulate("zirconia", y=share, samples=60_000, seed=1)
        row = partial(Row, "zirconia", f"{share:.0%} Y")
        yield row("σ in S/m", r.observables["conductivity"], sigma, sigma / 100, "independent")

    r = mx.simulate("oxygen-on-tungsten", samples=20_000, seed=1)
    row = partial(Row, "oxygen-on-tungsten", "default")
    yield row("D_T", r.tracer.D, 0.001776, 3e-6, "independent")
    yield row("D_cm", r.collective.D, 0.00525, 2e-5, "independent")
    yield row("D_DMF", r.tracer.D_dmf, 0.00609, 5e-6, "independent")
