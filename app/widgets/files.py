"""Buttons that take a file from the viewer, and that hand one over."""

import base64
from collections.abc import Callable

import msgspec
from markupsafe import Markup

from memexp_engine.figures.html import tag

from .controls import Button, Control
from .messages import Download
from .session import Session
from .worker import Worker

LARGEST_UPLOAD_MB = 250
_TOO_LARGE = (
    f"That file was not taken. The page takes up to {LARGEST_UPLOAD_MB} MB: pack it with gzip, "
    "or use the command line."
)


class Heading(msgspec.Struct, frozen=True):
    """What the browser says of a file before it sends the content."""

    name: str
    size: int
    key: str = ""  # under which the browser keeps it, if it was asked to
    first: bool = True  # of those that were chosen together
    last: bool = True


class Upload(Control):
    """The browser sends a file's heading and then its chunks, unless it is too large.

    With `kept`, several files may be chosen, and the browser keeps them for a `Resend`.
    """

    def __init__(
        self,
        label: str,
        received: Callable[[Heading, bytes], object],
        refused: Callable[[str], object],
        *,
        progress: Callable[[Heading, float], object] = lambda heading, share: None,
        kept: bool = False,
        accept: str | None = None,
        look: str = "",
    ) -> None:
        super().__init__(label, received, look)
        self._refused, self._progress, self._kept, self._accept = refused, progress, kept, accept
        self._file: tuple[Heading, bytearray] | None = None

    def markup(self) -> Markup:
        limits = {"accept": self._accept, "data_most": LARGEST_UPLOAD_MB * 2**20}
        chooser = tag("input", "unseen", type="file", multiple=self._kept, **limits)
        return tag("label", "button", chooser, self.label)

    def hear(self, action: str) -> None:
        verb, _, rest = action.partition(" ")
        if verb == "begin":
            self._file = msgspec.json.decode(rest, type=Heading), bytearray()
        elif verb == "chunk" and self._file:
            self._file[1].extend(base64.b64decode(rest))
        if verb == "refuse" or (self._file and len(self._file[1]) > LARGEST_UPLOAD_MB * 2**20):
            self._file = None
            self._refused(rest if verb == "refuse" and rest else _TOO_LARGE)
        elif self._file and verb == "end":
            (heading, content), self._file = self._file, None
            self._changed(heading, bytes(content))
        elif self._file:
            self._progress(self._file[0], len(self._file[1]) / max(self._file[0].size, 1))


def download(
    session: Session, label: str, name: str, content: Callable[[], Callable[[], bytes]]
) -> Button:
    """`content` picks what is on the screen. What it returns makes the file, in the background."""
    worker = Worker(session)

    def press() -> None:
        make = content()
        worker.ask(lambda _: make(), lambda made: session.command(Download(name, made)), dims=False)

    return Button(label, press)
