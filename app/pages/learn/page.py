"""The Learn page: a lesson's text beside the running plots."""

from collections.abc import Mapping
from functools import partial
from html import escape
from urllib.parse import urlencode

from memexp_engine.figures import regressions
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Goal, Hub, LiveGallery

from ...widgets.card_grid import CardGrid
from ...widgets.cards import Card
from ...widgets.controls import Checkbox, Select
from ...widgets.fields import Field
from ...widgets.live_run import LiveRun
from ...widgets.parts import Group, Mistakes, Readout, row
from ...widgets.state import Change, State
from ...widgets.visit import Visit
from .figures import FiguresPage, shelf
from .lessons import Lesson, Step, adjustable
from .prediction import Prediction


def _goal(state: State) -> Goal:
    """A step keeps moving while it is talked about, unless it sets a precision of its own."""
    return state.goal if "precision" in state.chosen else Goal(seconds=state.goal.seconds)


def learn(
    visit: Visit, hub: Hub, lessons: Mapping[str, Lesson], galleries: Mapping[str, LiveGallery]
) -> "LearnPage | FiguresPage":
    if (name := visit.query.get("figures")) in galleries:
        return FiguresPage(visit, galleries, str(name))
    return LearnPage(visit, hub, lessons, shelf(galleries))


class LearnPage:
    def __init__(self, visit: Visit, hub: Hub, lessons: Mapping[str, Lesson], shelf: str) -> None:
        self._visit, self._lessons = visit, lessons
        self._steps = [
            (name, index)
            for name, lesson in lessons.items()
            for index in range(len(lesson.sections))
        ]
        asked = visit.query.get("lesson", self._steps[0][0]), visit.query.get("step", "1")
        places = [(name, str(index + 1)) for name, index in self._steps]
        self._at = places.index(asked) if asked in places else 0
        known = asked in places and "figures" not in visit.query
        lost = [] if known else ["That link leads to no step, so here is the first one."]

        self._live = live = LiveRun(visit, hub, self._step.state, self._apply, _goal)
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
        self._large.value = "present" in visit.query
        self._text = Readout(
            on_action=lambda action: self._go(self._at + (1 if action == "next" else -1))
        )
        self._problems, self._sliders = Mistakes(), Group(look="sliders")
        self._fields: dict[str, Field] = {}
        self._film = Group(live.film, look="beneath")
        self._shelf = Readout(shelf)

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
            self._problems,
            row(live.status, live.buttons),
            self._grid,
            live.results.answers,
            look="stage",
        )
        self._main = Group(reading, watching)
        self.page = visit.page("Learn", main=[self._main])
        self._go(self._at)
        self._problems.tell(*lost)

    @property
    def _step(self) -> Step:
        name, index = self._steps[self._at]
        return self._lessons[name].steps[index]

    def _go(self, at: int) -> None:
        self._at = min(max(at, 0), len(self._steps) - 1)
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
        self._problems.tell()
        self._live.set_state(self._step.state, ghost=False)
        if self._prediction.is_open:
            self._live.withhold()
        self._show_step()

    def _apply(self, change: Change) -> None:
        self._problems.attempt(lambda: self._live.set_state(change(self._live.state)))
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
        plots = [each for each in live.plots(self._step.plots) if each != "system"] or ["system"]
        self._grid.show(plots, columns=1, rows=min(len(plots), 2))
        live.film.visible, self._film.visible = True, "system" not in plots
        live.redraw()
        address = {"lesson": name, "step": str(index + 1)}
        self._visit.set_address({**address, "present": "1"} if large else address)

    def _show_view(self, view: View | None) -> None:
        self._prediction.compare(view, self._live.state)
        if view is None:
            self._fits.clear()
        elif self._fits.visible:
            self._fits.show(regressions.figure(view))

    def _markup(self, name: str, index: int, large: bool) -> str:
        steps = self._lessons[name].steps
        step, onward = steps[index], "Next step" if index + 1 < len(steps) else "Next lesson"
        # A presenter's remote sends the page keys, which otherwise must be left to scroll.
        back_keys = "ArrowLeft PageUp" if large else "ArrowLeft"
        next_keys = "ArrowRight PageDown" if large else "ArrowRight"

        def button(action: str, label: str, keys: str, *, possible: bool) -> str:
            state = f'aria-keyshortcuts="{keys}"' if possible else "disabled"
            return f'<button class="{action}" data-action="{action}" {state}>{label}</button>'

        back = button("back", "← Back", back_keys, possible=self._at > 0)
        forward = button("next", f"{onward} →", next_keys, possible=self._at + 1 < len(self._steps))
        why = step.why * (not self._prediction.is_open) and (
            f'<details id="why-{self._at}"><summary aria-keyshortcuts="{next_keys}">Why?</summary>'
            f"{step.why}</details>"
        )
        link = escape(urlencode(self._live.state.to_query()))
        return (
            f'<article class="lesson"><div class="chips">{back}{forward}'
            f'<span class="quiet">Step {index + 1} of {len(steps)}</span>'
            f'<a class="onward" href="./?{link}">Open in Explore</a></div>'
            f'<h2 aria-live="polite">{escape(step.question)}</h2><div>{step.watch}</div>{why}'
            "</article>"
        )
