"""One look for HoloViews figures, on the page (Bokeh) and in exports (Matplotlib)."""

from functools import cache
from typing import Any, Literal

Backend = Literal["bokeh", "matplotlib"]


@cache
def holoviews(backend: Backend) -> Any:
    """Imported late, as it takes a second."""
    if backend == "matplotlib":
        import matplotlib

        matplotlib.use("agg")
    import holoviews as hv

    renderer = hv.renderer(backend)
    if backend == "bokeh":
        renderer.webgl = False  # a few points gain nothing from it, and many machines lack it
    return hv


class Pen:
    """Makes styled elements. Data are tuples of columns, with x and y first."""

    def __init__(self, backend: Backend, x: str, y: str) -> None:
        self.hv, self.backend, self.on_page = holoviews(backend), backend, backend == "bokeh"
        self.x, self.y = (
            self.hv.Dimension(name, label=self.text(label)) for name, label in (("x", x), ("y", y))
        )

    def text(self, words: str) -> str:
        """Dollar signs and braces would be read as mathematics and as fields."""
        return (
            words.replace("$", r"\$" if self.backend == "matplotlib" else "$\u200b")
            .replace("{", "(")
            .replace("}", ")")
        )

    def line(self, data: Any, colour: str, label: str = "", dash: str = "solid") -> Any:
        look = (
            {"line_dash": dash, "line_width": 2}
            if self.on_page
            else {"linestyle": dash, "linewidth": 1.6}
        )
        return self.hv.Curve(data, self.x, self.y, label=self.text(label)).opts(
            color=colour, **look, backend=self.backend
        )

    def dots(
        self,
        data: Any,
        colour: str,
        label: str = "",
        *,
        hollow: bool = False,
        size: int = 8,
        extra: tuple[str, ...] = (),
        **on_page: Any,
    ) -> Any:
        look: dict[str, Any] = {
            "s": 0.5 * size**2,
            "edgecolors": colour,
            "facecolors": "none" if hollow else colour,
        }
        if self.on_page:
            look = {
                "size": size,
                "color": colour,
                "fill_alpha": float(not hollow),
                "line_width": 2 * hollow,
                **on_page,
            }
        return self.hv.Scatter(data, self.x, [self.y, *extra], label=self.text(label)).opts(
            **look, backend=self.backend
        )

    def bars(self, data: Any, colour: str) -> Any:
        """The third column is the error."""
        look = (
            {"line_color": colour, "lower_head": None, "upper_head": None}
            if self.on_page
            else {"color": colour}
        )
        return self.hv.ErrorBars(data, self.x, [self.y, "error"]).opts(**look, backend=self.backend)

    def band(self, data: Any, colour: str) -> Any:
        look = {"line_alpha": 0} if self.on_page else {"linewidth": 0}
        return self.hv.Spread(data, self.x, [self.y, "error"]).opts(
            color=colour, alpha=0.25, **look, backend=self.backend
        )

    def size(self) -> dict[str, Any]:
        if self.on_page:
            return {"responsive": True, "active_tools": [], "backend": self.backend}
        return {"aspect": 1.4, "fig_size": 170, "backend": self.backend}

    def figure(self, layers: list[Any], title: str = "", **options: Any) -> Any:
        legend: dict[str, Any] = {"legend_position": "right" if len(layers) > 12 else "best"}
        if self.on_page:
            legend = {"show_legend": False}  # the page has a key above the figure
        return self.hv.Overlay(layers).opts(
            title=self.text(title), show_grid=True, **legend, **options, **self.size()
        )
