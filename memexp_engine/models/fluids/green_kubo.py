"""D = (1/3) ∫⟨v(0)·v(t)⟩ dt, from a velocity autocorrelation at equally spaced lags."""

import numpy as np

from ...kernels.jit import Array
from ..contract import Curve, Plot

LAGS = 512
PLOTS = {
    "velocity_autocorrelation": Plot(
        "Velocity autocorrelation",
        "t (τ)",
        "⟨v(0)·v(t)⟩ (σ²/τ²)",
        "How much of its velocity an atom remembers. It is what C(t)/τ₀² becomes for a short "
        "interval. It stays constant in an ideal gas, decays in a real one, turns negative in a "
        "liquid as the atom rebounds from its cage, and rings in a solid.",
    ),
    "green_kubo": Plot(
        "Green–Kubo integral",
        "t (τ)",
        "D(t) (σ²/τ)",
        "A third of the area under the velocity autocorrelation up to t. Its plateau is D. It "
        "comes from the velocities alone, so it checks the expansion of the displacements.",
    ),
}
_SHOWN = LAGS // 4  # of the autocorrelation, which is flat long before its integral is
_FLATNESS = 0.02


def integrate(autocorrelation: Array, spacing: float) -> tuple[dict[str, Curve], float | None]:
    """The curves of PLOTS, and D if the integral is level over its second half."""
    times = spacing * np.arange(LAGS)
    integral = spacing / 3 * (autocorrelation.cumsum() - (autocorrelation + autocorrelation[0]) / 2)
    earlier, later = integral[LAGS // 2 :].reshape(2, -1).mean(axis=1)
    curves = {
        "velocity_autocorrelation": Curve(times[:_SHOWN], autocorrelation[:_SHOWN]),
        "green_kubo": Curve(times, integral),
    }
    return curves, (earlier + later) / 2 if abs(later - earlier) < _FLATNESS * later else None
