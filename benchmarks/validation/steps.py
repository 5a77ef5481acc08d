"""The stepped surface."""

from collections.abc import Iterator
from functools import partial

import memexp_engine as mx

from . import Row


def rows() -> Iterator[Row]:
    r = mx.simulate("steps", samples=4_000_000, seed=1)
    row, tracer, collective = partial(Row, "steps", "default"), r.tracer.axes, r.collective.axes
    yield row("D_T, x", tracer.x.D, 2.24e-5, 3e-7, "independent")
    yield row("D_T, y", tracer.y.D, 9.04e-4, 8e-6, "independent")
    yield row("D_cm, x", collective.x.D, 2.2e-5, 3e-6, "independent")
    yield row("D_DMF, x", tracer.x.D_dmf, 2.39e-5, 2e-7, "independent")
    note = "rates ours; the paper calls its value unreliable"
    exponent = collective.x.power_law.with_bend
    yield row("collective x, along x", exponent, 1.5, 0.2, "published", note)
