"""What goes wrong in tracking."""

import numpy as np

from ...analysis.correlation.ragged import LONGEST_GAP
from ...errors import Notice
from ...readers.cleaning.unwrap import looks_wrapped
from ..faults import false_links, stuck_tracks
from .context import CheckContext, CheckResult, withholding


def wrapped(data: CheckContext) -> CheckResult | None:
    if data.info.periodic or not looks_wrapped(data.raw):
        return None
    caveat = withholding("The data are in doubt")
    cause = "Some particles jump across the whole field, as wrapped coordinates do."
    return CheckResult(Notice(cause, "Give the box, so that they can be unwrapped.", "box"), caveat)


def long_gaps(data: CheckContext) -> CheckResult | None:
    waits = data.raw.waits
    if (share := np.count_nonzero(waits > LONGEST_GAP) / np.count_nonzero(waits)) < 0.05:
        return None
    notice = Notice(
        f"{share:.0%} of the steps span more than {LONGEST_GAP} frames, and were left out.",
        "If the frame rate changes, analyse each part by itself.",
        "frames",
    )
    return CheckResult(notice)


def long_steps(data: CheckContext) -> CheckResult | None:
    if data.info.simulated or data.options.max_step or not (found := false_links(data.sample)):
        return None
    caveat = withholding("A few long steps raise it", bias=found.share)
    often = np.count_nonzero(data.sample.waits) / found.rows.sum()
    notice = Notice(
        f"One step in {float(f'{often:.2g}'):,.0f} is far longer than the rest, and these few "
        f"carry {found.share:.0%} of D. They look like false links between different particles.",
        "Cut the tracks there.",
        "max_step",
        [f"{found.least:.2g}"],
    )
    return CheckResult(notice, caveat, {"long steps": found.rows})


def stuck(data: CheckContext) -> CheckResult | None:
    if len(data.recording.species) > 1 or data.options.drop_stuck:
        return None
    found = stuck_tracks(data.raw)
    if data.options.remove_drift and not found.any():
        found = stuck_tracks(data.sample)
    if not found.any():
        return None
    rows = found[data.sample.track]
    caveat = withholding("Some particles do not move", bias=rows.mean())
    notice = Notice(
        f"{found.mean():.0%} of the tracks barely move, while the others do. "
        f"They hold {rows.mean():.0%} of the positions, and lower D by as much.",
        "Leave them out, if they are stuck.",
        "drop_stuck",
        [True],
    )
    return CheckResult(notice, caveat, {"stuck": rows})
