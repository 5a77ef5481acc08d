"""The labels and the buttons of pinned runs and sweeps."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from memexp_engine.figures.html import tag

from ..wording import assignments

_SHORT = 40  # characters of a label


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


def told_apart(runs: Sequence[tuple[Mapping[str, object], str | None]]) -> list[dict]:
    """The settings of runs and their lattice files, which may share a title.

    A file stands as the few lines that the others lack, or else as its number.
    """
    lines = {text: [each.strip() for each in text.splitlines()] for _, text in runs if text}
    names = {
        text: "; ".join(line for line in own if any(line not in each for each in lines.values()))
        for text, own in lines.items()
    }
    if len(set(names.values()) - {""}) < len(names) or any(len(n) > _SHORT for n in names.values()):
        marks = {text: {"file": str(at)} for at, text in enumerate(lines, 1)}
    else:
        marks = {text: {"file": f"“{name}”"} for text, name in names.items()}
    return [{**settings, **marks.get(text or "", {})} for settings, text in runs]
