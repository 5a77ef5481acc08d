"""What is on the screen, as PNG or SVG."""

from memexp_engine.figures import comparison, memory, msd, partial_sums, spectrum, sweep, tensor
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from ..headlines import headlines


def render(view: View | SweepView, kind: str) -> bytes:
    from memexp_engine.figures.drawing import image

    if isinstance(view, SweepView):
        return image([sweep.figure(view)], kind, "\n".join(map(str, headlines(view)[:1])))
    title = "\n".join(str(each) for each in headlines(view)[:2] if each.quantity != "exponent")
    kinds = partial_sums, memory, msd, comparison, spectrum, *[tensor] * view.has_tensor
    figures = [each.figure(view) for each in kinds]
    return image(figures, kind, title)
