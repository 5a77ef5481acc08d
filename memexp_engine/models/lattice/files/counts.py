"""How many particles each species has."""

from collections.abc import Mapping

from ....kernels.jit import Array
from .document import Entry

AMOUNTS = "coverage", "occupancy", "count", "vacancies"
_ANY_NUMBER = 0, 10**9


def read_counts(entry: Entry, allowed: Mapping[str, Array], cells: int) -> dict[str, int]:
    """`allowed` has the sites of the cell that each species may take."""
    counts = {}
    for name, each in entry.items():
        if sum(bool(each[key]) for key in AMOUNTS) != 1:
            raise each.mistake("Give one of coverage, occupancy, count and vacancies.")
        counts[name] = (
            round(each["coverage"].number(0, (0, 1)) * (cells * len(allowed[name])))
            + round(each["occupancy"].number(0, (0, 1)) * (cells * int(allowed[name].sum())))
            + each["count"].whole(0, _ANY_NUMBER)
        )
    for name, each in entry.items():
        if vacancies := each["vacancies"]:
            sites, others = _sublattice(name, allowed)
            if any(entry[other]["vacancies"] for other in others):
                raise vacancies.mistake("Of species that share sites, only one can have vacancies.")
            room = cells * int(sites.sum())
            taken = sum(counts[other] for other in others) + vacancies.whole(0, _ANY_NUMBER)
            if taken > room:
                raise vacancies.mistake(
                    f"The other species and these vacancies need more than the {room:,} sites."
                )
            counts[name] = room - taken
    return counts


def _sublattice(name: str, allowed: Mapping[str, Array]) -> tuple[Array, list[str]]:
    """The sites of a species and of all that compete with it for sites, and those others."""
    sites = allowed[name]
    for each in [*allowed.values()] * len(allowed):
        if (each & sites).any():
            sites = sites | each
    return sites, [other for other in allowed if other != name and (allowed[other] & sites).any()]
