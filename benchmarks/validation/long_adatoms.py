"""The exponent of Fig. 10 of Ying et al., whose memory is under 10⁻⁴ of its leading term."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.optimize import curve_fit

from memexp_engine import Channel, Estimate

from . import Row, analysed


def exponent_between(channel: Channel, start: float, stop: float) -> Estimate:
    """From all terms there, and not from their logarithms, so that noisy ones can count too."""
    t, C, error = channel.curves.t, channel.curves.C, channel.curves.C_error
    inside = (start <= t) & (t <= stop)
    (_, x), covariance = curve_fit(
        lambda t, size, x: size * (t / start) ** -x,
        t[inside],
        C[inside],
        p0=(C[inside][0], 1.5),
        sigma=error[inside],
        absolute_sigma=True,
    )
    return Estimate(float(x), float(np.sqrt(covariance[1, 1])))


def rows() -> Iterator[Row]:
    result = analysed("adatoms", 8_000_000).result
    row, tau0, law = partial(Row, "adatoms", "default"), result.tau0, result.tracer.power_law
    found, ours = exponent_between(result.tracer, 20 * tau0, 70 * tau0), "cut-off and size ours"
    yield row("tracer x, 20 to 70 τ₀", found, 1.6, 0.2, "published", f"{ours}; a fit to all terms")
    window = f"{law.start / tau0:.0f} to {law.stop / tau0:.0f} τ₀"
    yield row(f"tracer x, {window}", law.with_bend, 1.6, 0.2, "published", "the automatic window")
    yield row("D_T", result.tracer.D, 0.00298, 5e-5, "LAMMPS")
