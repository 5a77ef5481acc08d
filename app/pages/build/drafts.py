"""What was in the Build page's editor, which the browser keeps so that no text is lost."""

from contextlib import suppress

import msgspec

from memexp_engine.models.lattice_files import examples

from ...widgets.session import Session

_NAME, _MOST = "drafts", 20


class Draft(msgspec.Struct, frozen=True):
    text: str
    link: dict[str, str]  # of the last good model, with the sliders' values


class Drafts:
    """The `present` one, and the `earlier` ones that an example, a file or a link has replaced."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.earlier: list[Draft] = []
        with suppress(msgspec.DecodeError):
            self.earlier = msgspec.json.decode(session.kept.get(_NAME, "[]"), type=list[Draft])
        self.present = self.earlier.pop() if self.earlier else None

    def keep(self, draft: Draft) -> None:
        if draft != self.present:
            self.present = draft
            self._session.keep(_NAME, msgspec.json.encode([*self.earlier, draft]).decode())

    def set_aside(self) -> None:
        """Before the text is replaced. An example that is unchanged can be had from the menu."""
        draft, self.present = self.present, None
        if draft and draft.text.strip() and draft.text not in examples().values():
            self.earlier = [*(each for each in self.earlier if each != draft), draft][-_MOST:]

    def take_back(self) -> Draft:
        """The last earlier one. The present one goes to the far end, so all come round in turn."""
        draft, count = self.earlier.pop(), len(self.earlier)
        self.set_aside()
        self.earlier = self.earlier[count:] + self.earlier[:count]
        return draft
