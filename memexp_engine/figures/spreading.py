"""The curves of a spreading step or line."""

from dataclasses import replace

from ..results.spreading import Spreading
from .colours import EXPANSION, FIT, OWN, shades
from .description import Axis, Figure, Layer
from .numbers import written_time

_TIMES = {
    at: Layer(f"profile {at}", colour, hover="θ")
    for at, colour in zip((1, 4, 9, 14, 19), shades(5), strict=True)
}
_MATANO = Layer("D_C", OWN, "Boltzmann–Matano", "solid", "●", "bars", "D", width=1, size=8)
_EQUILIBRIUM = Layer("equilibrium", EXPANSION, "equilibrium", "", "■", "bars", "D", size=8)
PROFILES = Figure(
    "Coverage profiles",
    "The coverage at five times, averaged over rows and bands. x counts from the Matano plane, "
    "where the step began, or from the line. The dashed curves solve Fick's law with one constant "
    "D: a step becomes an error function, erfc, and a line becomes a Gaussian. The profiles "
    "leave them where D_C depends on the coverage.",
    Axis("x"),
)
COLLAPSE = Figure(
    "Collapse in x/√t",
    "The same profiles against x/√t. If the spreading is diffusive and each place is close to "
    "equilibrium, they fall on one curve. Those of a line are multiplied by √t, as they sink.",
    Axis("x / √t"),
)
DIFFUSIVITY = Figure(
    "Collective diffusion",
    "D_C at each coverage, read from the shape of the profiles in the time window "
    "(Boltzmann–Matano), beside equilibrium values by the memory expansion. They differ where "
    "order has no time to form. A line gives one value, from the growth of ⟨x²⟩. Equilibrium "
    "points appear once they have converged.",
    Axis("θ"),
    layers=[_MATANO, _EQUILIBRIUM],
)
BLANKS = {"profiles": PROFILES, "collapse": COLLAPSE, "diffusivity": DIFFUSIVITY}


def profiles(spreading: Spreading, *, scaled: bool) -> Figure:
    blank, layers, solutions = COLLAPSE if scaled else PROFILES, list[Layer](), list[Layer]()
    is_line, length, unit = spreading.start == "line", spreading.units.length, spreading.units.time
    for at, layer in _TIMES.items():
        profile, time = spreading.profiles[at], spreading.times[at]
        root = time**0.5 if scaled else 1.0
        x, lift = profile.x / root, root if is_line else 1.0
        label = "t = " * (not layers) + written_time(time, unit)
        layers.append(layer.at(x, lift * profile.y, label=label))
        if len(profile.reference) and (not scaled or at == max(_TIMES)):
            name = ("Gaussian" if is_line else "erfc") * (not solutions)
            solution = Layer(f"Fick {at}", FIT, name, "dashed", width=1.5)
            solutions.append(solution.at(x, lift * profile.reference))
    height = f"θ √t (√{unit})" if scaled and is_line else "coverage θ"
    return replace(
        blank,
        x=blank.x.showing(
            f"x / √t ({length}/√{unit})" if scaled else f"x ({length})", layers[-1].x
        ),
        y=blank.y.showing(height, 0, *(1.03 * each.y for each in layers)),
        layers=[*layers, *solutions],
    )


def diffusivity(spreading: Spreading) -> Figure:
    own = replace(_MATANO, label="growth of ⟨x²⟩") if spreading.start == "line" else _MATANO
    pairs = (own, spreading.D_C), (_EQUILIBRIUM, spreading.equilibrium)
    layers = [layer.at(each.x, each.y, each.error) if each else layer for layer, each in pairs]
    label, widest = f"collective D ({spreading.units.diffusion})", spreading.D_C.x[[0, -1]].sum()
    return replace(
        DIFFUSIVITY,
        x=DIFFUSIVITY.x.showing("coverage θ", 0, widest, 1.1 * layers[1].x),
        y=DIFFUSIVITY.y.showing(label, 0, *(1.15 * layer.y for layer in layers)),
        layers=layers,
    )


def figures(spreading: Spreading) -> dict[str, Figure]:
    """By the names of their `BLANKS`."""
    both = (profiles(spreading, scaled=scaled) for scaled in (False, True))
    return dict(zip(BLANKS, (*both, diffusivity(spreading)), strict=True))
