"""The Learn page: a lesson's text beside the running plots."""

from collections.abc import Mapping
from html import escape
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as mui

from memexp_engine.figures import regressions
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Goal, Hub

from ...markup import mistakes
from ...plots.base import LivePlot
from ...widgets.card_grid import CardGrid, type_sizes
from ...widgets.cards import Card
from ...widgets.components import Readout, status_bar, wrapping_row
from ...widgets.fields import select
from ...widgets.live_run import LiveRun
from ...widgets.state import State
from ...widgets.visit import Visit
from .lessons import Lesson

_READING = """:host { flex: 1 1 330px !important; min-width: 0; }
@media (min-width: 720px) { :host { min-height: calc(100vh - 64px); } }"""
_WATCHING = ":host { flex: 1.6 1 330px !important; min-width: 0; position: sticky; top: 8px; }"


def _goal(state: State) -> Goal:
    """A step keeps moving while it is talked about, unless it sets a precision of its own."""
    return state.goal if "precision" in state.chosen else Goal(seconds=state.goal.seconds)


class LearnPage:
    def __init__(self, visit: Visit, hub: Hub, lessons: Mapping[str, Lesson]) -> None:
        self._visit, self._lessons = visit, lessons
        self._steps = [
            (name, index) for name, lesson in lessons.items() for index in range(len(lesson.steps))
        ]
        asked = visit.query.get("lesson", self._steps[0][0]), visit.query.get("step", "1")
        places = [(name, str(index + 1)) for name, index in self._steps]
        self._at = places.index(asked) if asked in places else 0
        lost = [] if asked in places else ["That link leads to no step, so here is the first one."]

        name, index = self._steps[self._at]
        self._live = live = LiveRun(
            visit,
            hub,
            lessons[name].steps[index].state,
            lambda change: live.set_state(change(live.state)),
            _goal,
        )
        self._fits, live.on_view = LivePlot(regressions.BLANK), self._show_fits
        self._grid = CardGrid(
            {**live.cards, "fits": Card(self._fits)}, reserved=("144px", "calc(100px + 5.5vw)")
        )
        titles = {
            f"{number}. {lesson.title}": name
            for number, (name, lesson) in enumerate(lessons.items(), 1)
        }
        self._lesson = select(
            "Lesson",
            lambda name: self._go(self._steps.index((name, 0))),
            options=titles,
            margin=(8, 10, 4, 0),
        )
        self._large = mui.Switch(
            label="Large type",
            value="present" in visit.query,
            size="small",
            align="center",
            margin=0,
        )
        self._large.param.watch(lambda event: self._go(self._at), "value")
        self._text = Readout(
            on_action=lambda action: self._go(self._at + (1 if action == "next" else -1))
        )
        self._problems = Readout()

        live.buttons.param.update(sizing_mode="fixed", width=200, margin=0)
        live.results.answers.param.update(css_classes=["paired"], styles={"margin-top": "auto"})
        reading = pn.Column(
            wrapping_row(self._lesson.widget, self._large),
            self._problems,
            self._text,
            live.results.answers,
            margin=0,
            stylesheets=[_READING],
        )
        watching = pn.Column(
            live.subject,
            status_bar(live.status, live.buttons),
            visit.after_load(self._grid.layout),
            margin=0,
            stylesheets=[_WATCHING],
        )
        self._main = pn.Row(reading, watching, sizing_mode="stretch_width", margin=0)
        self.page = visit.page("Learn", main=[self._main])
        self._go(self._at)
        self._problems.html = mistakes(lost)

    def _go(self, at: int) -> None:
        self._at = min(max(at, 0), len(self._steps) - 1)
        name, index = self._steps[self._at]
        step, large = self._lessons[name].steps[index], self._large.value
        with pn.io.hold(self._visit.document):
            self._text.html, self._problems.html = self._markup(name, index, large), ""
            self._main.styles = {"flex-wrap": "wrap", "gap": "12px 20px", **type_sizes(large)}
            self._lesson.show(name)
            self._live.set_state(step.state)
            plots = self._live.plots(step.plots)
            # The system is square, and would be tiny in a flat card.
            columns, rows = (2, 1) if "system" in plots else (1, min(len(plots), 2))
            self._grid.show(plots, columns=columns, rows=rows or 1, large=large)
            address = {"lesson": name, "step": str(index + 1)}
            self._visit.set_address({**address, "present": "1"} if large else address)

    def _show_fits(self, view: View | None) -> None:
        if view is None:
            self._fits.clear()
        elif self._fits.in_view:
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
        why = step.why and (
            f'<details id="why-{self._at}"><summary aria-keyshortcuts="{next_keys}">Why?</summary>'
            f"{step.why}</details>"
        )
        link = escape(urlencode(step.state.to_query()))
        return (
            f'<article class="lesson"><div class="chips">{back}{forward}'
            f'<span class="quiet">Step {index + 1} of {len(steps)}</span>'
            f'<a class="onward" href="./?{link}">Open in Explore</a></div>'
            f'<h2 aria-live="polite">{escape(step.question)}</h2><div>{step.watch}</div>{why}'
            "</article>"
        )
