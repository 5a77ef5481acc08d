"""The web server: routes, and what all viewers share."""

import errno
import gc
import logging
import os
import sys
import webbrowser
from collections.abc import Callable
from threading import Thread
from typing import Any

import panel as pn
from bokeh.settings import settings
from panel.io.server import get_server
from tornado.web import RequestHandler

from memexp_engine import InputError
from memexp_engine.runs.hub import Hub
from memexp_engine.runs.pool import Pool

from .pages.explore import ExplorePage
from .pages.shell import Visit

DEFAULT_PORT = 5006
_LOOPBACK = "127.0.0.1", "localhost", "::1"


class Health(RequestHandler):
    """Answers without opening a page, which would start a simulation."""

    def get(self) -> None:
        self.write("ok")


def create(port: int, address: str) -> Any:
    hub = Hub(Pool(background=True))
    pn.extension(respect_explicit_sizing=True)
    settings.perform_document_validation = False
    # Panel logs a traceback whenever a tab closes in the middle of a frame.
    logging.getLogger("asyncio").addFilter(
        lambda record: "WebSocketClosedError" not in record.getMessage()
    )

    def opener(kind: Any) -> Callable[[], Any]:
        return lambda: kind(Visit(), hub).page

    return get_server(
        {"/": opener(ExplorePage)},
        port=port,
        address=address,
        websocket_origin=_origins(address),
        location=False,
        title="memexp",
        extra_patterns=[(r"/health", Health)],
        compress_response=address not in _LOOPBACK,
    )


def _origins(address: str) -> list[str]:
    """The host names under which the page may be opened. Never all of them."""
    named = os.environ.get("BOKEH_ALLOW_WS_ORIGIN", "").split(",")
    return [
        host for host in (*named, "localhost", "127.0.0.1", address) if host and ":" not in host
    ]


def serve(port: int | None, address: str, *, show: bool) -> None:
    """Run until Ctrl-C."""
    server = _listen(port, address)
    host = "localhost" if address in (*_LOOPBACK, "0.0.0.0", "::", "") else address
    url = f"http://{host}:{server.port}/"
    print(f"memexp is at {url} (Ctrl-C stops it)", flush=True)
    # A worker needs the GIL briefly between kernels, and should not wait 5 ms for it each time.
    sys.setswitchinterval(0.001)
    gc.freeze()  # or every full collection would walk all the libraries
    server.start()
    if show:
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.io_loop.start()


def _listen(port: int | None, address: str) -> Any:
    candidate = DEFAULT_PORT if port is None else port
    while True:
        try:
            return create(candidate, address)
        except OSError as error:
            if port is None and error.errno == errno.EADDRINUSE:
                candidate += 1
                continue
            raise InputError(
                f"Cannot listen on {address}:{candidate}: {error.strerror}. "
                "Choose another --port or --address."
            ) from None
