"""One browser tab: the frame around every page, its address, and the pace of its updates."""

import logging
import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as mui
import param
from panel.custom import JSComponent
from panel.util import edit_readonly

from ..resources import ASSETS, asset
from .components import Readout, column
from .theme import PAGE, THEME

ROUTES = {"Explore": "./", "Learn": "learn", "Sweep": "sweep", "Spread": "spread", "Data": "data"}
FRAME_SECONDS = 0.185
_TICK_MS = 30
_RECEIPT_TIMEOUT = 5.0
CONNECT_TIMEOUT = 90.0
"""A page takes about a second to build, and a whole class may ask for one at once."""
_DRAWING_SHARE = 0.6
"""The most of the server's thread that frames may take; the rest keeps the controls quick."""


class Browser(JSComponent):
    frame = param.Integer(0, doc="The last frame sent")
    drawn = param.Integer(-1, doc="The last frame that the browser has drawn")
    query = param.String(None, allow_None=True)
    prefers_dark = param.Boolean()
    narrow = param.Boolean(doc="Whether the sidebar would cover the page")
    _esm = "".join(asset(f"scripts/{name}.js") for name in ("compat", "browser", "equation"))


def full_house(viewers: int) -> Any:
    return Readout(
        f"<h1>This laboratory is full</h1>"
        f'<p role="alert">{viewers} people are using it, which is all '
        "that it can serve well. Please reload this page in a little while, or share a screen.</p>",
        margin=40,
    )


class Visit:
    """Created while a page is being opened."""

    everyone: ClassVar[set["Visit"]] = set()
    _frame_cost: ClassVar[float] = 0.02
    _last_arrival: ClassVar[float] = 0.0

    def __init__(self) -> None:
        self.document: Any = pn.state.curdoc
        arguments = pn.state.session_args.items()
        self.query = {name: values[-1].decode(errors="replace") for name, values in arguments}
        self._theme = self.query.pop("theme", None)
        self.browser = Browser(width=0, height=0, margin=0)
        self._address: Mapping[str, str] = {}
        self._opened, self._sent, self._due = time.monotonic(), math.inf, 0.0
        self._connected = False

    def page(self, name: str, main: Sequence[Any], sidebar: Sequence[Any] = ()) -> Any:
        links = "".join(
            f'<a href="{route}" {"aria-current=page" * (title == name)}>{title}</a>'
            for title, route in ROUTES.items()
        )
        if sidebar:  # on a phone it is closed, behind an icon that does not say what it holds
            opener = '<div class="chips"><button data-action="open">Settings</button></div>'
            main = [Readout(opener, self._open_sidebar, css_classes=["narrow-only"]), *main]
        self._page = mui.Page(
            title="memexp",
            meta_title=f"{name} · memexp",
            logo=str(ASSETS / "logo.svg"),
            favicon=str(ASSETS / "logo.svg"),
            site_url="./",
            header=[
                Readout(
                    f'<h1 class="unseen">{name}</h1><nav aria-label="Pages">{links}</nav>',
                    margin=(0, 4),
                ),
                self.browser,
            ],
            main=[column(*main, margin=(8, 10))],
            sidebar=[column(*sidebar, margin=(8, 2))] if sidebar else [],
            sidebar_width=300,
            sidebar_resizable=False,
            sidebar_open="Mobi" not in pn.state.headers.get("User-Agent", ""),
            busy_indicator=None,
            theme_config=THEME,
            sx=PAGE,
            dark_theme=self._theme == "dark",
        )
        with edit_readonly(self._page):
            # Unlinked from a flag that every viewer's every event flips, at a high cost.
            self._page.busy = False
        pn.state.onload(self._suit_device)
        self._page.param.watch(self._theme_changed, "dark_theme")
        return self._page

    def after_load(self, layout: Any) -> Any:
        """A place for `layout`, filled once the rest of the page is up.

        Every widget that appears lays out the whole page again, which is slow with plots on it.
        """
        place = column()
        pn.state.onload(lambda: place.append(layout))
        return place

    def set_address(self, query: Mapping[str, str]) -> None:
        self._address = query
        theme = {"theme": self._theme} if self._theme else {}
        self.browser.query = (
            "?" + urlencode({**query, **theme}, safe=":,") if query or theme else ""
        )

    def _open_sidebar(self, action: str) -> None:
        self._page.sidebar_open = True

    def _suit_device(self) -> None:
        Visit._last_arrival = time.monotonic()
        if self.browser.narrow:
            self._page.sidebar_open = False
        if self._theme is None:
            self._page.dark_theme = self.browser.prefers_dark

    def _theme_changed(self, event: Any) -> None:
        if event.new != self.browser.prefers_dark or self._theme:
            self._theme = "dark" if event.new else "default"
            self.set_address(self._address)

    def animate(self, draw: Callable[[bool], bool], close: Callable[[], None]) -> None:
        """Call `draw` for each frame, and `close` once the tab has gone.

        `draw` is told whether the browser is ready for a frame, and says whether it drew one.
        """
        self._draw, self._close = draw, close
        Visit.everyone.add(self)
        Visit._last_arrival = time.monotonic()
        # Panel's own timers flip a busy flag that is sent to every other viewer.
        self._timer = self.document.add_periodic_callback(self._tick, _TICK_MS)
        self.document.on_session_destroyed(lambda context: self.end())

    def hurry(self) -> None:
        """The viewer has just acted, so their next frame goes ahead of the usual pace."""
        self._due = 0.0

    def _tick(self) -> None:
        now, session = time.monotonic(), self.document.session_context.session
        # The count falls at once; left alone, Bokeh would keep the session for minutes.
        if session is not None and session.connection_count:
            self._connected = True
        elif self._connected or now > self._opened + CONNECT_TIMEOUT:
            self.document.remove_periodic_callback(self._timer)
            self.end()
            if session is not None:
                session.request_expiration()
            return
        browser = self.browser
        # One frame may be under way while the next is prepared, and no more.
        received = browser.drawn >= max(browser.frame - 1, 0) or now > self._sent + _RECEIPT_TIMEOUT
        ready = received and pn.state.loaded  # until then, Panel drops held changes
        if now < self._due or not (ready or now > self._due + 1):
            return
        try:
            with pn.io.hold(self.document):
                drew = self._draw(ready)
                if drew:
                    browser.frame += 1
        except Exception:
            logging.getLogger("memexp").exception("A frame could not be drawn")
            self._due = now + 2
            return
        if drew:
            self._sent = now
            Visit._frame_cost += 0.05 * (time.monotonic() - now - Visit._frame_cost)
            newcomers = now < Visit._last_arrival + 2  # who are let in first
            share = _DRAWING_SHARE / 4 if newcomers else _DRAWING_SHARE
            fair = len(Visit.everyone) * Visit._frame_cost / share
            self._due = now + max(FRAME_SECONDS, fair)
        elif not ready:
            self._due = now

    def end(self) -> None:
        if self in Visit.everyone:
            Visit.everyone.remove(self)
            self._close()
