"""A cell as the text from which the browser draws it: `assets/scripts/cell.js`."""

import json

import numpy as np

from memexp_engine.figures.cell import UnitCell

from .charts import packed


def scene(cell: UnitCell) -> str:
    """The points are centred, and scaled to lie within a sphere of radius 1."""
    if not cell.shapes:
        return ""
    points = np.concatenate([each.points.reshape(-1, 3) for each in cell.shapes])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = np.linalg.norm(points - middle, axis=1).max()
    shapes = [
        {"kind": kind, "colour": colour, "points": packed((own - middle) / radius)}
        for kind, colour, own in cell.shapes
    ]
    return json.dumps({"dimensions": cell.dimensions, "shapes": shapes})
