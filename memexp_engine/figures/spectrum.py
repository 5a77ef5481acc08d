"""D(ω) or σ(ω), between the coefficient itself and its mean-field value."""

from dataclasses import replace

import numpy as np

from ..kernels.jit import Array
from ..results.channel import Channel
from .colours import DMF, EXPANSION, FIT, LEADING
from .description import Axis, Figure, Key, Layer
from .numbers import written
from .view import View

_SPECTRUM = Layer("spectrum", EXPANSION, "spectrum", spread="band", hover="value", width=2.5)
_LIMIT = Layer("zero_frequency", LEADING, "ω → 0", "dashed", width=1.5)
_DMF = Layer("mean_field", DMF, line="dashed", width=1.5)
_LAW = Layer("jonscher", FIT, width=2.5)
_BEYOND = 0.02  # ω times the cut-off, below which the spectrum is flat
BLANK = Figure(
    "Spectrum",
    "The response to a force that oscillates with the angular frequency ω, which impedance "
    "spectroscopy measures. It is the Fourier transform of the memory. A slow force finds the "
    "whole memory at work, and gives D. A fast one reverses before a hop can be undone, and "
    "gives the mean-field value. A memory |C| ∝ t⁻ˣ makes the spectrum leave D as ω to the power "
    "x − 1, which is Jonscher's law. The curve ends at ω = 1/τ₀, so a shorter τ₀ shows more of "
    "it. The band is ± one standard error.",
    x=Axis("ω", log=True),
    layers=[_SPECTRUM, _LIMIT, _DMF, _LAW],
)


def figure(view: View) -> Figure:
    channel, (omega, D, error) = view.channel, _shown(view)
    if not len(omega):
        return replace(BLANK, layers=(), more_key=[Key("There are too few lags for a spectrum.")])
    ends, symbol = omega[[0, -1]], "σ" if channel.name == "conductivity" else channel.symbol
    limit = f"{symbol} = {written(channel.D)}" + " (provisional)" * (not channel.converged)
    layers = [_SPECTRUM.at(omega, D, error, label=f"{symbol}(ω)")]
    layers.append(_LIMIT.at(ends, channel.D.value, label=limit))
    layers.append(
        _DMF if channel.generalised_dmf else _DMF.at(ends, channel.D_dmf.value, label="DMF")
    )
    layers += [_jonscher(channel), *view.pins(_SPECTRUM, lambda pin: _shown(pin)[:2])]
    heights = np.concatenate([each.y for each in layers])
    room = 0.1 * max(np.ptp(heights), 0.3 * np.abs(heights).max())
    name = symbol.partition("_")[0] if symbol[:2] == "D_" else symbol
    return replace(
        BLANK,
        x=BLANK.x.showing(f"ω (rad/{view.result.units.time})", *(each.x for each in layers)),
        y=BLANK.y.showing(f"{name}(ω) ({channel.unit})", heights - room, heights + room),
        layers=layers,
    )


def _shown(view: View) -> tuple[Array, Array, Array]:
    channel, curves = view.channel, view.channel.curves
    shown = curves.omega >= _BEYOND / (channel.cutoff or np.inf)
    shown[-12:] = True
    return curves.omega[shown], curves.D_omega[shown], curves.D_omega_error[shown]


def _jonscher(channel: Channel) -> Layer:
    """The power of ω that the memory's exponent gives, fitted in height over the same window."""
    law, curves = channel.power_law, channel.curves
    # From x = 3 on, the spectrum leaves D as ω² whatever the tail.
    if not (law and channel.converged and 1 < law.exponent.value < 3):
        return _LAW
    inside = (curves.omega * law.stop >= 1) & (curves.omega * law.start <= 1)
    if inside.sum() < 2:
        return _LAW
    omega, power = curves.omega[inside], law.exponent.value - 1
    shape = (omega / omega[-1]) ** power
    height = shape @ (curves.D_omega[inside] - channel.D.value) / (shape @ shape)
    label = f"Jonscher's exponent x − 1 = {replace(law.exponent, value=power)}"
    return _LAW.at(omega, channel.D.value + height * shape, label=label)
