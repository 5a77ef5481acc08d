"""The web server: routes, and what all viewers share."""

import errno
import gc
import logging
import os
import secrets
import socket
import sys
import warnings
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any

import panel as pn
from bokeh.settings import settings as bokeh_settings
from panel.io.server import get_server
from tornado.web import RequestHandler

from memexp_engine import InputError
from memexp_engine.runs.live import Hub, Pool

from ..pages.data.page import DataPage
from ..pages.explore.page import ExplorePage
from ..pages.learn.lessons import read_lessons
from ..pages.learn.page import LearnPage
from ..pages.spread import SpreadPage
from ..pages.sweep.page import SweepPage
from ..resources import ASSETS
from ..widgets.visit import CONNECT_TIMEOUT, Visit, full_house

DEFAULT_PORT = 5006
_LOOPBACK = "127.0.0.1", "localhost", "::1"
_EVERYWHERE = "0.0.0.0", "::", ""


@dataclass(frozen=True)
class Settings:
    address: str
    hosts: Sequence[str]
    prefix: str
    most_viewers: int
    lessons: Path


class Health(RequestHandler):
    """Answers without opening a page, which would start a simulation."""

    def get(self) -> None:
        self.write("ok")


def create(port: int, settings: Settings) -> Any:
    hub = Hub(Pool(background=True))

    def opener(page: Callable[[Visit, Hub], Any]) -> Callable[[], Any]:
        def open_page() -> Any:
            if len(Visit.everyone) >= settings.most_viewers:
                return full_house(settings.most_viewers)
            return page(Visit(), hub).page

        return open_page

    pages: dict[str, Any] = {
        "/learn": partial(LearnPage, lessons=read_lessons(settings.lessons)),
        "/": ExplorePage,
        "/sweep": SweepPage,
        "/data": DataPage,
        "/spread": SpreadPage,
    }
    password = os.environ.get("MEMEXP_PASSWORD")
    return get_server(
        {route: opener(page) for route, page in pages.items()},
        port=port,
        address=settings.address,
        prefix=settings.prefix,
        websocket_origin=_host_names(settings),
        location=False,
        unused_session_lifetime_milliseconds=round(1000 * CONNECT_TIMEOUT),
        title="memexp",
        extra_patterns=[(r"/health", Health)],
        compress_response=settings.address not in _LOOPBACK,
        login_template=str(ASSETS / "login.html"),  # Panel's own asks another host for a logo
        basic_auth=password or None,
        cookie_secret=secrets.token_hex(32) if password else None,
    )


def _host_names(settings: Settings) -> list[str]:
    """The names under which the page may be opened. Never all of them."""
    names = ["localhost", "127.0.0.1", settings.address, *settings.hosts]
    if settings.address in _EVERYWHERE:
        names += [socket.gethostname().lower(), f"{socket.gethostname().lower()}.local"]
        with suppress(OSError):
            names += socket.gethostbyname_ex(socket.gethostname())[2]
    return [name for name in names if name and "::" not in name]


def serve(port: int | None, settings: Settings, *, show: bool) -> None:
    """Run until Ctrl-C."""
    pn.extension(respect_explicit_sizing=True)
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
    sys.setswitchinterval(0.001)

    server = _listen(port, settings)
    host = "localhost" if settings.address in (*_LOOPBACK, *_EVERYWHERE) else settings.address
    url = f"http://{host}:{server.port}{server.prefix}/"
    print(f"memexp is at {url} (Ctrl-C stops it)", flush=True)
    gc.freeze()  # or every full collection would walk all the libraries
    gc.set_threshold(20_000, 20, 20)
    server.start()
    if show:
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.io_loop.start()
    for visit in list(Visit.everyone):
        visit.end()


def _listen(port: int | None, settings: Settings) -> Any:
    candidate = DEFAULT_PORT if port is None else port
    while True:
        try:
            return create(candidate, settings)
        except OSError as error:
            if port is not None or error.errno != errno.EADDRINUSE:
                raise InputError(
                    f"Cannot listen on {settings.address}:{candidate}: {error.strerror}. "
                    "Choose another --port or --address."
                ) from None
            candidate += 1
