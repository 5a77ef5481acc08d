"""Starts the web server, with what all viewers share."""

import errno
import gc
import logging
import mimetypes
import os
import secrets
import sys
import warnings
import webbrowser
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Thread
from typing import Any

import panel as pn
from bokeh.settings import settings as bokeh_settings
from panel.io.resources import DIST_DIR, LOCAL_DIST
from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback

from memexp_engine import InputError
from memexp_engine.figures.html import tag
from memexp_engine.runs.live import Hub

from ...compat import route_first
from ...plots.sweep import load_holoviews
from ...resources import ASSETS, STATIC
from ..frame import FRAME, filling
from ..routes import Route, routes
from ..sessions import TICK_SECONDS, Sessions
from .access import EVERYWHERE, LOOPBACK, allowed_hosts, first_routes
from .connection import CONNECT_TIMEOUT, BokehConnection
from .manual import manual_routes

DEFAULT_PORT = 5006
_ACE = next(DIST_DIR.glob("bundled/aceplot/*/src-min-noconflict")).relative_to(DIST_DIR)


@dataclass(frozen=True)
class ServerOptions:
    address: str
    hosts: Sequence[str]
    prefix: str
    most_viewers: int
    lessons: Path
    built_in_lessons: bool = True


def _open(route: Route, menu: Sequence[Route], sessions: Sessions, most_viewers: int) -> Any:
    if len(sessions) >= most_viewers:
        advice = (
            f"{most_viewers} people are using it, which is all that it can serve well. "
            "Please reload this page in a little while, or share a screen."
        )
        words = tag("h1", "", "This laboratory is full") + tag("p", "", advice, role="alert")
        return pn.pane.HTML(str(words), margin=40)
    connection, arguments = BokehConnection(pn.state.curdoc), pn.state.session_args.items()
    query = {name: values[-1].decode(errors="replace") for name, values in arguments}
    connection.listen(sessions.open(route.page, query, connection).receive)

    frame = pn.Template(FRAME)
    frame.add_panel("connection", pn.pane.Bokeh(connection.model))
    own = {"app_favicon": "", "apple_icon": ""}
    own["ace"] = LOCAL_DIST + _ACE.as_posix()  # the editor, which Panel ships
    for each in (filling(route, menu, "server") | own).items():
        frame.add_variable(*each)
    return frame


def create(port: int, settings: ServerOptions, sessions: Sessions) -> Any:
    menu = routes(sessions.hub, settings.lessons, built_in=settings.built_in_lessons)

    def opener(route: Route) -> Callable[[], Any]:
        return lambda: _open(route, menu, sessions, settings.most_viewers)

    pages: dict[str, Any] = {f"/{route.path}": opener(route) for route in menu}
    password = os.environ.get("MEMEXP_PASSWORD")
    hosts = allowed_hosts(settings.address, settings.hosts)
    server = get_server(
        pages,
        port=port,
        address=settings.address,
        prefix=settings.prefix,
        location=False,
        static_dirs={STATIC: str(ASSETS)},
        unused_session_lifetime_milliseconds=round(1000 * CONNECT_TIMEOUT),
        title="memexp",
        compress_response=settings.address not in LOOPBACK,
        login_template=str(ASSETS / "login.html"),  # Panel's own ask another host for a logo
        logout_template=str(ASSETS / "logout.html"),
        basic_auth=password or None,
        cookie_secret=secrets.token_hex(32) if password else None,
    )
    route_first(
        server, first_routes(server.prefix, hosts, list(pages)) + manual_routes(server.prefix)
    )
    bokeh_settings.allowed_ws_origin.set_value(["*"])  # those routes have refused all strangers
    return server


def serve(port: int | None, settings: ServerOptions, *, show: bool) -> None:
    """Run until Ctrl-C, or another signal to end."""
    pn.extension(respect_explicit_sizing=True)
    mimetypes.add_type("text/javascript", ".js")  # Windows may say otherwise, and no module runs
    bokeh_settings.perform_document_validation = False
    # Both complain whenever a tab closes in the middle of a frame.
    logging.getLogger("bokeh.server.views.ws").addFilter(
        lambda record: "connection was closed" not in record.getMessage()
    )
    logging.getLogger("asyncio").addFilter(
        lambda record: "WebSocketClosedError" not in record.getMessage()
    )
    warnings.filterwarnings("ignore", "reference already known")  # a browser's echo of a model
    # A worker needs the GIL briefly between kernels, and should not wait 5 ms for it each time.
    sys.setswitchinterval(0.0005)

    server = _listen(port, settings, sessions := Sessions(Hub()))
    host = "localhost" if settings.address in (*LOOPBACK, *EVERYWHERE) else settings.address
    url = f"http://{host}:{server.port}{server.prefix}/"
    print(f"memexp is at {url} (Ctrl-C stops it)", flush=True)
    gc.freeze()  # or every full collection would walk all the libraries
    server.start()
    PeriodicCallback(sessions.tick, 1000 * TICK_SECONDS).start()
    # Once the first page is up, so that the first sweep need not wait for it.
    server.io_loop.call_later(15, Thread(target=load_holoviews, daemon=True).start)
    if show:
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    try:
        server.io_loop.start()
    finally:
        sessions.end()


def _listen(port: int | None, settings: ServerOptions, sessions: Sessions) -> Any:
    candidate = DEFAULT_PORT if port is None else port
    while True:
        try:
            return create(candidate, settings, sessions)
        except OSError as error:
            if port is not None or error.errno != errno.EADDRINUSE:
                raise InputError(
                    f"Cannot listen on {settings.address}:{candidate}: {error.strerror}. "
                    "Choose another --port or --address."
                ) from None
            candidate += 1
