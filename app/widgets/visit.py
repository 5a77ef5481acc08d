"""One browser tab: the frame around every page, its address, and the pace of its updates."""

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import Any, ClassVar
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as mui
from panel.util import edit_readonly

from ..resources import ASSETS, asset
from .line import Line
from .parts import Group, Part, Readout
from .theme import PAGE, THEME

ROUTES = {"Explore": "./", "Learn": "learn", "Sweep": "sweep", "Spread": "spread", "Data": "data"}
FRAME_SECONDS, TICK_SECONDS = 0.19, 0.02
CONNECT_TIMEOUT = 90.0
"""A whole class may ask for the page at once."""
_DRAWING_SHARE = 0.6
"""The most of the server's thread that frames may take; the rest keeps the controls quick."""
_STYLES = "text", "controls", "layout"


def _markup(html: str, styles: Sequence[str] = _STYLES, **options: Any) -> Any:
    look = {"margin": 0, "sizing_mode": "stretch_width", **options}
    return pn.pane.HTML(html, stylesheets=[asset(f"styles/{each}.css") for each in styles], **look)


def full_house(viewers: int) -> Any:
    return _markup(
        f"<h1>This laboratory is full</h1>"
        f'<p role="alert">{viewers} people are using it, which is all '
        "that it can serve well. Please reload this page in a little while, or share a screen.</p>",
        margin=40,
    )


class Visit:
    """Created while a page is being opened."""

    everyone: ClassVar[set["Visit"]] = set()
    period: ClassVar[float] = FRAME_SECONDS
    """Between a viewer's frames. It grows with the class."""
    _frame_cost: ClassVar[float] = 0.005

    def __init__(self) -> None:
        self._document: Any = pn.state.curdoc
        arguments = pn.state.session_args.items()
        self.query = {name: values[-1].decode(errors="replace") for name, values in arguments}
        self._theme = self.query.pop("theme", None)
        self.on_arrival: Callable[[dict[str, str]], None] = lambda kept: None
        """Called once the browser is there, with what this tab was told to `keep` before."""
        self.awaited: Callable[[], bool] = lambda: False
        """Asked on every tick. True if it has changed a part that should not wait for a frame."""
        self._line = Line(self._greet, self._answer)
        self._address: Mapping[str, str] | None = None
        self._opened, self._due = time.monotonic(), 0.0
        self._connected = self._prefers_dark = False

    def page(self, name: str, main: Sequence[Any], sidebar: Sequence[Part] = ()) -> Any:
        """`main` may have Panel's objects between the parts."""
        links = "".join(
            f'<a href="{route}" {"aria-current=page" * (title == name)}>{title}</a>'
            for title, route in ROUTES.items()
        )
        if sidebar:  # on a phone it is closed, behind an icon that does not say what it holds
            opener = '<div class="chips"><button data-action="open">Settings</button></div>'
            main = [Readout(opener, self._open_sidebar, "narrow-only"), *main]
        navigation = f'<h1 class="unseen">{name}</h1><nav aria-label="Pages">{links}</nav>'
        self._page = mui.Page(
            title="memexp",
            meta_title=f"{name} · memexp",
            logo=str(ASSETS / "logo.svg"),
            favicon=str(ASSETS / "logo.svg"),
            site_url="./",
            header=[self._line.component, _markup(navigation, ["text"], margin=(0, 4))],
            main=self._hosted(main, "main"),
            sidebar=self._hosted(sidebar, "sidebar stack"),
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
        self._page.param.watch(self._theme_changed, "dark_theme")
        return self._page

    def _hosted(self, things: Sequence[Any], look: str) -> list[Any]:
        panes = []
        for are_parts, run in groupby(things, lambda each: isinstance(each, Part)):
            if are_parts:
                self._line.mirror.roots.append(root := Group(*run, look=look))
                panes.append(_markup(f'<page-parts root="{root.id}"></page-parts>'))
            else:
                panes += run
        return panes

    def tell_browser(self, errand: str, *details: Any) -> None:
        """Any thread may."""
        self._line.errands.append((errand, *details))

    def keep(self, name: str, text: str | None) -> None:
        """In the browser, for this page in this tab, over a reload or a restart. None forgets."""
        self.tell_browser("keep", name, text)

    def set_address(self, query: Mapping[str, str]) -> None:
        if query != self._address:
            self._address = query
            self._show_address()

    def _show_address(self) -> None:
        query = {**(self._address or {}), **({"theme": self._theme} if self._theme else {})}
        self.tell_browser("address", "?" * bool(query) + urlencode(query, safe=":,"))

    def _open_sidebar(self, action: str) -> None:
        self._page.sidebar_open = True

    def _greet(self, browser: dict[str, Any]) -> None:
        self._prefers_dark = bool(browser.get("dark"))
        if browser.get("narrow"):
            self._page.sidebar_open = False
        if self._theme is None:
            self._page.dark_theme = self._prefers_dark
        kept = browser.get("kept")
        texts = kept.items() if isinstance(kept, dict) else ()
        try:
            self.on_arrival({name: text for name, text in texts if isinstance(text, str)})
        finally:
            self._answer()

    def _theme_changed(self, event: Any) -> None:
        if event.new != self._prefers_dark or self._theme:
            self._theme = "dark" if event.new else "default"
            self._show_address()

    def animate(self, draw: Callable[[bool], bool], close: Callable[[], None]) -> None:
        """Call `draw` for each frame, and `close` once the tab has gone.

        `draw` is told whether the browser is ready for a frame, and says whether it drew one.
        """
        self._draw, self._close = draw, close
        Visit.everyone.add(self)
        self._document.on_session_destroyed(lambda context: self.end())

    def hurry(self) -> None:
        """The viewer has just acted, so their next frame goes ahead of the usual pace."""
        self._due = 0.0

    def _answer(self) -> None:
        if self._due == 0 and self in Visit.everyone:
            self._frame(time.monotonic(), ready=True)
        self._line.send()

    @classmethod
    def tick(cls) -> None:
        """One timer serves all viewers, the longest waiting first, and soon lets go."""
        started = time.monotonic()
        cls.period = max(FRAME_SECONDS, len(cls.everyone) * cls._frame_cost / _DRAWING_SHARE)
        for visit in sorted(cls.everyone, key=lambda each: each._due):
            if time.monotonic() > started + 2 * TICK_SECONDS:
                break
            visit._tick()

    def _tick(self) -> None:
        now, line, context = time.monotonic(), self._line, self._document.session_context
        session = context and context.session
        # The count falls at once; left alone, Bokeh would keep the session for minutes.
        if session and session.connection_count:
            self._connected = True
        elif self._connected or now > self._opened + CONNECT_TIMEOUT:
            self.end()
            if session:
                session.request_expiration()
            return
        drew = now > self._due + (0 if line.ready else 1) and self._frame(now, line.ready)
        if line.ready and (self.awaited() or drew or line.errands):
            line.send()
        if drew:
            Visit._frame_cost += 0.01 * (min(time.monotonic() - now, 0.05) - Visit._frame_cost)

    def _frame(self, now: float, ready: bool) -> bool:
        try:
            drew = self._draw(ready)
        except Exception:
            logging.getLogger("memexp").exception("A frame could not be drawn")
            self._due = now + 2
            return False
        if drew:
            self._due = now + Visit.period
        elif self._due or not ready:  # one who was promised a quick frame is asked on every tick
            self._due = now + ready * Visit.period / 4
        return drew

    def end(self) -> None:
        if self in Visit.everyone:
            Visit.everyone.remove(self)
            self._close()
