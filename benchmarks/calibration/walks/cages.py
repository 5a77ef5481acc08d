"""Particles that are held back for a while by their neighbours, a gel or a fence."""

import numpy as np
from scipy.special import gammainc

from .gaussian import FAR, Array, Walk, filmed, from_msd, relaxing
from .hopping import Hopping


def caged(time: float, ratio: float = 4) -> Walk:
    """Free diffusion plus a rattle in a cage, which at first is `ratio` times as fast."""
    covariance = from_msd(lambda t: t + ratio * time * -np.expm1(-t / time))
    return Walk(f"caged ×{ratio:g}, τ = {time:g}", covariance, 0.5)


def in_both(name: str, quick: Walk, slow: Walk) -> Walk:
    """Two `caged` walks as one, whose free diffusion counts once."""
    return Walk(name, lambda k: quick.covariance(k) + slow.covariance(k) - (k == 0), 0.5)


def two_cages() -> Walk:
    """Strong, quick memory that hides a weak and slow kind."""
    return in_both("two cages", caged(2, 8), caged(40, 0.5))


def distant_cages() -> Walk:
    return in_both("distant cages", caged(1, 2), caged(100, 0.3))


def stretched() -> Walk:
    return Walk("stretched cage", from_msd(lambda t: t - 8 * np.expm1(-np.sqrt(t / 5))), 0.5)


def power_law_cage() -> Walk:
    return Walk("power-law cage", from_msd(lambda t: t + 20 - 20 * (1 + t / 10) ** -0.7), 0.5)


def tail(cutoff: float, exponent: float = 1.5, lost: float = 0.6) -> Walk:
    """C(k) ∝ −k^−exponent e^(−k/cutoff), which cancels the share `lost` of the leading term."""
    total = np.sum(FAR[1:] ** -exponent * np.exp(-FAR[1:] / cutoff))

    def covariance(k: Array) -> Array:
        memory = np.maximum(k, 1) ** -exponent * np.exp(-k / cutoff) * lost / (2 * total)
        return np.where(k == 0, 1.0, -memory)

    return Walk(f"t^−{exponent:g} tail to {cutoff:g}", covariance, (1 - lost) / 2, exponent)


def cholesterol(t: Array) -> Array:
    """MSD of a sterol in a simulated bilayer, under power-law friction that is cut off."""
    return (14 + t) * gammainc(0.55, t / 14) - 0.55 * 14 * gammainc(1.55, t / 14)


def water(t: Array) -> Array:
    """MSD of a water molecule saved each picosecond, when little is left of its cage."""
    return t + relaxing(t, [0.25, 0.2], [0.15, 2.5])


def silver(t: Array) -> Array:
    """MSD of a vibrating ion under jump relaxation, whose slope is exp(1.2 e^(−t/8))."""
    order = np.arange(1.0, 16)
    return t + 1.5 * (t > 0) + relaxing(t, np.cumprod(1.2 / order) * 8 / order, 8 / order)


def silica(t: Array) -> Array:
    """MSD of an oxygen in a viscous melt, which leaves its plateau by von Schweidler's law."""
    return t + 4 * (t > 0) - 3 * np.expm1(-((t / 6) ** 0.6))


def fenced(t: Array) -> Array:
    """MSD, at 5 kHz, of a lipid that explores 100 nm compartments and leaks between them."""
    odd = np.arange(1.0, 16, 2)
    return t + relaxing(t, 8 / odd**4, 6 / odd**2)


def mucus(t: Array) -> Array:
    """MSD of a coated particle in a weak gel, which grows as √t until the mesh flows."""
    return t + 10 * np.sqrt(t / (t + 15))


def cytoplasm(t: Array) -> Array:
    """MSD of a 40 nm particle in a crowded cell, which grows as t^0.8 for some tens of frames."""
    return t**0.8 * (t + 30) ** 0.2


def charged(t: Array) -> Array:
    """MSD of a colloid that its neighbours slow to 0.4 of its first D, with a t^−5/2 tail."""
    return t + 12 * (1 - (1 + t / 4) ** -0.5)


HELD_OUT: list[Walk | Hopping] = [
    Walk("cholesterol in a bilayer", from_msd(cholesterol), 0.5),
    # Repulsive colloids at an interface, whose encounters in two dimensions leave a t^−2 tail.
    Walk("colloidal monolayer", from_msd(lambda t: t + 5 * np.log1p(t / 4)), 0.5),
    Walk("water saved each picosecond", from_msd(water), 0.5),
    Walk("superionic silver iodide", from_msd(silver), 0.5),
    Walk("molten silica", from_msd(silica), 0.5),
    Walk("gold-tagged lipid", filmed(fenced, exposure=0.8, noise=0.5), 0.5),
    Walk("nanoparticle in mucus", filmed(mucus, exposure=1, noise=0.6), 0.5),
    Walk("nanoparticle in cytoplasm", filmed(cytoplasm, exposure=1, noise=0.45), 0.5),
    Walk("charged colloids", filmed(charged, exposure=0.1, noise=0.3), 0.5),
]
