"""From the time integral of a flux's autocorrelation to a transport coefficient."""

import numpy as np

from ...kernels.jit import Array
from ...units import METRES, SECONDS, UnitSystem


def green_kubo_factor(kind: str, system: UnitSystem, volume: float, temperature: float) -> float:
    """From ∫⟨J(0) J(t)⟩ dt of a "stress", "heat" or "current" to the coefficient."""
    length, time = METRES.get(system.units.length, 1), SECONDS.get(system.units.time, 1)
    volume, kT = volume * length**3, system.boltzmann * temperature
    if kind == "stress":
        return system.pressure**2 * time * volume / kT
    carried = system.energy**2 / temperature if kind == "heat" else system.charge**2
    return carried * length**2 / time / (volume * kT)


def without_mass_fluxes(runs: list[Array]) -> list[Array]:
    """The heat flux less the multiple of the others that leaves least at low frequencies.

    The conductivity is at its minimum there, so an error in that multiple hardly matters.
    """
    modes = []
    for values in runs:
        spectrum = np.fft.rfft(values * np.hanning(len(values))[:, None], axis=0)
        low = spectrum[1 : max(len(values) // 200, 30)]
        modes += [
            part.reshape(len(low), -1, 3).swapaxes(1, 2).reshape(3 * len(low), -1)
            for part in (low.real, low.imag)
        ]
    heat, others = np.split(np.concatenate(modes), [1], axis=1)
    sizes = np.linalg.norm(others, axis=0) + 1e-300
    weights = np.append(1, -np.linalg.lstsq(others / sizes, heat[:, 0])[0] / sizes)
    return [weights @ values.reshape(len(values), -1, 3) for values in runs]
