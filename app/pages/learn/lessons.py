"""Reads lessons: Markdown files whose steps each set the simulation. See docs/teaching.md."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from memexp_engine import InputError, Observable
from memexp_engine.parameters import Parameter, parse_settings, unknown

from ...resources import LESSONS
from ...widgets.card_grid import LESSON_PLOTS
from ...widgets.state import OPTIONS, State

_RUN = re.compile(r"^```run\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_equations = count()


def _typeset(latex: str, options: dict) -> str:
    """The id makes the page draw an equation anew when another takes its place."""
    mathml = convert(latex, display="block" if options["display_mode"] else "inline")
    return f'<typeset-equation id="equation-{next(_equations)}">{mathml}</typeset-equation>'


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=_typeset)


def _rendered(text: str) -> Markup:
    return Markup(_MARKDOWN.render(text))  # noqa: S704  (it lets no HTML through)


@dataclass(frozen=True)
class LessonStep:
    question: str
    state: State
    plots: tuple[str, ...]
    watch: Markup
    why: Markup
    claims: dict[str, str]  # the numbers in the text, by quantity, for tests to check
    sliders: tuple[str, ...] = ()  # the parameters that a student may change
    predict: str = ""  # the quantity to ask for before the step runs


@dataclass(frozen=True)
class Lesson:
    title: str
    file_name: str
    sections: tuple[str, ...]

    @cached_property
    def steps(self) -> tuple[LessonStep, ...]:
        """Read when first asked for, since a step with a lattice file compiles and runs kernels."""
        steps = []
        for number, section in enumerate(self.sections, 1):
            try:
                steps.append(_step(section))
            except Exception as error:  # the typesetter has many errors of its own
                cause = str(error) or repr(error)
                raise InputError(f"{self.file_name}, step {number}: {cause}") from None
        return tuple(steps)


def read_lessons(folder: Path) -> dict[str, Lesson]:
    """By file name, in that order. Raises InputError that names the file and the step."""
    paths = sorted(
        folder.glob("*.md"),
        key=lambda path: re.sub(r"\d+", lambda found: found[0].zfill(9), path.name),
    )
    if not paths:
        raise InputError(f"There are no lessons (.md files) in {folder}.")
    lessons = {path.stem: _lesson(path) for path in paths}
    if folder != LESSONS:  # the tests check ours, so a launch need not wait for that
        for lesson in lessons.values():
            _ = lesson.steps
    return lessons


def _lesson(path: Path) -> Lesson:
    head, *sections = re.split(r"^## ", path.read_text("utf-8-sig", "replace"), flags=re.MULTILINE)
    title = re.search(r"^# (.+)", head, re.MULTILINE)
    if not title or not sections:
        raise InputError(f"{path.name} needs a '# title' and at least one '## question'.")
    return Lesson(title[1].strip(), path.name, tuple(sections))


def adjustable(state: State) -> dict[str, Parameter]:
    return state.model.declared() | {"tau0": OPTIONS["tau0"]}


def predictable(state: State) -> dict[str, Observable]:
    channels, model = state.setup.channels.values(), state.model
    quantities = {each.symbol: Observable(each.symbol, each.unit) for each in channels}
    if not model.no_collective:
        quantities["D_C"] = Observable("D_C", model.units.diffusion)
    others = {"ratio": Observable("the ratio D/DMF"), "exponent": Observable("the exponent x")}
    return quantities | others | dict(model.observables)


def _step(section: str) -> LessonStep:
    question, _, body = section.partition("\n")
    if not (run := _RUN.search(body)):
        raise InputError("It has no ```run block.")
    settings, _, claims = run[1].partition("\ncheck ")
    values = parse_settings(settings.split())
    plots = tuple(values.pop("plots", "sums,memory").split(","))
    for name in set(plots) - set(LESSON_PLOTS):
        raise unknown("plot", name, LESSON_PLOTS)
    sliders, predict = values.pop("sliders", ""), values.pop("predict", "")
    state, problems = State.from_query(values)
    if problems:
        raise InputError(problems[0])
    for name in set(filter(None, sliders.split(","))) - set(adjustable(state)):
        raise unknown("slider", name, adjustable(state))
    if predict and predict not in predictable(state):
        raise unknown("quantity to predict", predict, predictable(state))
    watch, _, why = _RUN.sub("", body).partition("### Why")
    return LessonStep(
        question.strip(),
        state,
        plots,
        _rendered(watch),
        _rendered(why),
        parse_settings(claims.split()),
        tuple(filter(None, sliders.split(","))),
        predict,
    )
