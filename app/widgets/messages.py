"""The messages between a session and its browser. `assets/scripts/messages.js` has the same."""

from typing import Any

import msgspec

LONGEST = 2**23  # characters; Bokeh closes the connection on a message of 20 MiB


class _Message(msgspec.Struct, frozen=True, tag_field="kind", tag=str.lower):
    pass


class Kept(_Message, frozen=True):
    """One text that the browser has kept for this page. They all precede `Hello`."""

    name: str
    text: str


class Hello(_Message, frozen=True):
    fragment: str = ""  # of the address, which a browser does not send with its request


class Action(_Message, frozen=True):
    """What the viewer did in a part. Each is counted, and answered."""

    part: str
    text: str


class Wish(_Message, frozen=True):
    """What a part asks for by itself, such as more film. It needs no answer."""

    part: str
    text: str


class Drawn(_Message, frozen=True):
    number: int  # of the last update that is on the screen


FROM_BROWSER = msgspec.json.Decoder(Kept | Hello | Action | Wish | Drawn)


class Address(_Message, frozen=True):
    address: str


class Keep(_Message, frozen=True):
    name: str
    text: str | None  # None forgets it


class Download(_Message, frozen=True):
    name: str
    content: bytes


class Resend(_Message, frozen=True):
    """Asks for files that the browser has kept, as if the viewer chose them in that part."""

    part: str
    keys: list[str]


Command = Address | Keep | Download | Resend


class Update(_Message, frozen=True):
    number: int
    heard: int  # actions so far. The browser resets its controls once all its own are among them
    parts: dict[str, dict[str, Any]]  # the fields that have changed
    commands: list[Command]
