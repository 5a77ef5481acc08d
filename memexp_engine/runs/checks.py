"""Checks of a recorded trajectory. Each returns its warning, or None, and may add a caveat."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..analysis.assembly import Caveat
from ..errors import Notice
from ..readers.trajectory import Hints, Notes
from ..results.channel import Channel
from ..units import Units
from .recording import Recording


@dataclass
class Subject:
    hints: Hints
    notes: Notes
    recording: Recording
    tau0: float
    units: Units
    directions: str
    caveats: list[Caveat] = field(default_factory=list)


def overridden_clock(data: Subject) -> Notice | None:
    notes = data.notes
    if not notes.time_unit or math.isclose(data.tau0, notes.interval, rel_tol=0.01):
        return None
    return Notice(
        f"The given time puts the frames {data.tau0:g} apart, and overrides the file's own "
        f"{notes.interval:g} ({notes.time_unit}).",
        "Leave it out to use the file's clock.",
        "dt",
    )


def held_centre(data: Subject) -> Notice | None:
    if not data.recording.centre_is_held:
        return None
    particles = data.recording.particles

    def caveat(channel: Channel) -> Channel:
        if channel.D.relative_error >= 1 / particles:
            return channel
        return channel.unconverged("doubtful data", "It is low by more than its error.")

    data.caveats.append(caveat)
    return Notice(
        "The centre of mass is held still in these data, so there is no D_cm. "
        f"It also takes 1/{particles} of D_T with it.",
        "Removing the drift restores that.",
        "remove_drift",
    )


def constant_axes(data: Subject) -> Notice | None:
    axes = "xyz"[: data.recording.tallies["tracer"].sums.shape[3]]
    if not (constant := [axis for axis in axes if axis not in data.directions]):
        return None
    return Notice(
        f"{' and '.join(constant)} never changes, so the data are {len(data.directions)}D."
    )


def common_motion(data: Subject) -> Notice | None:
    if data.hints.remove_drift:
        return Notice(
            "The drift was removed. That erases the collective motion, so there is no D_cm."
        )
    if data.recording.velocity is None:
        return None

    def caveat(channel: Channel) -> Channel:
        if channel.status not in ("noisy", "long memory", "anomalous"):
            return channel
        return replace(
            channel, message="The common drift keeps S(t) from levelling off. Remove it."
        )

    data.caveats.append(caveat)
    speed = np.linalg.norm(data.recording.velocity) * (data.hints.scale or 1) / data.tau0
    return Notice(
        f"The particles drift together at {speed:.2g} {data.units.length}/{data.units.time}, "
        "which inflates D.",
        "Remove it.",
        "remove_drift",
    )


CHECKS = overridden_clock, held_centre, constant_axes, common_motion
