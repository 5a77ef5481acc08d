"""Every use of a library's private names. Each has a test that fails when the library changes.

The browser's side of this is `assets/scripts/compat.js`.
"""

from typing import Any


def route_first(server: Any, routes: list[tuple[Any, ...]]) -> None:
    """Bokeh's server takes further routes only after its own, and only under its prefix."""
    server._tornado.add_handlers(".*", routes)
