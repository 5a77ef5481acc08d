"""Track tables in a DataFrame: one row for each particle and frame."""

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from ...kernels.jit import Array
from ..tracks import assemble
from ..trajectory import Hints, Notes, Trajectory
from .columns import identify, unit_of

_MISSING = ["", "nan", "na", "n/a", "#n/a", "none", "null", "-", "--", "–", "—", "?", "<na>"]


def read_table(table: pd.DataFrame, hints: Hints, notes: Notes, separator: str = "") -> Trajectory:
    """`separator` is that of the text that the table came from."""
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    table = table.reset_index(levels) if levels else table
    notes.header = names = [str(name).strip() for name in table.columns]
    roles = identify(names, hints.columns)
    notes.understood |= {f"{role} column": names[place] for role, place in roles.items()}
    values = {
        role: _numbers(table.iloc[:, place], separator, whole=role == "frame")
        for role, place in roles.items()
        if role != "particle"
    }
    axes = [axis for axis in "xyz" if axis in values and not np.isnan(values[axis]).all()]
    if not axes:
        raise InputError("The table has no coordinates: its columns for them are empty.")
    units = {unit_of(names[roles[axis]]) for axis in axes} - {None}
    if len(units) > 1:
        raise InputError(f"The coordinates are in different units ({quoted(units)}): use one.")
    notes.length_unit = next(iter(units), None)

    particle = (
        _labels(table.iloc[:, roles["particle"]])
        if "particle" in roles
        else np.zeros(len(table), int)
    )
    clock = "time" if "time" in values and not np.isnan(values["time"]).all() else "frame"
    if clock not in values:
        raise InputError("The table's time column is empty.")
    pace = _pace(values["frame"], values["time"]) if clock == "time" and "frame" in values else None
    positions = np.column_stack([values[axis] for axis in axes])
    trajectory = assemble(particle, values["frame" if pace else clock], positions, hints, notes)
    if pace or clock == "frame":
        notes.frames_per_interval = notes.interval
        notes.interval *= pace or 1
    if clock == "time":
        notes.time_unit = unit_of(names[roles["time"]]) or "time unit"
    return trajectory


def _pace(frame: Array, time: Array) -> float | None:
    """The time for a frame, if the two columns keep step. Frame numbers have no rounding."""
    known = ~np.isnan(frame + time)
    frame, time = frame[known], time[known]
    if not len(frame) or np.ptp(frame) == 0 or not np.isfinite(np.ptp(frame) + np.ptp(time)):
        return None
    first, last = frame.argmin(), frame.argmax()
    pace = (time[last] - time[first]) / (frame[last] - frame[first])
    in_step = np.abs(time - time[first] - pace * (frame - frame[first])).max() < 0.3 * pace
    return float(pace) if in_step else None


def _labels(column: pd.Series) -> Array:
    """Whole numbers in the labels' order, whatever the order of the rows; −1 for a blank."""
    codes, labels = pd.factorize(column)
    if not pd.api.types.is_numeric_dtype(column):
        labels = pd.Series(labels).astype(str).str.strip()
        labels = labels.mask(labels.str.lower().isin(_MISSING))
        numbered = pd.to_numeric(labels, errors="coerce")
        labels = numbered if numbered.count() == labels.count() else labels
    return np.append(pd.factorize(labels, sort=True)[0], -1)[codes]


def _numbers(column: pd.Series, separator: str, *, whole: bool) -> Array:
    if pd.api.types.is_timedelta64_dtype(column) or pd.api.types.is_datetime64_any_dtype(column):
        raise InputError(f"Column {quoted(column.name)} holds dates or durations: give numbers.")
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    text = column.fillna("").astype(str).str.strip().str.replace("−", "-")
    text = text.mask(text.str.lower().isin(_MISSING), "")
    text = text.str.replace("(?<=\\d)[ \u00a0\u202f'’](?=\\d{3})", "", regex=True)
    numbers = pd.to_numeric(_with_decimal_points(text, separator, whole), errors="coerce")
    wrong = np.flatnonzero(numbers.isna() & (text != ""))
    if len(wrong):
        raise InputError(
            f"Column {quoted(column.name)} has {quoted(column.iloc[wrong[0]])} in data row "
            f"{wrong[0] + 1:,}, which is not a number. Correct it, or leave the cell blank."
        )
    return numbers.to_numpy(float, na_value=np.nan)


def _with_decimal_points(text: pd.Series, separator: str, whole: bool) -> pd.Series:
    commas = text[text.str.contains(",", regex=False)]
    if commas.empty:
        return text
    could_be_thousands = commas.str.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all()
    points = text.str.contains(".", regex=False)
    if could_be_thousands and (points.any() or (whole and len(commas) < (text != "").sum())):
        return text.str.replace(",", "")
    grouped = text[points].str.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?").all()
    if not grouped or (could_be_thousands and separator != ";"):
        raise InputError(
            f"In column {quoted(text.name)}, {quoted(commas.iloc[0])} could have a decimal comma "
            "or a thousands separator. Save the file with decimal points and no grouping."
        )
    return text.str.replace(".", "").str.replace(",", ".")
