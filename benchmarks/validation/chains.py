"""The chain molecules."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import memexp_engine as mx
from memexp_engine.results.channel import Channel

from . import Row


def hard_squares_xi(coverage: float, width: int = 12) -> float:
    """ξ of lone monomers, from the transfer matrix of a strip wider than their correlations."""
    rows = np.arange(1 << width)
    left, right = (rows << 1 | rows >> width - 1), (rows >> 1 | rows << width - 1)
    allowed = rows & left == 0
    fits = (rows | left | right)[allowed, None] & rows[allowed] == 0
    counts, log_z = np.bitwise_count(rows[allowed]), np.linspace(-3, 2, 51)
    density = []
    for weights in np.exp(np.outer(log_z, counts) / 2):
        leading = np.linalg.eigh(weights[:, None] * fits * weights)[1][:, -1]
        density.append(leading**2 @ counts / width)
    return float(np.interp(coverage / 4, density, density / np.gradient(density, log_z)))


def _note(channel: Channel, *remarks: str) -> str:
    return "; ".join(remarks + ("provisional",) * (not channel.converged))


def rows() -> Iterator[Row]:
    r = mx.simulate("chains", samples=320_000, seed=1)
    row, ours = partial(Row, "chains", "default"), "attraction ours"
    rough = "the reference is barely converged"
    yield row("D_T", r.tracer.D, 5e-5, 5e-6, "independent", _note(r.tracer, rough))
    yield row("D_cm", r.collective.D, 2.3e-4, 2e-5, "independent", _note(r.collective))
    yield row("D_DMF", r.tracer.D_dmf, 0.0017, 5e-5, "independent")
    yield row("collective x", r.collective.power_law.with_bend, 1.6, 0.1, "published", ours)
    curves = r.collective.plain_curves or r.collective.curves
    C = [mx.Estimate(curves.C[lag], curves.C_error[lag]) for lag in (0, 1)]
    first = -C[1].value / C[0].value
    ratio = mx.Estimate(first, first * np.hypot(*(each.relative_error for each in C)))
    yield row("−C_C(τ₀)/C_C(0)", ratio, 0.18, 0.005, "independent")
    yield row("−C_C(τ₀)/C_C(0)", ratio, 0.10, 0.005, "published", ours)

    r = mx.simulate("chains", preset="athermal", samples=96_000, seed=1)
    row = partial(Row, "chains", "θ = 0.5, J = 0")
    yield row("D_T", r.tracer.D, 0.00509, 2e-5, "independent", _note(r.tracer))
    yield row("D_cm", r.collective.D, 0.0143, 1e-4, "independent", _note(r.collective))
    yield row("D_DMF", r.tracer.D_dmf, 0.0165, 5e-5, "independent")

    r = mx.simulate("chains", coverage=0.5, segments=1, coupling=0, samples=16_000, seed=1)
    row = partial(Row, "chains", "θ = 0.5, J = 0, n = 1")
    yield row("ξ", r.xi, round(hard_squares_xi(0.5), 2), 0.005, "exact", "transfer matrix")
