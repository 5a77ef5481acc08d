"""The roles of a track table's columns, and the names that each goes by."""

from collections.abc import Mapping, Sequence

_NUMBERED = "(id|no|nr|n|number|index|idx)?"
_PLACE = "position|pos|centroid|center|centre|locationcenter"
ROLES: Mapping[str, Sequence[str]] = {  # patterns, the most telling first
    "particle": [
        *(f"({word}){_NUMBERED}" for word in ("particle", "track", "trajectory|traj")),
        r"tid|trackobjectslabel\d*",
        f"(atom|bead|cell|molecule|object){_NUMBERED}",
        "id",
        "label",
    ],
    "frame": [f"frames?{_NUMBERED}", f"(slice|step|timestep){_NUMBERED}", "imagenumber"],
    "time": ["time|timestamp|positiont|t", "seconds"],
    **{axis: [f"({_PLACE})?{axis}(u|position|pos|coordinate|coord)?"] for axis in "xyz"},
    "movie": [f"(movie|video|film|fov|replica|replicate|experiment|sheet){_NUMBERED}|file(name)?"],
    "species": ["species"],
}
