"""The Learn page: a lesson's text beside the running plots."""

from collections.abc import Mapping
from functools import partial

from markupsafe import Markup

from memexp_engine.figures import regressions
from memexp_engine.figures.html import tag
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Goal, LiveGallery

from ...markup import chips
from ...widgets.card_grid import CardGrid
from ...widgets.cards import Card
from ...widgets.controls import Checkbox, Select
from ...widgets.fields import Field
from ...widgets.live_run import LiveRun
from ...widgets.parts import Group, Readout, row
from ...widgets.session import Session
from ...widgets.state import State
from ...widgets.status import building
from ...widgets.worker import Worker
from ...wording import address
from .figures import FiguresPage, shelf
from .lessons import Lesson, LessonStep, adjustable
from .prediction import Prediction


def _goal(state: State) -> Goal:
    """A step keeps moving while it is talked about, unless it sets a precision of its own."""
    return state.goal if "precision" in state.chosen else Goal(seconds=state.goal.seconds)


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
        session.show([building()])
        self._reader.ask(lambda _: self._step, self._begin, dims=False)

    def _begin(self, step: LessonStep) -> None:
        session, lessons = self._session, self._lessons
        self._live = live = LiveRun(session, step.state, _goal)
        live.on_state = lambda refusals: self._show_step()
        self._fits, self._prediction = Card(regressions.BLANK), Prediction(self._run)
        live.on_view = self._show_view
        self._grid = CardGrid({**live.cards, "fits": self._fits})
        titles = {
            f"{number}. {lesson.title}": name
            for number, (name, lesson) in enumerate(lessons.items(), 1)
        }
        self._lesson = Select("Lesson", lambda name: self._go(self._steps.index((name, 0))), titles)
        self._lesson.look = "growing"
        self._large = Checkbox("Large type", lambda on: self._show_step(), "toggle")
        self._large.value = "present" in session.query
        self._text = Readout(
            on_action=lambda action: self._go(self._wanted + (1 if action == "next" else -1))
        )
        self._sliders = Group(look="sliders")
        self._fields: dict[str, Field] = {}
        self._film = Group(live.film, look="beneath")

        reading = Group(
            row(self._lesson, self._large),
            self._text,
            self._prediction,
            self._film,
            self._shelf,
            look="stage",
        )
        watching = Group(
            live.subject,
            self._sliders,
            live.problems,
            row(live.status, live.buttons),
            self._grid,
            live.results.answers,
            look="stage",
        )
        self._main = Group(reading, watching)
        session.show([self._main])
        self._turn_to(self._at)
        if self._lost:
            live.problems.tell("That link leads to no step, so here is the first one.")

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
        self._at = at
        step, live = self._step, self._live
        self._fields = {
            name: Field(
                parameter,
                partial(live.set, name),
                partial(live.drag, name),
                slider=name != "tau0",
                unit=step.state.model.units.time * (name == "tau0"),
            )
            for name in step.sliders
            for parameter in [adjustable(step.state)[name]]
        }
        self._sliders.parts = list(self._fields.values())
        self._prediction.turn_to(step)
        self._run()

    def _run(self) -> None:
        self._live.problems.tell()
        self._live.set_state(self._step.state, ghost=False)
        if self._prediction.is_open:
            self._live.withhold()
        self._show_step()

    def _show_step(self) -> None:
        (name, index), live, large = self._steps[self._at], self._live, self._large.value
        self._text.html, self._lesson.value = self._markup(name, index, large), name
        self._main.look = "lesson-page large" if large else "lesson-page"
        self._shelf.visible = not large
        self._sliders.visible = bool(self._fields) and not self._prediction.is_open
        for parameter, field in self._fields.items():
            field.show(live.state[parameter])
        # The film stands under the text, unless it is all that the step shows.
        plots = [each for each in self._step.plots if each != "system"] or ["system"]
        self._grid.show(plots, columns=1, rows=min(len(plots), 2))
        live.film.visible, self._film.visible = True, "system" not in plots
        live.redraw()
        place = {"lesson": name, "step": str(index + 1)}
        self._session.set_address({**place, "present": "1"} if large else place)

    def _show_view(self, view: View | None) -> None:
        self._prediction.compare(view, self._live.state)
        if view is None:
            self._fits.clear()
        elif self._fits.visible:
            self._fits.show(regressions.figure(view))

    def _markup(self, name: str, index: int, large: bool) -> Markup:
        steps = self._lessons[name].steps
        step, onward = steps[index], "Next step" if index + 1 < len(steps) else "Next lesson"
        # A presenter's remote sends the page keys, which otherwise must be left to scroll.
        back_keys = "ArrowLeft PageUp" if large else "ArrowLeft"
        next_keys = "ArrowRight PageDown" if large else "ArrowRight"

        def button(action: str, label: str, keys: str, *, possible: bool) -> Markup:
            state = {"aria_keyshortcuts": possible and keys, "disabled": not possible}
            return tag("button", action, label, data_action=action, **state)

        top = chips(
            button("back", "← Back", back_keys, possible=self._at > 0),
            button("next", f"{onward} →", next_keys, possible=self._at + 1 < len(self._steps)),
            tag("span", "quiet", f"Step {index + 1} of {len(steps)}"),
            tag("a", "onward", "Open in Explore", href=address("./", self._live.state.to_query())),
        )
        why = step.why * (not self._prediction.is_open)
        opener = tag("summary", "", "Why?", aria_keyshortcuts=next_keys)
        return tag(
            "article",
            "lesson",
            top,
            tag("h2", "", step.question, aria_live="polite"),
            tag("div", "", step.watch),
            why and tag("details", "", opener, why, id=f"why-{self._at}"),
        )
