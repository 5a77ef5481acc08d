"""A model's own curve, such as a distribution or a density profile."""

from dataclasses import replace

from ..models.contract import Plot
from ..results.values import Profile
from .colours import LEADING, OWN
from .description import Axis, Figure, Layer

_CURVE = Layer("profile", OWN, "measured", marker="●", spread="band", hover="y", size=3.5)
_REFERENCE = Layer("reference", LEADING, line="dashed")
BLANK = Figure(x=Axis("x"), layers=[_CURVE, _REFERENCE])


def figure(profile: Profile | None, words: Plot) -> Figure:
    blank = replace(BLANK, title=words.title, explanation=words.explanation)
    if profile is None:
        return blank
    x, y, known = profile.x, profile.y, profile.reference
    reference = _REFERENCE.at(x[: len(known)], known, label=words.reference * bool(len(known)))
    heights = 0, 1.05 * y, 1.1 * (y + profile.error), 1.1 * known
    return replace(
        blank,
        x=blank.x.showing(words.x_label, x),
        y=blank.y.showing(words.y_label, *heights),
        layers=[_CURVE.at(x, y, profile.error), reference],
    )
