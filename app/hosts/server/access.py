"""Under which names the server answers, and the routes that lead to its pages."""

import os
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from bokeh.server.util import match_host
from tornado.routing import Matcher
from tornado.web import RedirectHandler, RequestHandler

from memexp_engine import InputError

LOOPBACK = "127.0.0.1", "localhost", "::1"
EVERYWHERE = "0.0.0.0", "::", ""
_NAME = re.compile(r"(?:https?://)?([\w.*-]+|\[[\da-f:.]+\])(:\d{1,5})?(?::\*)?(?:/.*)?")


def allowed_hosts(address: str, given: Sequence[str]) -> list[str]:
    """Patterns of name:port. A name without a port stands for all ports."""
    listed = [*filter(None, os.environ.get("BOKEH_ALLOW_WS_ORIGIN", "").split(","))]
    names = [*LOOPBACK, *filter(None, [address]), *given, *listed]
    if address in EVERYWHERE and not listed:
        names += [socket.gethostname(), f"{socket.gethostname()}.local"]
        with suppress(OSError):
            names += socket.gethostbyname_ex(socket.gethostname())[2]
    patterns = []
    for name in names:
        text = f"[{name}]" if name.count(":") > 1 and not {"/", "["} & set(name) else name
        if not (found := _NAME.fullmatch(text.strip().lower())):
            raise InputError(f"{name!r} is no host name. Give one such as physics.example.org.")
        patterns.append(found[1] + (found[2] or ":*"))
    return patterns


class _UnknownHost(Matcher):
    """A request for a name, or from a page at a name, that is not allowed.

    Tornado 6.6 lets any Origin pass that equals the Host, so Bokeh's own list cannot do this.
    """

    def __init__(self, patterns: Sequence[str]) -> None:
        self._patterns = patterns

    def match(self, request: Any) -> dict[str, Any] | None:
        try:
            own = request.connection.stream.socket.getsockname()[0]  # the address that was dialled
        except (AttributeError, OSError):  # the caller has hung up, and needs no page
            return {"path_args": [request.host_name.encode()]}
        patterns = [*self._patterns, f"[{own}]:*" if ":" in own else f"{own}:*"]
        host, origin = request.host_name, request.headers.get("Origin")
        # A proxy may leave the port out of the Host.
        if not any(match_host(f"{host}:0", re.sub(r":\d+$", ":*", each)) for each in patterns):
            return {"path_args": [host.encode()]}
        if origin is None:
            return None
        scheme, _, page = origin.lower().partition("://")
        page += "" if re.search(r":\d+$", page) else ":443" if scheme == "https" else ":80"
        known = any(match_host(page, each) for each in patterns)
        return None if known else {"path_args": [origin.encode()]}


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        name = self.path_args[0]
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"memexp does not answer under {name}. Start it with --allow-host {name}\n")


class _Health(RequestHandler):
    """Answers without opening a page, which would start a simulation."""

    def get(self) -> None:
        self.write("ok")


class _ForgetfulLogin(Matcher):
    """After a wrong password, Panel forgets which page was asked for, and the prefix with it."""

    def __init__(self, path: str) -> None:
        self._path = path

    def match(self, request: Any) -> dict[str, Any] | None:
        forgetful = request.method == "GET" and "next" not in request.arguments
        return {} if forgetful and request.path == self._path else None


class _Reminder(RequestHandler):
    def get(self) -> None:
        wanted = self.get_cookie("next_url") or self.request.path.removesuffix("login")
        self.redirect(
            "login?" + urlencode({"next": wanted, "error": self.get_argument("error", "")})
        )


def first_routes(prefix: str, hosts: Sequence[str], pages: Sequence[str]) -> list[tuple[Any, ...]]:
    """To be tried before Panel's. Links are relative, so each page has only one address."""
    base, others = re.escape(prefix), "|".join(filter(None, (page[1:] for page in pages)))
    routes: list[tuple[Any, ...]] = [
        (f"(?:{base})?/health", _Health),
        (_UnknownHost(hosts), _Refusal),
        (_ForgetfulLogin(f"{prefix}/login"), _Reminder),
        (f"{base}/({others})/", RedirectHandler, {"url": prefix + "/{0}", "permanent": False}),
    ]
    home = f"(?:{base}|/)", RedirectHandler, {"url": f"{prefix}/", "permanent": False}
    return [*routes, home] if prefix else routes
