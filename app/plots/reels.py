"""A reel of the film as the text that `assets/scripts/projector.js` plays."""

import json
from functools import lru_cache

import numpy as np

from memexp_engine import Picture
from memexp_engine.figures import colours
from memexp_engine.runs.live import Reel

from .charts import packed

_COLOURS = {
    "species": colours.SPECIES,
    "tagged": colours.TAGGED,
    "back": colours.FIT,
    "centre": colours.DMF,
    "fixed": colours.LEADING,
}


def scenery(reel: Reel, species: list[int], *, centre: bool) -> str:
    """All that stays the same from reel to reel. `species` counts the molecules of each."""
    picture, shades = reel.picture, None
    if picture.landscape is not None:
        heights = picture.landscape - picture.landscape.min()
        levels = packed(120 * heights / (heights.max() or 1), np.uint8)
        shades = {"width": heights.shape[1], "levels": levels}
    return json.dumps(
        {
            "box": [*map(float, picture.box)],
            "window": reel.window.tolist(),
            "radius": float(picture.radius),
            "shear": float(picture.shear),
            "beads": picture.beads,
            "hopping": picture.hopping,
            "hop": picture.hop,
            "species": (np.cumsum(species) * picture.beads).tolist(),
            "centre": centre,
            "colours": _COLOURS,
            "obstacles": _places(picture.obstacles, picture),
            "landscape": shades,
            "ground": None if picture.ground is None else packed(picture.ground),
        }
    )


@lru_cache(maxsize=64)
def footage(reel: Reel) -> str:
    """Made once for all viewers."""
    return json.dumps(
        {
            "number": reel.number,
            "rate": reel.rate,
            "shown": packed(reel.shown, np.uint32),
            "count": len(reel.frames),
            "frames": _places(reel.frames, reel.picture),
            "lines": packed(reel.picture.lines),
        }
    )


def _places(points: np.ndarray, picture: Picture) -> str:
    """As 16-bit fractions of the box."""
    fractions = points / np.array(picture.box)[: points.shape[-1]]
    return packed(np.nan_to_num(fractions).clip(0, 1) * 65535, np.uint16)
