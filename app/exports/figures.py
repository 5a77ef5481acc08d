"""What is on the screen, as PNG or SVG."""

from memexp_engine.figures import comparison, memory, msd, partial_sums, sweep
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View


def render(view: View | SweepView, kind: str) -> bytes:
    from memexp_engine.figures.drawing import image

    if isinstance(view, SweepView):
        return image([sweep.figure(view)], kind)
    channel, along = view.channel, f", along {view.axis}" if view.axis else ""
    title = f"{channel.title}{along} = {channel.D} {channel.unit}"
    figures = [each.figure(view) for each in (partial_sums, memory, msd, comparison)]
    return image(figures, kind, title + " (provisional)" * (not channel.converged))
