"""The Learn page: a lesson's text beside the running plots."""

from collections.abc import Mapping

from markupsafe import Markup

from memexp_engine.figures.html import tag
from memexp_engine.runs.live import LiveGallery

from ...markup import chips
from ...widgets.controls import Checkbox, Select
from ...widgets.files import download
from ...widgets.parts import Group, Mistakes, Readout, row
from ...widgets.session import Session
from ...widgets.status import building
from ...widgets.worker import Worker
from .experiments import RunExperiment, SpreadExperiment
from .figures import FiguresPage, shelf
from .lessons import Lesson
from .prediction import Prediction
from .steps import LessonStep
from .worksheet import Worksheet


def learn(
    session: Session, lessons: Mapping[str, Lesson], galleries: Mapping[str, LiveGallery]
) -> None:
    if (name := session.query.get("figures")) in galleries:
        FiguresPage(session, galleries, str(name))
    else:
        LearnPage(session, lessons, shelf(galleries))


class LearnPage:
    def __init__(self, session: Session, lessons: Mapping[str, Lesson], shelf: Markup) -> None:
        self._session, self._lessons, self._shelf = session, lessons, Readout(shelf)
        self._steps = [
            (name, index)
            for name, lesson in lessons.items()
            for index in range(len(lesson.sections))
        ]
        asked = session.query.get("lesson", self._steps[0][0]), session.query.get("step", "1")
        places = [(name, str(index + 1)) for name, index in self._steps]
        self._at = self._wanted = places.index(asked) if asked in places else 0
        self._lost = asked not in places or "figures" in session.query
        self._reader = Worker(session)
        self._run: RunExperiment | None = None
        self._spread: SpreadExperiment | None = None
        self._shown: RunExperiment | SpreadExperiment | None = None
        session.show([building()])
        self._reader.ask(
            lambda _: self._step, lambda _: session.on_arrival(self._begin), dims=False
        )

    def _begin(self) -> None:
        session, self._problems = self._session, Mistakes()
        self._worksheet = Worksheet(session)
        self._prediction = Prediction(self._worksheet, self._start)
        titles = {f"{each.number}. {each.title}": name for name, each in self._lessons.items()}
        self._lesson = Select("Lesson", lambda name: self._go(self._steps.index((name, 0))), titles)
        self._lesson.look = "growing"
        self._large = Checkbox("Large type", lambda on: self._show_step(), "toggle")
        self._large.value = "present" in session.query
        # Apart from the text, whose images would otherwise be sent again with each new link.
        self._buttons = Readout(
            on_action=lambda action: self._go(self._wanted + (1 if action == "next" else -1)),
            look="lesson",
        )
        self._text, self._why = Readout(), Readout(look="lesson")
        self._hand_in = download(
            session, "Download my answers", "answers.csv", self._worksheet.file
        )
        self._afterword = Group(self._hand_in, self._shelf, look="row afterword")
        self._reading, self._main = Group(look="stage"), Group()
        session.show([self._main])
        self._turn_to(self._at)
        if self._lost:
            self._problems.tell(
                "That link leads to no step of this course, so here is the first one."
            )

    @property
    def _step(self) -> LessonStep:
        name, index = self._steps[self._at]
        return self._lessons[name].steps[index]

    def _go(self, at: int) -> None:
        """A lesson is read when it is first opened, which builds its models."""
        self._wanted = at = min(max(at, 0), len(self._steps) - 1)
        lesson = self._lessons[self._steps[at][0]]
        self._reader.ask(lambda _: lesson.steps, lambda _: self._turn_to(at))

    def _turn_to(self, at: int) -> None:
        self._at, (name, index) = at, self._steps[at]
        self._problems.tell()
        wanted = self._experiment()
        if self._shown and self._shown is not wanted:
            self._shown.stop()
        self._shown = wanted
        self._prediction.turn_to(name, index + 1, self._step)
        self._start()

    def _experiment(self) -> RunExperiment | SpreadExperiment | None:
        """That of the step. Each kind is set up when it is first needed."""
        step, others = self._step, (self._prediction, self._show_step)
        if step.state:
            self._run = self._run or RunExperiment(self._session, step, *others)
            return self._run
        if step.spread:
            self._spread = self._spread or SpreadExperiment(self._session, *others)
            return self._spread
        return None

    def _start(self) -> None:
        if self._shown:
            self._shown.begin(self._step)
        self._show_step()

    def _show_step(self) -> None:
        (name, index), shown, large = self._steps[self._at], self._shown, self._large.value
        self._lesson.value = name
        self._show_text(self._lessons[name], index, large)
        top = row(self._lesson, self._large), self._problems, self._buttons
        film = [shown.beneath] if shown else []
        self._reading.parts = [
            *top,
            self._text,
            self._prediction,
            self._why,
            *film,
            self._afterword,
        ]
        self._main.parts = [self._reading, shown] if shown else [self._reading]
        self._main.look = "lesson-page" + " large" * large + " reading" * (not shown)
        self._afterword.visible, self._hand_in.visible = not large, bool(self._worksheet.answers)
        place = {"lesson": name, "step": str(index + 1)}
        self._session.set_address({**place, "present": "1"} if large else place)

    def _show_text(self, lesson: Lesson, index: int, large: bool) -> None:
        step, count = self._step, len(lesson.steps)
        onward = "Next step" if index + 1 < count else "Next lesson"
        # A presenter's remote sends the page keys, which otherwise must be left to scroll.
        back_keys = "ArrowLeft PageUp" if large else "ArrowLeft"
        next_keys = "ArrowRight PageDown" if large else "ArrowRight"

        def button(action: str, label: str, keys: str, *, possible: bool) -> Markup:
            state = {"aria_keyshortcuts": possible and keys, "disabled": not possible}
            return tag("button", action, label, data_action=action, **state)

        self._buttons.html = chips(
            button("back", "← Back", back_keys, possible=self._at > 0),
            button("next", f"{onward} →", next_keys, possible=self._at + 1 < len(self._steps)),
            tag("span", "quiet", f"Step {index + 1} of {count}"),
            self._shown.link if self._shown else None,
        )
        introduction = lesson.introduction * (index == 0)
        self._text.html = tag(
            "article",
            "lesson",
            tag("div", "introduction" * bool(introduction), introduction),
            tag("h2", "", step.question, aria_live="polite"),
            tag("div", "", step.watch),
        )
        opener = tag("summary", "", "Why?", aria_keyshortcuts=next_keys)
        self._why.html = tag("details", "", opener, step.why, id=f"why-{self._at}")
        self._why.visible = bool(step.why) and not self._prediction.is_open
