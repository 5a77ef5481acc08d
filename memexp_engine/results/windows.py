"""The windows of time in which a user has asked for the power law to be fitted."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError, Notice, quoted
from ..parameters import parse_number

Windows = Mapping[str, tuple[float, float]]
"""By channel, as in "tracer", or by channel and axis, as in "tracer/x"."""
WindowsLike = str | Sequence[float] | Mapping[str, Sequence[float]]

TIMES = 1e-150, 1e150
_ONE = r"(?:(.+?)=)?([^:=,]+):([^:=,]+)(?:,|$)"


def window_name(channel: str, axis: str | None) -> str:
    return f"{channel}/{axis}" if axis else channel


def parse_windows(value: Any, main: str = "tracer") -> Windows:
    """From text such as "8:512,collective=2:16", a mapping, or one pair for the `main` channel."""
    try:
        if isinstance(value, str) and re.fullmatch(f"(?>{_ONE})*", value):
            value = {name or main: ends for name, *ends in re.findall(_ONE, value)}
        given = value if isinstance(value, Mapping) else {} if value is None else {main: value}
        return {str(name): _ends(ends) for name, ends in given.items()}
    except (TypeError, ValueError):
        cause = f"A fit window is two positive times, as in 8:512, not {quoted(value)}."
        raise InputError(Notice(cause, option="fit_window")) from None


def _ends(ends: Any) -> tuple[float, float]:
    times = [ends] if isinstance(ends, str) else ends
    start, stop = sorted(parse_number("t", each, TIMES) for each in times)
    return start, stop


def windows_text(windows: Windows) -> str:
    """The text that parses back to them."""
    return ",".join(f"{name}={start:.12g}:{stop:.12g}" for name, (start, stop) in windows.items())


def check_windows(windows: Windows, directions: Mapping[str, str]) -> None:
    """`directions` are the axes of each channel that there is."""
    known = [window_name(name, axis) for name, axes in directions.items() for axis in ("", *axes)]
    for name in windows.keys() - known:
        cause = f"There is no channel {quoted(name)} to fit."
        raise InputError(Notice(cause, f"Choose from: {', '.join(known)}.", "fit_window"))
