"""The coefficient along every direction in each plane, and its principal values."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from ..results.tensor import PrincipalAxis
from .colours import FIT, SPECIES
from .description import Axis, Figure, Key, Layer
from .numbers import written
from .view import View

_ANGLES = np.linspace(0, 180, 61)
BLANK = Figure(
    "Tensor",
    "The coefficient along a direction, as that turns from one axis towards another. A level line "
    "means that all directions in the plane are alike. The largest and the smallest values lie "
    "along the principal axes, which need not be x, y and z. Values that are equal within the "
    "noise have no direction of their own. The band is ± one standard error.",
    x=Axis("angle from the plane's first axis (°)", limits=(0, 180)),
    more_key=[Key("principal values", FIT, "dotted")],
)


def figure(view: View) -> Figure:
    channel = view.with_tensor
    names = list(channel.axes)
    if len(names) < 2 or not (channel.tensor or view.result.model):
        return replace(BLANK, more_key=[Key("This channel has no tensor.")])
    # Where a model's symmetry allows no other entries, its own axes are the principal ones.
    upright = zip(channel.axes.values(), np.eye(len(names)), strict=True)
    axes = [PrincipalAxis(each.D, tuple(row), 0, each.converged) for each, row in upright]
    axes = list(channel.tensor.principal) if channel.tensor else axes
    values, errors = np.transpose([(each.D.value, each.D.error) for each in axes])
    directions = np.array([each.direction for each in axes]).T
    # An axis that is turned changes the curve by the angle times the gap to the other values.
    wobble = np.radians([each.angle_error * each.has_direction for each in axes])
    wobble = np.minimum.outer(wobble, wobble) * np.subtract.outer(values, values)

    layers, turn = [], np.radians(_ANGLES)[:, None]
    for colour, (a, b) in zip(SPECIES, combinations(range(len(names)), 2), strict=False):
        shares = (np.cos(turn) * directions[a] + np.sin(turn) * directions[b]) ** 2
        variance = shares**2 @ errors**2 + 2 * ((shares @ wobble**2) * shares).sum(axis=1)
        plane = names[a] + names[b]
        layer = Layer(plane, colour, f"{plane} plane", spread="band", hover="value", width=2.5)
        layers.append(layer.at(_ANGLES, shares @ values, np.sqrt(variance)))
    for place, each in enumerate(axes, 1):
        label = f"{written(each.D)}{' (provisional)' * (not each.converged)},\n"
        label += each.heading if channel.tensor else f"along {names[place - 1]}"
        line = Layer(f"principal {place}", FIT, label, "dotted", width=1.5)
        layers.append(line.at(_ANGLES[[0, -1]], each.D.value))
    words = view.result.label(channel.name)
    return replace(
        BLANK,
        y=BLANK.y.showing(str(words), 0, values, 1.1 * (values + errors)),
        layers=layers,
        more_key=(),
    )
