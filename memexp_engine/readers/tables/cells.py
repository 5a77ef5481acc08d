"""Cells as numbers or as labels, however they are spelled."""

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from ...kernels.jit import Array

MISSING = ["", "nan", "na", "n/a", "#n/a", "none", "null", "-", "--", "–", "—", "?", "<na>"]


def labels_of(column: pd.Series) -> Array:
    """Whole numbers in the labels' order, whatever the order of the rows; −1 for none.

    Trackers give the number −1 to spots that they could not link.
    """
    codes, labels = pd.factorize(column)
    if not pd.api.types.is_numeric_dtype(column):
        labels = pd.Series(labels).astype(str).str.strip()
        labels = labels.mask(labels.str.lower().isin(MISSING))
        numbered = pd.to_numeric(labels, errors="coerce")
        labels = numbered if numbered.count() == labels.count() else labels
    labels = pd.Series(labels).mask(pd.Series(labels).isin([-1, "-1"]))
    return np.append(pd.factorize(labels, sort=True)[0], -1)[codes]


def numbers(column: pd.Series, separator: str, *, whole: bool = False) -> Array:
    if pd.api.types.is_timedelta64_dtype(column) or pd.api.types.is_datetime64_any_dtype(column):
        raise InputError(f"Column {quoted(column.name)} holds dates or durations: give numbers.")
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    text = column.fillna("").astype(str).str.strip().str.replace("−", "-")
    text = text.mask(text.str.lower().isin(MISSING), "")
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
