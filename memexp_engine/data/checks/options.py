"""Options that these data give nothing to act on."""

from collections.abc import Iterator

from ...errors import Notice
from ...readers.simulations.topology import is_cell_file
from .context import CheckContext


def idle_options(data: CheckContext) -> Iterator[Notice]:
    options, info = data.options, data.info
    reasons = {
        "exposure": info.simulated and "A simulation has no camera, so the exposure",
        "columns": not info.header and "These data are no table, so the choice of columns",
        "extrapolate": "There are no files at several temperatures, so the extrapolation",
        "topology": is_cell_file(options.topology)
        and "cell file" not in info.description
        and "These data are no XYZ file, so the cell file",
    }
    for option, reason in reasons.items():
        if reason and getattr(options, option):
            yield Notice(f"{reason} has no effect.", "Leave it out.", option, [None])
    if options.time_unit and data.analysis.facts.units.time == "frame":
        cause = "These data have no clock, so the unit of time has no effect and D is per frame."
        yield Notice(cause, "Give the time of a frame.", "dt")
