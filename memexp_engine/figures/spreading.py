"""The curves of a spreading step."""

from dataclasses import replace

from ..results.spreading import Spreading
from .colours import EXPANSION, OWN, shades
from .description import Axis, Figure, Layer

_TIMES = {
    at: Layer(f"profile {at}", colour, hover="θ")
    for at, colour in zip((1, 4, 9, 14, 19), shades(5), strict=True)
}
_MATANO = Layer("D_C", OWN, "Boltzmann–Matano", "solid", "●", "bars", "D", width=1, size=8)
_EQUILIBRIUM = Layer("equilibrium", EXPANSION, "equilibrium", "", "■", "bars", "D", size=8)
PROFILES = Figure(
    "Coverage profiles",
    "The coverage at five times, averaged over rows and bands. x counts from the Matano plane, "
    "where the step began.",
    Axis("x"),
)
COLLAPSE = Figure(
    "Collapse in x/√t",
    "The same profiles against x/√t. If the spreading is diffusive and each place is close to "
    "equilibrium, they fall on one curve.",
    Axis("x / √t"),
)
DIFFUSIVITY = Figure(
    "Collective diffusion",
    "D_C at each coverage, read from the shape of the profiles in the time window "
    "(Boltzmann–Matano), beside equilibrium values by the memory expansion. They differ where "
    "order has no time to form. Equilibrium points appear once they have converged.",
    Axis("θ"),
    layers=[_MATANO, _EQUILIBRIUM],
)


def profiles(spreading: Spreading, *, scaled: bool) -> Figure:
    blank, layers = COLLAPSE if scaled else PROFILES, list[Layer]()
    for at, layer in _TIMES.items():
        profile, time = spreading.profiles[at], spreading.times[at]
        x = profile.x / time**0.5 if scaled else profile.x
        label = f"{time:g}" if layers else f"t (MCS) = {time:g}"
        layers.append(layer.at(x, profile.y, label=label))
    return replace(
        blank,
        x=blank.x.showing("x / √t (a/√MCS)" if scaled else "x (a)", layers[-1].x),
        y=blank.y.showing("coverage θ", 0, 1.03 * layers[0].y),
        layers=layers,
    )


def diffusivity(spreading: Spreading) -> Figure:
    pairs = (_MATANO, spreading.D_C), (_EQUILIBRIUM, spreading.equilibrium)
    layers = [layer.at(each.x, each.y, each.error) if each else layer for layer, each in pairs]
    label = f"collective D ({spreading.units.diffusion})"
    return replace(
        DIFFUSIVITY,
        x=DIFFUSIVITY.x.showing("coverage θ", 0, spreading.D_C.x[0] + spreading.D_C.x[-1]),
        y=DIFFUSIVITY.y.showing(label, 0, *(1.15 * layer.y for layer in layers)),
        layers=layers,
    )
