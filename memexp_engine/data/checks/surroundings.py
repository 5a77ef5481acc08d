"""Atoms that are not analysed, but that a collective coefficient depends on."""

from ...errors import Notice
from ..recording import MOST_SPECIES
from .context import CheckContext, CheckResult, withholding

_LEAST_IMBALANCE = 0.05  # of all charge; rounded partial charges and a few excess ions have less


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
    caveat = withholding("It may lack some ions", channels=["conductivity"])
    return CheckResult(notice, caveat, sure_charges=False)


def unbalanced_charges(data: CheckContext) -> CheckResult | None:
    """Ions of both signs that are far from neutral, as when a valence is mistyped."""
    recording = data.recording
    hosted = data.options.reference or any(each.host for each in recording.surroundings)
    counts = (recording.carriers or recording).species
    charges = [z * counts.get(name, 0) for name, z in data.options.charge.items()]
    if hosted or recording.uncharged or not min(charges, default=0) < 0 < max(charges):
        return None
    if abs(sum(charges)) < _LEAST_IMBALANCE * sum(map(abs, charges)):
        return None
    notice = Notice(
        f"The charges add up to {sum(charges):+.4g}, and the file has no host to balance them.",
        "Check the charge of each species.",
        "charge",
    )
    caveat = withholding("A charge is in doubt", channels=["conductivity"])
    return CheckResult(notice, caveat, sure_charges=False)
