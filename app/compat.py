"""Every use of a library's private names. Each has a test that fails when the library changes.

The browser's side of this is `assets/scripts/compat.js`.
"""

from collections.abc import Callable
from typing import Any


def on_upload_status(widget: Any, report: Callable[[str], None]) -> None:
    """Material's FileInput tells of neither an empty file nor a refused one in a public way."""
    assemble = widget._handle_msg

    def handle(message: dict[str, Any]) -> None:
        if message["status"] != "error":
            assemble(message)
        report(message["status"])

    widget._handle_msg = handle


def route_first(server: Any, routes: list[tuple[Any, ...]]) -> None:
    """Bokeh's server takes further routes only after its own, and only under its prefix."""
    server._tornado.add_handlers(".*", routes)
