"""The labels and the buttons of pinned runs and sweeps."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from memexp_engine.figures.html import tag

from ..wording import assignments


def differences(settings: Sequence[dict]) -> list[str]:
    """For each set of settings, those that are not the same in all sets of its model."""

    def label(own: dict) -> str:
        kin = [other for other in settings if other["model"] == own["model"]]
        differing = {
            name: value
            for name, value in own.items()
            if any(other.get(name) != value for other in kin)
        }
        if len(differing) > 1:  # τ0 and the seed only matter when nothing else differs
            differing = {
                name: value for name, value in differing.items() if name not in ("tau0", "seed")
            } or differing
        words = [own["model"] * (len(kin) < len(settings)), assignments(differing, ", ")]
        return " ".join(filter(None, words)) or "this state"

    return [label(own) for own in settings]


def chip(label: str, colour: str, obstacle: str, what: str = "run") -> Markup:
    remark = obstacle and f" ({obstacle}: not drawn)"
    back = tag(
        "button", "", label, remark, data_action=f"open {colour}", title=f"Go back to this {what}"
    )
    remove = tag("button", "", "×", data_action=f"remove {colour}", aria_label=f"Unpin {label}")
    return tag("span", "pin", back, remove, style=f"--colour: {colour}")


def told_apart(settings: Mapping[str, object], lattice_file: str | None, files: list[str]) -> dict:
    """Lattice files may share a title, so they are also told apart by a number among `files`."""
    if lattice_file and lattice_file not in files:
        files.append(lattice_file)
    return {**settings, **({"file": files.index(lattice_file) + 1} if lattice_file else {})}
