"""Tables that other programs lay out their own way, turned into one row for each spot."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import repeat

import numpy as np
import pandas as pd

from ...errors import InputError
from ...kernels.jit import Array
from ..info import SourceInfo, left_out
from .cells import numbers
from .columns import side_by_side, sleap_parts, unit_of

_LEAST_LIKELIHOOD = 0.6  # DeepLabCut's own default


def rearranged(table: pd.DataFrame, chosen: Mapping[str, str]) -> tuple[pd.DataFrame, SourceInfo]:
    if {"bodyparts", "coords"} <= set(table.columns.names):  # as DeepLabCut gives it in Python
        levels = {
            name: list(map(str, table.columns.get_level_values(name)))
            for name in table.columns.names
            if name
        }
        table = table.set_axis(levels["coords"], axis=1)
        table.attrs = {"parts": levels["bodyparts"], "animals": levels.get("individuals")}
    names = [str(name).strip() for name in table.columns]
    if any(chosen.get(axis) for axis in "xyz"):
        return table, SourceInfo()
    if any("TrackObjects_Trajectory" in name for name in names) and not any(
        "Center" in name for name in names
    ):
        raise InputError(
            "This is a CellProfiler table without positions: TrajectoryX and TrajectoryY are "
            "displacements. Export Location_Center_X and Location_Center_Y as well."
        )
    if parts := sleap_parts(names):
        return _of_sleap(table, parts), SourceInfo({"layout": "SLEAP's body parts"})
    if pairs := side_by_side(names):
        return _stacked(table, names, _by_body_part(table, names, pairs[0]) or pairs)
    if {"Unit", "Category", "Time"} <= set(names):  # Imaris, whose Time counts frames
        unit = table.iloc[:, names.index("Unit")].dropna().astype(str).head(1).sum() or ""
        renamed = {f"Position {axis}": f"Position {axis} ({unit})" for axis in "XYZ"}
        names = [({"Time": "Frame"} | renamed).get(name, name) for name in names]
        return table.set_axis(names, axis=1), SourceInfo()
    if "virtual" in names:  # Icy fills gaps with points that were never seen
        made_up = pd.to_numeric(table.iloc[:, names.index("virtual")], errors="coerce") == 1
        notices = left_out(int(made_up.sum()), "rows that the tracker interpolated")
        names = ["frame" if name == "t" else name for name in names]
        return table[~made_up].set_axis(names, axis=1), SourceInfo(notices=tuple(notices))
    return table, SourceInfo()


def _by_body_part(
    table: pd.DataFrame, names: list[str], first: dict[str, int]
) -> list[dict[str, int]]:
    """DeepLabCut's columns, grouped by the headers above them. The `first` has their clock."""
    clock = {role: place for role, place in first.items() if role in ("frame", "time")}
    parts, animals = table.attrs.get("parts") or (), table.attrs.get("animals") or repeat("")
    groups: dict[tuple[str, str, int], dict[str, int]] = {}
    seen: Counter[tuple[str, str, str]] = Counter()
    for place, (animal, part, role) in enumerate(zip(animals, parts, names, strict=False)):
        if role in (*"xyz", "likelihood"):
            seen[animal, part, role] += 1
            groups.setdefault((animal, part, seen[animal, part, role]), dict(clock))[role] = place
    return [each for each in groups.values() if "x" in each]


def _as_species(part: str) -> str:
    """One word, so that it can be selected."""
    return re.sub(r"[\s,]+", "_", part)


def _of_sleap(table: pd.DataFrame, parts: dict[str, dict[str, int]]) -> pd.DataFrame:
    """Each body part of each animal is a particle. A lone animal may have no track."""
    separator, pieces = table.attrs.get("separator", ""), []
    for part, places in parts.items():
        track = table.iloc[:, places["particle"]].astype("string").str.strip().replace("", None)
        track = track if track.notna().any() else track.fillna("animal")
        columns = {
            "particle": (track + f" {part}").to_numpy(object, na_value=None),
            "frame": numbers(table.iloc[:, places["frame"]], separator, whole=True),
            **{f"{axis} (px)": numbers(table.iloc[:, places[axis]], separator) for axis in "xy"},
        }
        pieces.append(pd.DataFrame(columns).assign(species=_as_species(part)))
    return pd.concat(pieces, ignore_index=True)


def _stacked(
    table: pd.DataFrame, names: list[str], groups: list[dict[str, int]]
) -> tuple[pd.DataFrame, SourceInfo]:
    """From a group of columns for each particle. DeepLabCut's body parts become species."""
    info = SourceInfo({"layout": f"{len(groups)} particles side by side"})
    separator, parts, rows = table.attrs.get("separator", ""), table.attrs.get("parts"), len(table)
    long: dict[str, Array] = {"particle": np.repeat(np.arange(len(groups)), rows)}
    for role in dict.fromkeys(role for each in groups for role in each):
        units = {unit_of(names[each[role]]) for each in groups if role in each}
        if len(units) > 1:
            raise InputError(f"The columns for {role} are in different units: use one.")
        unit = units.pop() or ("px" if parts and role in ("x", "y") and "z" not in names else None)
        columns = [
            numbers(table.iloc[:, each[role]], separator, whole=role == "frame")
            if role in each
            else np.full(rows, np.nan)
            for each in groups
        ]
        long[f"{role} ({unit})" if unit else role] = np.concatenate(columns)
    if parts:
        species = [_as_species((parts + [""] * len(names))[each["x"]]) for each in groups]
        long["species"] = np.repeat(species, rows)
    if "likelihood" not in long:
        return pd.DataFrame(long), info
    unsure = long.pop("likelihood") < _LEAST_LIKELIHOOD
    notices = left_out(unsure.sum(), f"points with a likelihood under {_LEAST_LIKELIHOOD}")
    table = pd.DataFrame({"frame": np.tile(np.arange(rows), len(groups))} | long)[~unsure]
    return table, info.adding(notices=notices)
