"""A student's guess at a step's result, asked for before it runs and then shown beside it."""

from collections.abc import Callable
from contextlib import suppress

from memexp_engine.figures.html import tag
from memexp_engine.figures.numbers import written
from memexp_engine.figures.view import View
from memexp_engine.parameters import parse_number

from ...markup import typeset
from ...widgets.parts import Readout
from ...widgets.state import State
from ...wording import number
from .lessons import LessonStep, predictable


class Prediction(Readout):
    """`given` is called once the student has answered or skipped. Answers last for the visit."""

    def __init__(self, given: Callable[[], None]) -> None:
        super().__init__(look="lesson")
        self._given = given
        self._answers: dict[int, float | None] = {}

    def turn_to(self, step: LessonStep) -> None:
        self._step, self.visible = step, bool(step.predict)

    @property
    def is_open(self) -> bool:
        return self.visible and id(self._step) not in self._answers

    def hear(self, action: str) -> None:
        guess = None
        with suppress(ValueError):
            guess = parse_number("A guess", action.removeprefix("predict "), (-1e30, 1e30))
        self._answers.setdefault(id(self._step), guess)
        self._given()

    def compare(self, view: View | None, state: State) -> None:
        if not self.visible:
            return
        step = self._step
        label, guess = predictable(step.state)[step.predict], self._answers.get(id(step))
        if self.is_open:
            entry = tag("input", type="number", step="any", required=True)
            skip = {
                "type": "button",
                "data_action": "skip",
                "aria_keyshortcuts": "ArrowRight PageDown",
            }
            question = tag("label", "", "Predict ", typeset(str(label)), ": ", entry)
            buttons = tag("button", "next", "Run"), tag("button", "", "Skip", **skip)
            self.html = tag("form", "chips guess", question, *buttons, data_action="predict")
        elif guess is None or state.setup.key != step.state.setup.key:
            self.html = ""  # a guess says nothing of another state
        else:
            said, found = (
                tag("strong", "", each) for each in (number(guess), _found(view, step.predict))
            )
            words = "You predicted ", said, " for ", typeset(label.label), ". The run gives ", found
            self.html = tag("p", "guess", *words, ".")


def _found(view: View | None, quantity: str) -> str:
    if view is None:
        return "…"
    reading = view.result.read(quantity, view.axis)
    if quantity in ("ratio", "exponent"):
        channel = view.channel
        estimate = channel.D_over_dmf if quantity == "ratio" else channel.exponent
        reading = reading._replace(estimate=estimate, converged=channel.converged)
    return written(reading)
