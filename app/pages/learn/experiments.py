"""What a step shows beside its text: a live run, or a spreading band."""

from collections.abc import Callable, Mapping
from functools import partial

from markupsafe import Markup

from memexp_engine import InputError, Spreading
from memexp_engine.figures import regressions
from memexp_engine.figures.html import tag
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Goal, LiveSpreading

from ...widgets.answers import answers
from ...widgets.card_grid import CardGrid
from ...widgets.cards import Card
from ...widgets.fields import Field
from ...widgets.live_run import LiveRun
from ...widgets.parts import Group, Part, Readout, row
from ...widgets.session import Session
from ...widgets.spreading_cards import SpreadingCards
from ...widgets.state import State
from ...widgets.worker import Worker
from ...wording import address, assignments
from .prediction import Prediction
from .quantities import quantities, reading, tiles, usual
from .steps import LessonStep, adjustable, spreading_of


def _goal(state: State) -> Goal:
    """A step keeps moving while it is talked about, unless it sets a precision of its own."""
    return state.goal if "precision" in state.chosen else Goal(seconds=state.goal.seconds)


class _Experiment(Group):
    """`changed` is called when its `link` has. The page puts `beneath` under the text."""

    def __init__(self, prediction: Prediction, changed: Callable[[], None]) -> None:
        super().__init__(look="stage")
        self._prediction, self._changed = prediction, changed
        self._sliders, self.beneath = Group(look="sliders"), Group(look="beneath")
        self._fields: dict[str, Field] = {}

    def _lay_out(self, grid: CardGrid, wanted: list[str], film: Part) -> None:
        """The film stands under the text, unless it is all that the step shows."""
        plots = [each for each in wanted if each != "system"] or ["system"]
        grid.show(plots, columns=1, rows=min(len(plots), 2))
        film.visible, self.beneath.visible, self.beneath.parts = True, "system" not in plots, [film]
        self._sliders.parts = list(self._fields.values())
        self._sliders.visible = bool(self._fields) and not self._prediction.is_open


class RunExperiment(_Experiment):
    def __init__(
        self,
        session: Session,
        first: LessonStep,
        prediction: Prediction,
        changed: Callable[[], None],
    ) -> None:
        super().__init__(prediction, changed)
        assert first.state
        self._live = live = LiveRun(session, first.state, _goal)
        live.on_state, live.on_view = lambda refusals: self._show_state(), self._show_view
        self._fits, self._numbers = Card(regressions.BLANK), Readout()
        self._grid = CardGrid({**live.cards, "fits": self._fits})
        bar = row(live.status, live.buttons)
        self.parts = [live.subject, self._sliders, live.problems, bar, self._numbers, self._grid]

    @property
    def link(self) -> Markup:
        query = self._live.state.to_query()
        return tag("a", "onward", "Open in Explore", href=address("./", query))

    def begin(self, step: LessonStep) -> None:
        assert step.state
        self._step, self._first, live = step, step.state, self._live
        self._fields = {
            name: Field(
                adjustable(step.state)[name],
                partial(live.set, name),
                partial(live.drag, name),
                slider=name != "tau0",
                unit=step.state.model.units.time * (name == "tau0"),
            )
            for name in step.sliders
        }
        live.problems.tell()
        live.set_state(step.state, ghost=False)
        if self._prediction.is_open:
            live.withhold()
        self._show_state()

    def stop(self) -> None:
        self._live.set_state(self._live.state)  # drops any change that is on its way
        self._live.withhold()
        self._live.film.visible = False

    def _show_state(self) -> None:
        live = self._live
        for name, field in self._fields.items():
            field.show(live.state[name])
        self._lay_out(self._grid, list(self._step.plots), live.film)
        live.redraw()
        self._changed()

    def _show_view(self, view: View | None) -> None:
        step, state = self._step, self._live.state
        stated = (name for name in (*step.claims, step.predict) if name in quantities(state))
        names = step.show or [*dict.fromkeys([*usual(state, view), *stated])]
        self._numbers.html = answers(tiles(names, state, view))
        found = reading(view, step.predict) if view and step.predict else (None, False)
        self._prediction.compare(*found, comparable=state.setup.key == self._first.setup.key)
        if view is None:
            self._fits.clear()
        elif self._fits.visible:
            self._fits.show(regressions.figure(view))


class SpreadExperiment(_Experiment):
    def __init__(
        self, session: Session, prediction: Prediction, changed: Callable[[], None]
    ) -> None:
        super().__init__(prediction, changed)
        self._cards = cards = SpreadingCards(session, self._show_result)
        self._worker, self._subject = Worker(session, self._refuse), Readout()
        self._grid = CardGrid({**cards.cards, "system": cards.film})
        self._query: Mapping[str, str] = {}  # of what is on the screen
        self._wanted: Mapping[str, str] = {}
        top = self._subject, self._sliders, cards.problems, row(cards.status)
        self.parts = [*top, cards.answers, self._grid]

    @property
    def link(self) -> Markup:
        return tag("a", "onward", "Open in Spread", href=address("spread", self._query))

    def begin(self, step: LessonStep) -> None:
        assert step.spread
        self._step, self._fields, self._query = step, {}, step.spread
        self._subject.html = self._cards.status.html = ""
        self._cards.stop()
        self._lay_out(self._grid, list(step.plots), self._cards.film)
        self._change(step.spread)

    def stop(self) -> None:
        self._worker.cancel()
        self._cards.stop()

    def _change(self, query: Mapping[str, str]) -> None:
        self._wanted, plots = query, self._step.plots
        self._worker.ask(lambda _: spreading_of(query, plots), partial(self._watch, query))

    def _set(self, name: str, value: object) -> None:
        self._change({**self._wanted, name: str(value)})

    def _refuse(self, error: InputError) -> None:
        self._wanted = self._query
        self._cards.problems.tell(str(error))
        self._show_values()

    def _watch(self, query: Mapping[str, str], live: LiveSpreading) -> None:
        self._query, cards, declared = query, self._cards, live.bands.substrate.declared
        cards.problems.tell()
        cards.watch(live)
        cards.look_at(LiveSpreading.parse_window(query.get("window")))
        if self._prediction.is_open:
            cards.withhold()
        self._fields = self._fields or {
            name: Field(declared[name], partial(self._set, name), slider=True)
            for name in self._step.sliders
        }
        self._lay_out(self._grid, list(self._step.plots), cards.film)
        self._show_values()
        self._changed()

    def _show_values(self) -> None:
        assert self._cards.live
        substrate = self._cards.live.bands.substrate
        values = {"start": substrate.start, **substrate.values}
        for name, field in self._fields.items():
            field.show(values[name])
        title, settings = substrate.model.title, assignments(values, ", ").replace("=", " = ")
        self._subject.html = tag(
            "p", "subject", tag("strong", "", title), tag("span", "", settings)
        )

    def _show_result(self, result: Spreading | None, ended: bool) -> None:
        self._prediction.compare(
            result.D if result else None, comparable=self._query == self._step.spread
        )
