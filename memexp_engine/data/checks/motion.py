"""Motion that all particles share, and axes that differ."""

from dataclasses import replace

import numpy as np

from ...analysis.estimators.free_diffusion import free_diffusion
from ...errors import Notice
from ...results.channel import Channel
from ...results.values import Estimate
from ..faults import common_share, displacements, drift_alike, rotation_share
from ..short_tracks import diffuse_freely
from .composition import differ, molecule_count
from .context import CheckContext, CheckResult, withholding

_SPAN = 16


def held_centre(data: CheckContext) -> CheckResult | None:
    if not data.centre_is_held:
        return None
    particles = data.recording.particles
    caveat = withholding("It is low by more than its error", bias=1 / particles)
    notice = Notice(
        "The centre of mass is held still in these data, so there is no D_cm. "
        f"It also takes 1/{particles} of D_T with it.",
        "Removing the drift restores that.",
        "remove_drift",
        [True],
    )
    return CheckResult(notice, caveat)


def constant_axes(data: CheckContext) -> CheckResult | None:
    moving = data.axes
    if not (
        constant := [axis for axis in data.options.axes or data.info.axes if axis not in moving]
    ):
        return None
    notice = Notice(f"{' and '.join(constant)} never changes, so the data are {len(moving)}D.")
    return CheckResult(notice)


def _hold_still(data: CheckContext, cause: str, remedy: str) -> Notice:
    """Where there are other atoms, they make a better frame than the selection's own mean."""
    particles = data.info.particles
    if particles is None or particles.chosen.all():
        return Notice(cause, remedy, "remove_drift", [True])
    host = particles.species_of(~particles.chosen)
    named = not set(host) & set(particles.species_of(particles.chosen)) and len(host) <= 8
    values = (
        [" ".join(host)] if named else [f"not ({data.options.select})"] * bool(data.options.select)
    )
    return Notice(
        cause,
        "Hold the other atoms still instead."
        if data.options.remove_drift
        else "Hold the other atoms still.",
        "reference",
        values,
    )


def steady_drift(data: CheckContext) -> CheckResult | None:
    if data.options.remove_drift:
        cause = "The drift was removed. That erases the collective motion, so there is no D_cm."
        return CheckResult(_hold_still(data, cause, "") if data.others else Notice(cause))
    if (velocity := data.recording.velocity()) is None or not drift_alike(data.raw):
        return None

    def caveat(channel: Channel, axis: str | None) -> Channel:
        if channel.status not in ("noisy", "long memory", "anomalous"):
            return channel
        message = "The common drift keeps S(t) from levelling off. Remove it."
        return replace(channel, message=message)

    facts = data.analysis.facts
    speed = np.linalg.norm(velocity) * (data.options.scale or 1) / facts.tau0
    unit = f"{facts.units.length}/{facts.units.time}"
    cause = f"The particles drift together at {speed:.2g} {unit}, which inflates D."
    return CheckResult(Notice(cause, "Remove it.", "remove_drift", [True]), caveat)


def wandering(data: CheckContext) -> CheckResult | None:
    among = len(data.recording.track_sums.ids)
    if data.options.remove_drift or not (
        share := common_share(data.raw, data.others, molecule_count(data), among)
    ):
        return None

    def caveat(channel: Channel, axis: str | None) -> Channel:
        # The share is that of D_T. A sum over N particles has N times as much.
        bias = share if channel.name == "tracer" else np.inf
        return withholding("Part of it is motion common to all", bias=bias)(channel, axis)

    cause = (
        f"About {share:.0%} of the motion is common to all particles, as when a stage or a host "
        "lattice wanders."
    )
    return CheckResult(_hold_still(data, cause, "Remove it."), caveat)


def rotation(data: CheckContext) -> CheckResult | None:
    if data.options.remove_drift or data.info.periodic or not rotation_share(data.raw):
        return None
    caveat = withholding("Part of it is rotation")
    cause = "The whole sample rotates, or is sheared, which inflates D."
    notice = Notice(cause, "Remove the rotation with the drift.", "remove_drift", [True])
    return CheckResult(notice, caveat)


def unlike_axes(data: CheckContext) -> CheckResult | None:
    names = data.axes
    if len(names) < 2:
        return None
    along = {axis: data.analysis.channel("tracer", axis) for axis in names}
    # One axis has less data than all of them, so it may still be noisy when their mean converges.
    diffusing = [axis for axis in names if along[axis].status in ("converged", "noisy")]
    known = [along[axis].D for axis in diffusing]
    if not known:
        return None if data.info.simulated else _unlike_short_axes(data)
    fastest, slowest = (
        max(known, key=lambda each: each.value),
        min((each.D for each in along.values()), key=lambda each: each.value),
    )
    if not differ(slowest, fastest, 0.85):
        return _tilted(data)
    uncertain = slowest.value < 0.6 * fastest.value
    middle = (slowest.value + fastest.value) / 2
    return _axes_apart({a: each.D for a, each in along.items()}, middle, diffusing, uncertain)


def _unlike_short_axes(data: CheckContext) -> CheckResult | None:
    """For tracks too short to converge: by the D that each axis has if it diffuses freely."""
    if not diffuse_freely(data.sample):
        return None
    present, sums = data.options.axes or data.info.axes, data.recording.track_sums
    unit = Estimate((data.options.scale or 1) ** 2 / data.analysis.facts.tau0, 0)
    found = {axis: free_diffusion(sums, [present.index(axis)], 0) for axis in data.axes}
    along = {axis: each[0] * unit for axis, each in found.items() if each}
    ranked = sorted(along.values(), key=lambda each: each.value)
    if len(along) < len(found) or not differ(ranked[0], ranked[-1], 0.85):
        return None
    slowest, fastest = ranked[0].value, ranked[-1].value
    diffusing = [axis for axis, D in along.items() if D.value > 2 * D.error]
    return _axes_apart(along, (slowest + fastest) / 2, diffusing, slowest < 0.6 * fastest)


def _axes_apart(
    along: dict[str, Estimate], middle: float, diffusing: list[str], uncertain: bool
) -> CheckResult:
    """Offers the axes whose D is over the `middle`, and the other `diffusing` ones."""
    caveat = withholding("It is a mean over unlike axes", axes_too=False)
    fast = "".join(axis for axis, D in along.items() if D.value > middle)
    slow = "".join(axis for axis in diffusing if axis not in fast)
    listed = ", ".join(f"{D.value:.2g} along {axis}" for axis, D in along.items())
    notice = Notice(
        "The axes differ, as in a membrane, a pore or a stack of slices, or when one has a wrong "
        f"scale: D is {listed}.",
        "Analyse only those that belong together.",
        "axes",
        [each for each in sorted([fast, slow], key=lambda axes: -len(axes)) if each],
    )
    return CheckResult(notice, caveat if uncertain else None)


def _tilted(data: CheckContext) -> CheckResult | None:
    """A plane or a line that lies along no axis."""
    span = int(min(_SPAN, np.median(data.sample.lengths) // 2))
    moved = displacements(data.sample, span)
    if len(moved) < 300 * span or not moved.std(axis=0).all():
        return None
    if np.linalg.eigvalsh(np.corrcoef(moved.T))[0] > 0.4:
        return None
    caveat = withholding("It is a mean over unlike directions")
    notice = Notice(
        "The particles keep to a plane or a line that is tilted against the axes.",
        "Rotate the coordinates into it, and analyse those axes alone.",
    )
    return CheckResult(notice, caveat)
