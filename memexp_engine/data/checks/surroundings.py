"""Atoms that are not analysed, but that a collective coefficient depends on."""

from ...errors import Notice
from ..recording import MOST_SPECIES
from .context import CheckContext, CheckResult, withholding


def recoiling_host(data: CheckContext) -> CheckResult | None:
    shifted = (
        each for each in data.recording.surroundings if each.shifts_centre or each.shifts_current
    )
    if data.options.remove_drift or not (found := next(shifted, None)):
        return None
    centre = ["collective", *data.analysis.mixture.pairs.values()]
    channels = centre * found.shifts_centre + ["conductivity"] * found.shifts_current
    host = " ".join(found.host)
    notice = Notice(
        f"The host ({host}) moves as one piece, as when it recoils from the mobile atoms. "
        "Their collective motion and their current count only against the host.",
        "Hold it still.",
        "reference",
        [host],
    )
    return CheckResult(notice, withholding("The host moves too", channels=channels))


def uncharged_species(data: CheckContext) -> CheckResult | None:
    if not (names := data.recording.uncharged[:MOST_SPECIES]):
        return None
    given = (f"{name}={z:g}" for name, z in data.options.charge.items())
    notice = Notice(
        f"No charge was given for {', '.join(names)}, which diffuse{'s' * (len(names) == 1)} too. "
        "The conductivity must count every charged species, whatever is selected.",
        "Give each its charge, or 0 if it is neutral.",
        "charge",
        [" ".join([*given, *(f"{name}=0" for name in names)])],
    )
    return CheckResult(notice, withholding("It may lack some ions", channels=["conductivity"]))
