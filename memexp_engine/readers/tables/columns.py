"""Which column of a table is what."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from ...errors import InputError, quoted
from ...parameters import unknown

_UNIT_WORDS = "s|sec|seconds|ms|us|μs|ns|ps|fs|min|h|m|mm|um|μm|nm|px|pixel|pixels|micron|microns"
_UNIT = re.compile(rf"\s*[(\[]([^)\]]*)[)\]]$|[ _/]+({_UNIT_WORDS})$", re.IGNORECASE)
_NUMBERED = "(id|no|nr|n|number|index)?"
ROLES: Mapping[str, Sequence[str]] = {  # patterns, the most telling first
    "particle": [
        f"{word}{_NUMBERED}"
        for word in ("particle", "track", "trajectory|traj", "atom|bead|cell|molecule|object")
    ]
    + ["id", "label"],
    "frame": [f"frames?{_NUMBERED}", f"(slice|step|timestep){_NUMBERED}"],
    "time": ["time|timestamp|positiont|t"],
    **{
        axis: [f"(position|pos|centroid|center|centre)?{axis}(u|position|pos|coordinate|coord)?"]
        for axis in "xyz"
    },
}


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip()


def unit_of(name: str) -> str | None:
    """As in "x (µm)" or "time_s"."""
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


def identify(names: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    for role in chosen.keys() - ROLES.keys():
        raise unknown("column role", role, ROLES)
    roles, listed = recognise(names, chosen), quoted(", ".join(names), 200)
    for role, name in chosen.items():
        if name and role not in roles:
            raise InputError(f"There is no column {quoted(name)} for {role} among {listed}.")
    if not is_complete(roles):
        lacking = "a frame or time column" if roles.keys() & set("xyz") else "coordinates"
        raise InputError(
            f"Cannot find {lacking} among the columns {listed}. "
            "Call them particle, frame (or time), x, y and z, or say which is which."
        )
    for role, places in _candidates(names, chosen).items():
        rivals = [names[place] for place in places]
        if len(rivals) > (len(set(rivals)) if role in ("particle", "frame") else 1):
            raise InputError(
                f"The columns {quoted(', '.join(rivals), 80)} could all be {role}: name one."
            )
    if len(set(roles.values())) < len(roles):
        raise InputError("One column stands for two roles: give each a column of its own.")
    return roles
