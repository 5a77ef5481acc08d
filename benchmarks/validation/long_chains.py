"""The densest chains of Figs. 5 and 6 of Ying et al."""

from collections.abc import Iterator
from functools import partial

from memexp_engine.analysis.derived.shapes import first_term

from . import Row, analysed


def rows() -> Iterator[Row]:
    result = analysed("chains", 1_600_000).result
    row, collective, ours = partial(Row, "chains", "default"), result.collective, "attraction ours"
    law = collective.power_law
    fitted = f"{ours}; {law.start:.0f} to {law.stop:.0f} MCS"
    yield row("collective x", law.with_bend, 1.6, 0.1, "published", fitted)
    yield row("−C_C(τ₀)/C_C(0)", first_term(collective), 0.10, 0.005, "published", ours)
    note = "provisional" * (not collective.converged)
    yield row("D_cm", collective.D, 2.3e-4, 2e-5, "independent", note)
