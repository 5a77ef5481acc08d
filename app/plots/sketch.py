"""A figure without axes as inline SVG, with the same scale in both directions."""

import numpy as np
from markupsafe import Markup

from memexp_engine.figures.description import Figure, Layer
from memexp_engine.figures.html import tag

_SIDE, _MARGIN = 300, 10


def sketch(figure: Figure) -> Markup:
    if not figure.layers:
        return Markup()
    points = [np.column_stack([each.x, -each.y]) for each in figure.layers]
    low, high = (extreme(np.concatenate(points), axis=0) for extreme in (np.nanmin, np.nanmax))
    scale = _SIDE / (high - low).max()
    width, height = (high - low) * scale + 2 * _MARGIN
    shapes = (
        _path(layer, (own - low) * scale + _MARGIN)
        for layer, own in zip(figure.layers, points, strict=True)
    )
    frame = f"0 0 {width:.0f} {height:.0f}"
    drawing = tag("svg", "", shapes, viewBox=frame, role="img", aria_label=figure.title)
    return tag("div", "sketch", drawing)


def _path(layer: Layer, points: np.ndarray) -> Markup:
    """NaN lifts the pen. A marker is a line of no length with round ends."""
    moves, pen = [], "M"
    for x, y in points:
        if not np.isnan(x):
            moves.append(f"M{x:.1f} {y:.1f}h0" if layer.marker else f"{pen}{x:.1f} {y:.1f}")
        pen = "M" if np.isnan(x) else "L"
    dashes = {"stroke_dasharray": "3 8", "opacity": 0.6} if layer.line == "dashed" else {}
    width = layer.size if layer.marker else layer.width
    return tag("path", d="".join(moves), stroke=layer.colour, stroke_width=width, **dashes)
