"""What is on the screen, as PNG, SVG or PDF."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

from memexp_engine import Spreading
from memexp_engine.figures import (
    comparison,
    memory,
    msd,
    partial_sums,
    spectrum,
    spreading,
    sweep,
    tensor,
)
from memexp_engine.figures.captions import state
from memexp_engine.figures.numbers import written
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from ..headlines import headlines


def render(view: View | SweepView | Spreading, kind: str, *, journal: bool = False) -> bytes:
    from memexp_engine.figures.drawing import image

    if isinstance(view, Spreading):
        title = f"D = {written(view.D)} {view.units.diffusion}" if view.D else ""
        return image(list(spreading.figures(view).values()), kind, title, journal=journal)
    if isinstance(view, SweepView):
        fits = view.barriers() if "fit" in view.overlays and not journal else []
        title = "\n".join(map(str, headlines(view)[:1] or fits * (len(fits) <= 2)))
        return image([sweep.captioned(view)], kind, title, journal=journal)
    own_first = sorted(headlines(view), key=lambda each: each.quantity != view.channel.symbol)
    answers = (str(each) for each in own_first[:2] if each.quantity != "exponent")
    title = "\n".join([state(view.result), *answers])
    kinds = partial_sums, memory, msd, comparison, spectrum, *[tensor] * view.has_tensor
    figures = [each.figure(view) for each in kinds]
    return image(figures, kind, title, journal=journal)


def pictures() -> dict[str, Callable[..., bytes]]:
    """Those that a page offers. A static site has no Matplotlib, and so no PDF."""
    kinds = "png", "svg", *["pdf"] * bool(find_spec("matplotlib"))
    return {kind: partial(render, kind=kind, journal=kind == "pdf") for kind in kinds}
