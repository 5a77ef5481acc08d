"""A student's guess at a step's result, asked for before it runs and then shown beside it."""

from collections.abc import Callable

from markupsafe import Markup

from memexp_engine import Estimate, InputError
from memexp_engine.figures.html import joined, tag
from memexp_engine.figures.numbers import without_e, written
from memexp_engine.parameters import parse_number
from memexp_engine.typed import plain

from ...markup import chips, mistakes, typeset
from ...widgets.parts import Readout
from ...wording import number
from .steps import LessonStep
from .worksheet import Place, Worksheet

_SKIP = tag(
    "button", "", "Skip", type="button", data_action="skip", aria_keyshortcuts="ArrowRight PageDown"
)


class Prediction(Readout):
    """A number or a multiple choice. `given` is called once the student has answered or skipped."""

    def __init__(self, worksheet: Worksheet, given: Callable[[], None]) -> None:
        super().__init__(look="lesson")
        self._worksheet, self._given = worksheet, given
        self._skipped: set[Place] = set()  # a reload asks these again

    def turn_to(self, lesson: str, number: int, step: LessonStep) -> None:
        asked = str(step.asked or " | ".join(each.text for each in step.choices))
        self._place = Place(lesson, number, step.question, asked)
        self._step, self.visible, self._refusal = step, bool(asked), Markup()
        self.compare(None)

    @property
    def is_open(self) -> bool:
        return self.visible and self._place not in {*self._worksheet.answers, *self._skipped}

    def hear(self, action: str) -> None:
        if not self.is_open:
            return
        (verb, _, text), choices = action.partition(" "), self._step.choices
        if verb == "skip":
            self._skipped.add(self._place)
        try:
            if choices:
                answer = choices[parse_number(verb, text, (0, len(choices) - 1), whole=True)].text
            else:
                unit = self._step.asked.unit if self._step.asked else ""
                answer = number(parse_number(verb, plain(text, unit), (-1e300, 1e300)))
            self._worksheet.record(self._place, answer)
        except InputError:
            self._refusal = mistakes(["Type one number, such as 0.25, 1/4 or 2.5e-3."])
        self.compare(None)
        self._given()

    def compare(
        self, found: Estimate | None, converged: bool = True, *, comparable: bool = True
    ) -> None:
        """With what the run has `found` so far. A number says nothing of another state."""
        asked, answer = self._step.asked, self._worksheet.answers.get(self._place)
        if not asked:
            self.html = self._choices() if self.is_open else self._verdict(answer)
        elif self.is_open:
            # Of type number, it would drop what it does not know, and take 0,5 for 5.
            entry = tag("input", autocomplete="off", required=True)
            question = tag("label", "", "Predict ", typeset(str(asked)), ": ", entry)
            buttons = tag("button", "next", "Run"), _SKIP
            form = tag("form", "chips guess", question, *buttons, data_action="predict")
            self.html = form + self._refusal
        elif answer is None or not comparable:
            self.html = ""
        else:
            after = f" {asked.unit}".rstrip() + " (provisional)" * (not converged)
            result = written(found) + after if found else "…"
            said, gives = (tag("strong", "", each) for each in (without_e(answer), result))
            words = "You predicted ", said, " for ", typeset(asked.label), ". The run gives ", gives
            self.html = tag("p", "guess", *words, ".")

    def _choices(self) -> Markup:
        buttons = (
            tag("button", "", each.html, data_action=f"choose {at}")
            for at, each in enumerate(self._step.choices)
        )
        content = chips(buttons, look="choices"), chips(_SKIP)
        return tag("div", "guess", *content, role="group", aria_label="Choose an answer")

    def _verdict(self, answer: str | None) -> Markup:
        choices, sentences = self._step.choices, []
        chosen = next((each for each in choices if each.text == answer), None)
        right = [tag("strong", "", each.html) for each in choices if each.right]
        if chosen:
            sentences.append(tag("div", "", "You chose: ", tag("strong", "", chosen.html)))
        if chosen and chosen.right:
            sentences.append(tag("div", "", "That is right."))
        elif right:
            sentences.append(tag("div", "", "The answer is: ", joined(right, " or ")))
        return tag("div", "guess", sentences, role="status") if sentences else Markup()
