"""Which column of a table is what."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

from ...errors import InputError, Notice, quoted
from ...parameters import unknown
from ...units import SPELLINGS
from ..info import DataError
from ..roles import ROLES
from ..unsupported import A_SERIES

# In a name such as x_cm, these more often mean something else.
_UNIT_WORDS = "|".join(sorted(SPELLINGS - {"A", "cm", "pm"}))
_UNIT = re.compile(rf"\s*[(\[]([^)\]]*)[)\]]$|[ _/]+({_UNIT_WORDS})$", re.IGNORECASE)


_OWN_COLUMN = re.compile(
    r"(?P<alone>[xyzt])[ _.-]?(?P<number>\d*)"
    r"|(?P<before>.*\d|.+[ _.-])(?P<last>[xyz])"
    r"|(?P<first>[xyz])[ _.-](?P<after>.*\d)",
    re.IGNORECASE,
)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip()


def unit_of(name: str) -> str | None:
    """As in "x (µm)" or "time_s"."""
    if _plain(name).lower() == "seconds":
        return "s"
    found = _UNIT.search(_plain(name))
    return ((found[1] or found[2] or "").strip()[:20] or None) if found else None


def _candidates(names: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """The places that could fill each role, the best first. An empty choice turns a role off."""
    keys = [re.sub(r"[\W_]", "", _UNIT.sub("", _plain(name)).lower()) for name in names]
    written = [_plain(name).lower() for name in names]
    found = {}
    for role, patterns in ROLES.items():
        if role in chosen:
            places = [
                at
                for at, name in enumerate(written)
                if name and name == _plain(chosen[role]).lower()
            ]
        else:
            places = [
                at
                for pattern in patterns
                for at, key in enumerate(keys)
                if re.fullmatch(pattern, key)
            ]
        if places:
            found[role] = [at for at in places if written[at] == role] or places
    return found


def recognise(names: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    return {role: places[0] for role, places in _candidates(names, chosen).items()}


def is_complete(roles: Mapping[str, int]) -> bool:
    return bool(roles.keys() & set("xyz")) and bool(roles.keys() & {"frame", "time"})


def sleap_parts(names: Sequence[str]) -> dict[str, dict[str, int]]:
    """The columns of each body part, if these are SLEAP's: track, frame_idx, nose.x, nose.y, …"""
    places = {re.sub(r"[\s_]+", "_", _plain(name).lower()): at for at, name in enumerate(names)}
    if not {"track", "frame_idx"} <= places.keys():
        return {}
    shared = {"particle": places["track"], "frame": places["frame_idx"]}
    parts: dict[str, dict[str, int]] = {}
    for place, name in enumerate(names):
        part, _, axis = _plain(name).rpartition(".")
        if part and axis.lower() in ("x", "y"):
            parts.setdefault(part, dict(shared))[axis.lower()] = place
    return {part: roles for part, roles in parts.items() if {"x", "y"} <= roles.keys()}


def side_by_side(names: Sequence[str]) -> list[dict[str, int]]:
    """The columns of each particle, if each has its own: x1, y1, x2, y2 or t, x, y, t, x, y."""
    if parts := sleap_parts(names):
        return list(parts.values())
    groups: dict[tuple[str, int], dict[str, int]] = {}
    clock: dict[str, int] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for place, name in enumerate(names):
        bare = _UNIT.sub("", _plain(name))
        if found := _OWN_COLUMN.fullmatch(bare):
            label = "".join(found[group] or "" for group in ("before", "after", "number"))
            role = (found["first"] or found["last"] or found["alone"]).lower().replace("t", "time")
            seen[label, role] += 1
            groups.setdefault((label, seen[label, role]), dict(clock))[role] = place
        elif bare == "likelihood" and groups:
            groups[next(reversed(groups))][bare] = place
        elif (role := next(iter(recognise([name], {})), "")) in ("frame", "time"):
            clock[role] = place
        elif role == "particle":
            return []
    plain = [each for (label, _), each in groups.items() if not label]
    shared = {"time": plain[0]["time"]} if plain and "time" in plain[0] else {}
    placed = {key: clock | shared | each for key, each in groups.items() if "x" in each}
    # Beside a plain x, columns such as x_error or x0 are not particles of their own.
    labels = {label for label, _ in placed}
    known = "x" in recognise(names, {})
    several = len(placed) > 1 or {"coords", "likelihood"} <= set(names)
    return list(placed.values()) if several and (labels == {""} or not known) else []


def identify(names: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    for role in chosen.keys() - ROLES.keys():
        raise unknown("column role", role, ROLES)
    roles, listed = recognise(names, chosen), quoted(", ".join(names), 200)
    for role, name in chosen.items():
        if name and role not in roles:
            raise InputError(f"There is no column {quoted(name)} for {role} among {listed}.")
    # Without a clock the rows are the frames, unless some other column might be one.
    if not is_complete(roles) and (
        not roles.keys() & set("xyz") or (len(names) > len(roles) and chosen.get("frame") != "")
    ):
        lacking = "a frame or time column" if roles.keys() & set("xyz") else "coordinates"
        cause = f"Cannot find {lacking} among the columns {listed}: it seems to hold no tracks."
        if all(map(str.isdigit, names)):
            cause = "The table has no header row, and its numbers do not show that it holds tracks."
        remedy = "If it does, say which columns are the particle, the frame, x, y and z."
        raise DataError(Notice(cause, remedy, "columns"), alternatives=[A_SERIES])
    for role, places in _candidates(names, chosen).items():
        rivals = [names[place] for place in places]
        if len(rivals) > (len(set(rivals)) if role in ("particle", "frame", "movie") else 1):
            cause = f"The columns {quoted(', '.join(rivals), 80)} could all be {role}."
            raise InputError(Notice(cause, "Name one.", "columns"))
    if len(set(roles.values())) < len(roles):
        raise InputError("One column stands for two roles: give each a column of its own.")
    return roles
