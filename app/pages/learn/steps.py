"""One step of a lesson, from its Markdown. See docs/teaching.md."""

import re
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from markupsafe import Markup

from memexp_engine import InputError, Observable, load_model
from memexp_engine.figures.spreading import BLANKS
from memexp_engine.parameters import Parameter, parse_settings, unknown
from memexp_engine.runs.live import LiveSpreading, input_files

from ...widgets.card_grid import LESSON_PLOTS
from ...widgets.state import OPTIONS, State
from .folder import Folder
from .quantities import quantities
from .text import MARKDOWN, rendered

_BLOCKS = "run", "spread", "choices"
_CHOICE = re.compile(r"\s*(?:[-*] +)?\[([ xX]?)\] *(\S.*)")
_WHY = re.compile(r"^### Why[?:]?", re.MULTILINE)
_MOST_CHOICES = 10


class Alternative(NamedTuple):
    """One answer of a multiple choice."""

    text: str
    html: Markup
    right: bool


@dataclass(frozen=True)
class LessonStep:
    """It has a `state` to run, a band to `spread`, or only its text."""

    question: str
    watch: Markup
    why: Markup
    choices: tuple[Alternative, ...] = ()
    state: State | None = None
    spread: Mapping[str, str] | None = None  # as the query of a Spread link
    plots: tuple[str, ...] = ()
    show: tuple[str, ...] = ()  # the numbers on the screen, if not the usual ones
    claims: Mapping[str, str] = field(default_factory=dict)  # the numbers in the text, by quantity
    sliders: tuple[str, ...] = ()  # the parameters that a student may change
    predict: str = ""  # the quantity to ask for before the step runs
    asked: Observable | None = None  # that quantity in words


def adjustable(state: State) -> dict[str, Parameter]:
    return state.model.declared() | {"tau0": OPTIONS["tau0"]}


def spreading_of(query: Mapping[str, str], plots: Collection[str]) -> LiveSpreading:
    """A class has many, so each is short, and has equilibrium runs only if it draws them."""
    values = {"samples": "512" if query.get("start") == "line" else "64", **query}
    LiveSpreading.parse_window(values.pop("window", ""))
    return LiveSpreading(values, equilibrium="diffusivity" in plots)


def read_step(section: str, folder: Folder) -> LessonStep:
    """`section` begins with the question, and `folder` has the files that it names."""
    question, _, body = section.partition("\n")
    blocks, text = _blocks(body)
    watch, why = [*_WHY.split(text, maxsplit=1), ""][:2]
    choices = _choices(blocks["choices"], folder) if "choices" in blocks else ()
    step = LessonStep(question.strip(), rendered(watch, folder), rendered(why, folder), choices)
    if "run" in blocks and "spread" in blocks:
        raise InputError("It has both a ```run and a ```spread block: give each a step.")
    if "run" in blocks:
        return _running(*_settings(step, blocks["run"], "sums,memory", folder))
    if "spread" in blocks:
        return _spreading(*_settings(step, blocks["spread"], "profiles", folder))
    return step


def _blocks(body: str) -> tuple[dict[str, str], str]:
    """The contents of our fenced blocks by their kind, and the text without them."""
    blocks, lines = dict[str, str](), body.split("\n")
    for token in reversed(MARKDOWN.parse(body)):
        if token.type not in ("fence", "code_block") or not token.map:
            continue
        if (kind := token.info.strip().lower()) in blocks:
            raise InputError(f"It has two ```{kind} blocks: give each a step.")
        if kind in _BLOCKS:
            blocks[kind] = token.content
            del lines[slice(*token.map)]
    text = "\n".join(lines)
    if not blocks.keys() & {"run", "spread"} and re.search(r"^\s*model=", text, re.MULTILINE):
        raise InputError("Its model= stands in no ```run or ```spread block.")
    return blocks, text


def _choices(block: str, folder: Folder) -> tuple[Alternative, ...]:
    found = [_CHOICE.fullmatch(line.rstrip()) for line in block.splitlines() if line.strip()]
    if not all(found) or not 2 <= len(found) <= _MOST_CHOICES:
        raise InputError(
            f"Give 2 to {_MOST_CHOICES} choices, each on a line that begins with [ ], or with [x] "
            "if it is right."
        )
    return tuple(
        Alternative(each[2], rendered(each[2], folder, inline=True), each[1].lower() == "x")
        for each in found
        if each
    )


def _settings(
    step: LessonStep, block: str, plots: str, folder: Folder
) -> tuple[LessonStep, dict[str, str]]:
    """The step with the lesson's own settings, and the others, which are those of a link."""
    settings, _, claims = block.partition("\ncheck ")
    values = {"plots": plots} | parse_settings(shlex.split(settings))
    if "model" in values:
        values["model"] = _link_name(values["model"], folder)

    def listed(name: str) -> tuple[str, ...]:
        return tuple(filter(None, values.pop(name, "").split(",")))

    step = replace(
        step,
        plots=listed("plots"),
        show=listed("show"),
        sliders=listed("sliders"),
        predict=values.pop("predict", ""),
        claims=parse_settings(claims.split()),
    )
    if step.predict and step.choices:
        raise InputError("It has both predict= and choices: keep one.")
    return step, values


def _link_name(model: str, folder: Folder) -> str:
    if re.search(r"\.py(:|$)", model):
        raise InputError(f"A lesson runs no Python. Start with --model {model}, and name its key.")
    if not model.lower().endswith(".toml"):
        return model
    path = folder.file(model)
    for each in input_files(path)[1:]:  # its CIF
        folder.file(each)
    return load_model(path).link_name()


def _require(what: str, names: Collection[str], known: Collection[str]) -> None:
    for name in names:
        if name and name not in known:
            raise unknown(what, name, known)


def _running(step: LessonStep, values: Mapping[str, str]) -> LessonStep:
    _require("plot", step.plots, LESSON_PLOTS)
    state, problems = State.from_query(values)
    if problems:
        raise InputError(problems[0])
    known = quantities(state)
    _require("slider", step.sliders, adjustable(state))
    _require("quantity to predict", [step.predict], known)
    _require("quantity to show", step.show, known)
    return replace(step, state=state, asked=known.get(step.predict))


def _spreading(step: LessonStep, values: Mapping[str, str]) -> LessonStep:
    _require("plot", step.plots, [*BLANKS, "system"])
    query = {"model": "lattice-gas", **values}
    substrate = spreading_of(query, step.plots).bands.substrate
    _require("slider", step.sliders, substrate.declared)
    _require("quantity", [step.predict, *step.show], ["D"])
    asked = Observable("D", substrate.model.units.diffusion) if step.predict else None
    return replace(step, spread=query, asked=asked)
