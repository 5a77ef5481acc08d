"""Reads lessons: Markdown files whose steps each set the simulation. See docs/teaching.md."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from markupsafe import Markup

from memexp_engine import InputError
from memexp_engine.text import decoded

from ...resources import ASSETS, LESSONS
from .folder import Folder
from .steps import LessonStep, read_step
from .text import MARKDOWN, rendered

_NOT_FOR_STUDENTS = re.compile(r"\A---\n.*?\n---$|<!--.*?-->", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class Lesson:
    """Its text is read when first asked for, since a lattice file compiles and runs kernels."""

    title: str
    path: Path
    head: str  # what precedes the first step, without the title
    sections: tuple[str, ...]
    number: str  # in the menu

    @cached_property
    def _folder(self) -> Folder:
        return Folder(self.path.parent)

    def files(self) -> set[Path]:
        """All that it needs, itself included, from its folder. Raises InputError for a mistake."""
        _ = self.introduction, self.steps
        return {Path(self.path.name), *self._folder.used}

    @cached_property
    def introduction(self) -> Markup:
        with _blaming(f"{self.path.name}, introduction"):
            return rendered(self.head, self._folder)

    @cached_property
    def steps(self) -> tuple[LessonStep, ...]:
        steps = []
        for number, section in enumerate(self.sections, 1):
            with _blaming(f"{self.path.name}, step {number}"):
                steps.append(read_step(section, self._folder))
        return tuple(steps)


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the typesetter has many errors of its own
        raise InputError(f"{place}: {str(error) or repr(error)}") from None


def course(folder: Path, *, built_in: bool = True) -> dict[str, Lesson]:
    """The folder's lessons, and then the `built_in` ones whose file names it has not taken."""
    own = read_lessons(folder)
    ours = read_lessons(LESSONS) if built_in else {}
    return own | {
        name: replace(lesson, number=f"memexp {lesson.number}")
        for name, lesson in ours.items()
        if name not in own
    }


def read_lessons(folder: Path) -> dict[str, Lesson]:
    """By file name, in that order. Raises InputError that names the file and the step."""
    paths = sorted(
        (path for path in folder.glob("*.md") if not path.name.startswith(".")),
        key=lambda path: re.sub(r"\d+", lambda found: found[0].zfill(9), path.name),
    )
    if not paths:
        raise InputError(f"There are no lessons (.md files) in {folder}.")
    lessons = {path.stem: _lesson(path, number) for number, path in enumerate(paths, 1)}
    # The tests check ours, and publishing a site's, so a launch need not wait for that.
    if not folder.is_relative_to(ASSETS):
        for lesson in lessons.values():
            lesson.files()
    return lessons


def _lesson(path: Path, number: int) -> Lesson:
    with _blaming(path.name):
        text = decoded(path.read_bytes())
    lines, marks = text.split("\n"), dict[str, list[int]]({"#": [], "##": []})
    for token in MARKDOWN.parse(text):  # so that a comment in a block of code starts no step
        if token.type == "heading_open" and token.markup in marks and token.map and not token.level:
            marks[token.markup].append(token.map[0])
    titles, starts = marks.values()
    if not titles or not starts or titles[0] > starts[0]:
        raise InputError(f"{path.name} needs a '# title' and at least one '## question'.")
    head = lines[: starts[0]]
    title = head.pop(titles[0]).strip().removeprefix("#").strip()
    sections = (
        "\n".join(lines[first:stop]).lstrip().removeprefix("##")
        for first, stop in pairwise([*starts, len(lines)])
    )
    introduction = _NOT_FOR_STUDENTS.sub("", "\n".join(head))
    return Lesson(title, path, introduction, tuple(sections), str(number))
