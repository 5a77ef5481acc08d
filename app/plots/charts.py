"""A figure as the text from which BokehJS draws it in the browser: `assets/scripts/chart.js`."""

import base64
import json
import math
from typing import Any

import numpy as np

from memexp_engine.figures.description import Axis, Figure, Layer


def packed(values: Any, kind: type = np.float32) -> str:
    """Numbers as the bytes of a typed array."""
    return base64.b64encode(np.asarray(values, np.dtype(kind).newbyteorder("<")).tobytes()).decode()


def chart(figure: Figure) -> str:
    layers = [_layer(each, figure.y) for each in figure.layers]
    axes = {name: _axis(getattr(figure, name), *figure.scale(name)) for name in "xy"}
    return json.dumps({"title": figure.title, **axes, "layers": layers}, ensure_ascii=False)


def _layer(layer: Layer, vertical: Axis) -> dict[str, Any]:
    columns = {"x": layer.x, "y": layer.y}
    if layer.spread:
        columns["low"], columns["high"] = layer.edges(vertical)
    if layer.spread or layer.marker:
        columns |= {"error": layer.error, "opacity": layer.opacity}
    sizes = np.abs(np.concatenate([layer.x, layer.y]))
    double = bool(np.any((sizes > 1e25) | ((sizes > 0) & (sizes < 1e-25))))  # beyond 32 bits' reach
    look = "name", "colour", "line", "marker", "spread", "hover", "width", "size"
    return {
        **{name: getattr(layer, name) for name in look},
        "double": double,
        "columns": {
            name: packed(each, float if double else np.float32) for name, each in columns.items()
        },
    }


def _axis(axis: Axis, power: int, label: str) -> dict[str, Any]:
    finite = axis.limits and np.isfinite(axis.limits).all()
    ends = _rounded(*axis.limits, axis.log) if axis.limits and finite else None
    return {
        "label": label,
        "log": axis.log,
        "ends": ends,
        "power": None if axis.in_decades else power,
    }


def _rounded(low: float, high: float, log: bool) -> list[float]:
    """Outwards, so that the axes seldom move."""
    if log:
        low, high = (low, max(high, 1.2 * low)) if low > 0 else (1, 10)
        return [10**end for end in _rounded(math.log10(low), math.log10(high), False)]
    if not high > low:
        high = low + (abs(low) or 1)
    step = 2 ** math.floor(math.log2((high - low) / 8))
    return [math.floor(low / step) * step, math.ceil(high / step) * step]
