"""The Learn page: a lesson's text beside the running plots."""

from collections.abc import Mapping
from html import escape
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as mui

from memexp_engine.runs.hub import Hub

from .components import Readout, notices
from .fields import select
from .lessons import Lesson
from .live import Live
from .shell import Visit
from .stage import LARGE_TYPE, Stage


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
        self._live = live = Live(
            visit,
            hub,
            lessons[name].steps[index].state,
            lambda change: live.set_state(change(live.state)),
        )
        self._stage = Stage(live.cards, columns=1, reserved=225)
        titles = {
            f"{number}. {lesson.title}": name
            for number, (name, lesson) in enumerate(lessons.items(), 1)
        }
        self._lesson = select(
            "Lesson",
            lambda name: self._go(self._steps.index((name, 0))),
            options=titles,
            margin=(16, 0, 8, 0),
        )
        self._large = mui.Switch(label="Large type", value="present" in visit.query, size="small")
        self._large.param.watch(lambda event: self._go(self._at), "value")
        self._text = Readout(
            on_action=lambda action: self._go(self._at + (1 if action == "next" else -1))
        )
        self._problems = Readout()

        controls = pn.Row(
            live.buttons, self._large, sizing_mode="stretch_width", styles={"align-items": "center"}
        )
        reading = pn.Column(
            self._lesson.widget,
            self._problems,
            self._text,
            controls,
            margin=(0, 8),
            styles={"flex": "1 1 330px", "min-width": "0"},
        )
        watching = pn.Column(
            live.status,
            visit.after_load(self._stage.layout),
            margin=0,
            styles={"flex": "1.5 1 330px", "min-width": "0"},
        )
        side_by_side = pn.Row(
            reading,
            watching,
            sizing_mode="stretch_width",
            styles={"flex-wrap": "wrap", "gap": "8px"},
        )
        self._main = pn.Column(
            live.board.answers, side_by_side, sizing_mode="stretch_width", margin=0
        )
        self.page = visit.page("Learn", main=[self._main])
        visit.on_theme(live.board.set_dark)
        self._go(self._at)
        self._problems.html = notices(lost, "error")

    def _go(self, at: int) -> None:
        self._at = min(max(at, 0), len(self._steps) - 1)
        name, index = self._steps[self._at]
        steps, large = self._lessons[name].steps, self._large.value
        step, last = steps[index], self._at == len(self._steps) - 1
        forward = "Next step" if index + 1 < len(steps) else "Next lesson"
        buttons = [
            '<button data-action="back">← Back</button>' * (self._at > 0),
            f'<button data-action="next" class="main">{forward} →</button>' * (not last),
            f'<a href="./?{escape(urlencode(step.state.to_query()))}">Open in Explore</a>',
        ]
        why = step.why and f"<details><summary>Why?</summary>{step.why}</details>"
        with pn.io.hold(self._visit.document):
            self._text.html = (
                f'<article class="lesson"><p class="quiet">Step {index + 1} of {len(steps)}</p>'
                f"<h2>{escape(step.question)}</h2>{step.watch}{why}"
                f'<div class="chips">{"".join(buttons)}</div></article>'
            )
            self._problems.html, self._main.styles = "", LARGE_TYPE if large else {}
            self._lesson.show(name)
            self._stage.show(step.plots, rows=min(len(step.plots), 2), large=large)
            self._live.set_state(step.state)
            self._visit.set_address(
                {"lesson": name, "step": str(index + 1)} | ({"present": "1"} if large else {})
            )
