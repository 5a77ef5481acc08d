"""What is on the screen, as PNG, SVG or PDF."""

from memexp_engine.figures import comparison, memory, msd, partial_sums, spectrum, sweep, tensor
from memexp_engine.figures.captions import state
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from ..headlines import headlines


def render(view: View | SweepView, kind: str, *, journal: bool = False) -> bytes:
    from memexp_engine.figures.drawing import image

    if isinstance(view, SweepView):
        title = "\n".join(map(str, headlines(view)[:1]))
        return image([sweep.captioned(view)], kind, title, journal=journal)
    answers = (str(each) for each in headlines(view)[:2] if each.quantity != "exponent")
    title = "\n".join([state(view.result), *answers])
    kinds = partial_sums, memory, msd, comparison, spectrum, *[tensor] * view.has_tensor
    figures = [each.figure(view) for each in kinds]
    return image(figures, kind, title, journal=journal)
