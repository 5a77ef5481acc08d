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
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any

import panel as pn
from bokeh.settings import settings as bokeh_settings
from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback

from memexp_engine import InputError
from memexp_engine.runs.live import Hub, LiveGallery, Pool, read_gallery

from ...compat import route_first
from ...pages.build.page import BuildPage
from ...pages.data.page import DataPage
from ...pages.explore.page import ExplorePage
from ...pages.learn.lessons import read_lessons
from ...pages.learn.page import learn
from ...pages.spread import SpreadPage
from ...pages.sweep.page import SweepPage
from ...plots.sweep import load_holoviews
from ...resources import ASSETS, STATIC, galleries
from ...widgets.visit import CONNECT_TIMEOUT, TICK_SECONDS, Visit, full_house
from .access import EVERYWHERE, LOOPBACK, allowed_hosts, first_routes
from .manual import manual_routes

DEFAULT_PORT = 5006


@dataclass(frozen=True)
class Settings:
    address: str
    hosts: Sequence[str]
    prefix: str
    most_viewers: int
    lessons: Path


def create(port: int, settings: Settings) -> Any:
    hub = Hub(Pool(background=True))

    def opener(page: Callable[[Visit, Hub], Any]) -> Callable[[], Any]:
        def open_page() -> Any:
            if len(Visit.everyone) >= settings.most_viewers:
                return full_house(settings.most_viewers)
            return page(Visit(), hub).page

        return open_page

    files = galleries(settings.lessons)
    shelf = {name: LiveGallery(read_gallery(path), hub.pool) for name, path in files.items()}
    pages: dict[str, Any] = {
        "/learn": partial(learn, lessons=read_lessons(settings.lessons), galleries=shelf),
        "/": ExplorePage,
        "/sweep": SweepPage,
        "/data": DataPage,
        "/build": BuildPage,
        "/spread": SpreadPage,
    }
    password = os.environ.get("MEMEXP_PASSWORD")
    hosts = allowed_hosts(settings.address, settings.hosts)
    server = get_server(
        {route: opener(page) for route, page in pages.items()},
        port=port,
        address=settings.address,
        prefix=settings.prefix,
        location=False,
        static_dirs={STATIC: str(ASSETS)},
        unused_session_lifetime_milliseconds=round(1000 * CONNECT_TIMEOUT),
        title="memexp",
        compress_response=settings.address not in LOOPBACK,
        login_template=str(ASSETS / "login.html"),  # Panel's own asks another host for a logo
        basic_auth=password or None,
        cookie_secret=secrets.token_hex(32) if password else None,
    )
    route_first(
        server, first_routes(server.prefix, hosts, list(pages)) + manual_routes(server.prefix)
    )
    bokeh_settings.allowed_ws_origin.set_value(["*"])  # those routes have refused all strangers
    return server


def serve(port: int | None, settings: Settings, *, show: bool) -> None:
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

    server = _listen(port, settings)
    host = "localhost" if settings.address in (*LOOPBACK, *EVERYWHERE) else settings.address
    url = f"http://{host}:{server.port}{server.prefix}/"
    print(f"memexp is at {url} (Ctrl-C stops it)", flush=True)
    gc.freeze()  # or every full collection would walk all the libraries
    gc.set_threshold(20_000, 20, 20)
    server.start()
    PeriodicCallback(Visit.tick, 1000 * TICK_SECONDS).start()
    # Once the first page is up, so that the first sweep need not wait for it.
    server.io_loop.call_later(15, Thread(target=load_holoviews, daemon=True).start)
    if show:
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    try:
        server.io_loop.start()
    finally:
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
