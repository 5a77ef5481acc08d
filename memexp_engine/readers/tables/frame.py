"""Track tables in a DataFrame: one row for each particle and frame."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError, Notice, quoted
from ...kernels.jit import Array
from ..cleaning.clock import pace
from ..info import NOTHING_KNOWN, ParticleTable, SourceInfo, check_length, known_so_far
from ..options import AnalysisOptions
from ..registry import Loaded
from ..simulations.selection import by_name, no_match
from ..tracks import assemble
from .cells import labels_of, numbers
from .columns import identify, unit_of
from .layouts import rearranged
from .unnamed import guess_roles

_SHOWN_ROWS = 6
_NO_CLOCK = "The table has no frame or time column, so each row is taken for the next frame."


def read_table(
    table: pd.DataFrame, options: AnalysisOptions, earlier: SourceInfo = NOTHING_KNOWN
) -> Loaded:
    """`table.attrs` has the `separator` of the text that it came from.

    `earlier` is what was understood of the file on the way to the table.
    """
    separator = table.attrs.get("separator", "")
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    table = table.reset_index(levels) if levels else table
    rows = table.head(_SHOWN_ROWS).astype(object).fillna("").astype(str).to_numpy().tolist()
    info = earlier.adding(header=_names(table), first_rows=rows)
    with known_so_far(info):
        table, layout = rearranged(table, options.columns)
        names = _names(table)
        chosen, guess = (options.columns, []) if options.columns else _guessed(table, names)
        roles = identify(names, chosen)
    columns = {f"{role} column": names[place] for role, place in roles.items()}
    info = info.adding({**layout.description, **columns}, [*layout.notices, *guess])
    with known_so_far(info):
        return _read_columns(table, roles, separator, options, info)


def _names(table: pd.DataFrame) -> list[str]:
    return [str(name).strip() for name in table.columns]


def _read_columns(
    table: pd.DataFrame,
    roles: dict[str, int],
    separator: str,
    options: AnalysisOptions,
    info: SourceInfo,
) -> Loaded:
    names = _names(table)
    table, blocks = _without_repeated_headers(table, roles)
    columns = {role: table.iloc[:, place] for role, place in roles.items()}

    values = {
        role: numbers(columns[role], separator, whole=role == "frame")
        for role in ("frame", "time", *"xyz")
        if role in columns
    }
    values = {role: each for role, each in values.items() if not np.isnan(each).all()}
    if not (axes := "".join(axis for axis in "xyz" if axis in values)):
        check_length(len(table))
        raise InputError("The table has no coordinates: its columns for them are empty.")
    units = {unit_of(names[roles[axis]]) for axis in axes} - {None}
    if len(units) > 1:
        raise InputError(f"The coordinates are in different units ({quoted(units)}): use one.")
    info = info.adding(axes=axes, length_unit=next(iter(units), None))
    positions = np.column_stack([values[axis] for axis in axes])

    particle, movies, counts = _particle_numbers(columns, blocks)
    info = info.adding(counts)
    if "particle" in columns and len(particle):
        row = np.zeros(particle.max() + 2, int)
        row[particle] = np.arange(len(particle))
        info = info.adding(names=columns["particle"].iloc[row].to_numpy(object))
        if "movie" in columns:
            info = info.adding(movies=columns["movie"].iloc[row].to_numpy(object))
    if movies is not None and info.movies is None:
        info = info.adding(movies=movies + 1)
    if "species" in columns:
        particles = _particle_table(columns["species"], particle, options)
        listed = quoted(" ".join(dict.fromkeys(particles.species.tolist())), 200).strip("'")
        info = info.adding({"species": listed}, particles=particles)
    if not roles.keys() & {"frame", "time"}:
        values["frame"] = _rows_as_frames(particle, positions)
        info = info.adding(notices=[_NO_CLOCK])
    elif not values.keys() & {"frame", "time"}:
        raise InputError("The table's time column is empty.")
    both = {"frame", "time"} <= values.keys()
    rate, coarse = pace(values["frame"], values["time"]) if both else (None, [])
    info = info.adding(notices=coarse)
    counted = bool(rate) or "time" not in values
    clock = values["frame" if counted else "time"]
    # Rows that are blank, such as titles between tracks, are not data that could be missed.
    rows = _in_window(clock, options, counted) & ~(np.isnan(clock) & np.isnan(positions[:, 0]))
    if not rows.all():
        particle, clock, positions = particle[rows], clock[rows], positions[rows]
    trajectory, interval, info = assemble(particle, clock, positions, options.box, info, movies)

    if counted:
        steps = "frame" in roles and re.search("step", names[roles["frame"]], re.IGNORECASE)
        info = info.adding(
            frames_per_interval=interval, steps_per_interval=interval if steps else None
        )
    if "time" in values:
        info = info.adding(interval=interval * (rate or 1), time_unit=unit_of(names[roles["time"]]))
    return trajectory, info


def _guessed(table: pd.DataFrame, names: list[str]) -> tuple[dict[str, str], list[Notice]]:
    """The roles of columns that have numbers in place of names, and a notice of the guess."""
    bare = all(map(str.isdigit, names)) and all(map(pd.api.types.is_numeric_dtype, table.dtypes))
    if not bare or not (roles := guess_roles(table.to_numpy(float))):
        return {}, []
    order = sorted(roles, key=roles.__getitem__)
    cause = f"The table has no header. By their numbers, its columns are {', '.join(order)}."
    notice = Notice(cause, "If not, say which is which.", "columns")
    return {role: names[place] for role, place in roles.items()}, [notice]


def _without_repeated_headers(
    table: pd.DataFrame, roles: dict[str, int]
) -> tuple[pd.DataFrame, Array | None]:
    """The rows of data and, if the header comes again between them, the block that each is in."""
    column = table.iloc[:, next(roles[axis] for axis in "xyz" if axis in roles)]
    if pd.api.types.is_numeric_dtype(column):
        return table, None
    headers = (column.astype(str).str.strip() == str(column.name).strip()).to_numpy(
        bool, na_value=False
    )
    if not headers.any():
        return table, None
    kept = ~headers & column.notna().to_numpy()
    return table[kept], headers.cumsum()[kept]


def _particle_numbers(
    columns: dict[str, pd.Series], blocks: Array | None
) -> tuple[Array, Array | None, dict[str, int]]:
    """Each row's particle, each particle's movie, and the count of movies, which may share ids."""
    rows = len(next(iter(columns.values())))
    movie = labels_of(columns["movie"]) + 1 if "movie" in columns else None
    if "particle" in columns:
        particle, movie = labels_of(columns["particle"]), blocks if movie is None else movie
    else:
        particle = np.zeros(rows, int) if blocks is None else blocks
    if movie is None or not rows:
        return particle, None, {}
    movie, tracked, size = (
        np.unique(movie, return_inverse=True)[1],
        particle >= 0,
        particle.max() + 1,
    )
    pairs, numbered = np.unique((movie * size + particle)[tracked], return_inverse=True)
    particle = particle.copy()
    particle[tracked] = numbered
    return particle, pairs // max(size, 1), {"movies": int(movie.max()) + 1}


def _particle_table(column: pd.Series, particle: Array, options: AnalysisOptions) -> ParticleTable:
    numbered, first = np.unique(particle, return_index=True)
    species = np.array(column.iloc[first[numbered >= 0]].fillna("").astype(str).str.strip(), str)
    species = species[np.searchsorted(numbered[numbered >= 0], np.arange(particle.max() + 1))]
    masks = {"select": np.ones(len(species), bool), "reference": np.zeros(len(species), bool)}
    for option in masks:
        if (text := getattr(options, option)) is not None:
            if (mask := by_name(text, species)) is None:
                raise no_match(option, text, species)
            masks[option] = mask
    return ParticleTable(species, *masks.values())


def _rows_as_frames(particle: Array, positions: Array) -> Array:
    """For a table with no clock. Unrelated points would pass for a confined particle."""
    order = np.argsort(particle, kind="stable")
    steps = np.diff(positions[order], axis=0)[np.diff(particle[order]) == 0]
    check_length(len(steps) + 1)
    if np.nanmean(steps**2, axis=0).sum() > np.nanvar(positions, axis=0).sum():
        cause = (
            "The table has no frame or time column, and its rows jump about the whole field: "
            "it seems to be a list of points, not a track."
        )
        raise InputError(
            Notice(cause, "Name the columns for the particle and the frame.", "columns")
        )
    return pd.Series(particle).groupby(particle).cumcount().to_numpy(float)


def _in_window(clock: Array, options: AnalysisOptions, counted: bool) -> Array:
    """Frames are counted from the table's first."""
    known = np.isfinite(clock)
    if (options.frames.start, options.frames.stop) == (None, None) or not known.any():
        return np.ones(len(clock), bool)
    place = (
        clock - clock[known].min() if counted else np.searchsorted(np.unique(clock[known]), clock)
    )
    window = options.window(int(place[known].max()) + 1)
    return (window.start <= place) & (place < window.stop)
