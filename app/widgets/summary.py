"""What a live state shows, in words for a newcomer, and the lesson that explains it."""

import math
from typing import NamedTuple

from markupsafe import Markup

from memexp_engine import Estimate, Model
from memexp_engine.figures.html import tag
from memexp_engine.figures.numbers import written
from memexp_engine.figures.view import View

from ..headlines import diffusing
from ..markup import typeset
from ..wording import address


class Scene(NamedTuple):
    opening: str
    mover: str
    lesson: str


_INERTIA, _DRIVES = "6-inertia", "8-drives"
SCENES = {
    "ow110": Scene("Oxygen atoms hop on tungsten.", "an atom", "3-oxygen-on-tungsten"),
    "lattice-gas": Scene("Particles hop to empty sites.", "a particle", "2-tagged-and-crowd"),
    "steps": Scene("Atoms hop on a surface with steps.", "an atom", "4-when-dmf-fails"),
    "chains": Scene("Chains crawl by the hops of their beads.", "a chain", "4-when-dmf-fails"),
    "adatoms": Scene("Heat shakes atoms from well to well of a surface.", "an atom", _INERTIA),
    "brownian": Scene("Heat shakes particles along a line.", "a particle", _INERTIA),
    "dimer": Scene("Pairs of bound beads move over a row of wells.", "a pair", _DRIVES),
    "fluid": Scene("Atoms move by Newton's laws.", "an atom", "7-green-kubo"),
    "dpd": Scene("Soft beads jostle in a fluid.", "a molecule", "7-green-kubo"),
}
OF_A_FILE = Scene("", "a particle", "9-correlation-factor")
OF_ANY_MODEL = Scene("", "a particle", "1-no-memory")
_NO_D = {
    "frozen": "Nothing moves, so nothing spreads.",
    "ballistic": "So far {} keeps its course, which is flight and not diffusion.",
    "confined": "So far {} stays near where it began, and does not diffuse.",
    "anomalous": "So far the memory has not faded, so {} has no steady rate of spreading.",
}
_SIGNIFICANT = 3  # errors by which D/DMF must differ from 1
_CLOSE = 0.1  # the widest margin within which it is said to be 1


def summary(model: Model, view: View | None) -> Markup:
    scene = _scene(model)
    words = _finding(view, scene.mover, model) if view else "Measuring how they spread…"
    link = tag("a", "", "The lesson on this →", href=address("learn", {"lesson": scene.lesson}))
    return tag("p", "summary", tag("strong", "", scene.opening), " ", typeset(words), " ", link)


def _scene(model: Model) -> Scene:
    if model.lattice_file:
        lesson = "13-solute-and-vacancy" if 1 in [*model.species.values()][1:] else OF_A_FILE.lesson
        opening = f"{model.title.rstrip('.')}: particles hop on a lattice."
        return Scene(opening, OF_A_FILE.mover, "12-mobility" if model.driven else lesson)
    scene = SCENES.get(model.key) or OF_ANY_MODEL._replace(opening=f"{model.title}.")
    return scene._replace(lesson=_DRIVES) if model.driven and model.key in SCENES else scene


def _finding(view: View, mover: str, model: Model) -> str:
    channel = diffusing(view)
    kind, _, species = channel.name.partition(".")
    if kind == "collective":
        mover = "the centre of mass"
    elif species:
        mover = f"a particle of {species}"
    elif len(model.species) > 1:
        mover = "the average particle"
    if view.replicas_differ:
        return "The replicas have ordered in different directions, so one axis alone says little."
    if channel.status in _NO_D:
        return _NO_D[channel.status].format(mover)
    ratio = channel.D_over_dmf
    same = ratio and abs(ratio.value - 1) <= _SIGNIFICANT * ratio.error
    if not ratio or ratio.value <= 2 * ratio.error or (same and 2 * ratio.error > _CLOSE):
        return f"It is too early to say how fast {mover} spreads."

    counted = not channel.generalised_dmf
    moves, guess = ("hops", "counting hops") if counted else ("moves", "a single move of τ₀")
    along = f" along {view.axis}" * bool(view.axis)
    spreads = f"{mover} spreads{along}{' about its drift' * model.driven}"
    if same:
        words = f"no net memory shows, and {spreads} at the rate that {guess} predicts."
    else:
        habit = "be undone" if ratio.value < 1 else "carry on in one direction"
        # Under a drive, the hops that follow it may also come more or less evenly than by chance.
        cause = "" if model.driven else f"{moves} tend to {habit}, so "
        words = f"{cause}{spreads} at {_share(ratio)} the rate that {guess} predicts."
    return words[0].upper() + words[1:] if channel.converged else f"Provisionally, {words}"


def _share(ratio: Estimate) -> str:
    """With enough digits not to read as 0% or 100%."""
    decimals = max(-math.floor(math.log10(100 * min(ratio.value, abs(ratio.value - 1)))), 0)
    about = "about " * (ratio.relative_error > 0.03)
    if ratio.value >= 2:
        return f"{about}{written(ratio.value, digits=2)} times"
    return f"{about}{ratio.value:.{decimals}%} of"
