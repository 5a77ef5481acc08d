"""A student's answers, which the browser keeps over a reload, and their file to hand in."""

from collections.abc import Callable
from contextlib import suppress

import msgspec

from ...exports.tables import csv_of
from ...widgets.session import Session
from ...wording import as_number

_NAME = "answers"


class Place(msgspec.Struct, frozen=True):
    """A step. An answer does not carry over to a question that has been rewritten."""

    lesson: str
    step: int
    question: str
    asked: str


class Worksheet:
    def __init__(self, session: Session) -> None:
        self._session, self.answers = session, dict[Place, str]()
        with suppress(msgspec.DecodeError, UnicodeError):
            kept = session.kept.get(_NAME, "[]")
            self.answers = dict(msgspec.json.decode(kept, type=list[tuple[Place, str]]))

    def record(self, place: Place, answer: str) -> None:
        """Only the first answer counts, since the result is shown after it."""
        self.answers.setdefault(place, answer)
        self._session.keep(_NAME, msgspec.json.encode([*self.answers.items()]).decode())

    def file(self) -> Callable[[], bytes]:
        # As text, a negative number would be taken for a formula.
        rows = [
            msgspec.structs.asdict(place) | {"answer": as_number(answer)}
            for place, answer in self.answers.items()
        ]
        return lambda: csv_of(rows).encode("utf-8-sig", "replace")
