"""The memory plot, with a window for the power law that the viewer can drag."""

from collections.abc import Callable

from bokeh.models import BoxAnnotation

from memexp_engine.figures import memory
from memexp_engine.figures.colours import FIT
from memexp_engine.figures.view import View

from .base import LivePlot

Window = tuple[float, float]


class MemoryPlot(LivePlot):
    def __init__(self, on_drag: Callable[[Window], None]) -> None:
        super().__init__(memory.BLANK)
        self._window = BoxAnnotation(left=1, right=2, visible=False, name="fit_window")
        self._window.update(fill_color=FIT, line_color=FIT, resizable="x", movable="x")
        self.figure.add_layout(self._window)
        self._on_drag, self._drawing = on_drag, False
        for edge in "left", "right":
            self._window.on_change(edge, self._dragged)

    def _dragged(self, attr: str, old: object, new: object) -> None:
        edges: list = [self._window.left, self._window.right]
        if not self._drawing:
            self._on_drag((min(edges), max(edges)))

    def show_window(self, view: View) -> None:
        law, tau0 = view.power_law, view.result.tau0
        # Without a law the window is only a handle to drag.
        self._window.update(fill_alpha=0.08 if law else 0.02, line_alpha=0.4 if law else 0.15)
        self._window.editable = view.analysis is not None
        if view.window is None and self.shown.layers:
            self.place_window((law.start, law.stop) if law else (2 * tau0, 16 * tau0))

    def place_window(self, window: Window) -> None:
        self._drawing = True
        self._window.update(left=window[0], right=window[1], visible=True)
        self._drawing = False

    def clear(self) -> None:
        super().clear()
        self._window.visible = False
