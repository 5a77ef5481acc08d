"""The HTML around a page's parts: its header, its styles and its scripts."""

from collections.abc import Sequence
from typing import Any

import jinja2
from bokeh.core import templates

from ..resources import STATIC, asset
from .routes import Route

FRAME = jinja2.Template(asset("page.html"))


def filling(route: Route, menu: Sequence[Route], host: str) -> dict[str, Any]:
    """What `FRAME` asks for. `assets/scripts/HOST.js` must call `connect` of `page.js`."""
    return {"route": route, "menu": menu, "static": STATIC, "host": host}


def page_html(route: Route, menu: Sequence[Route], host: str) -> str:
    """The whole document, without Panel. It seeks Bokeh's scripts in `static/js`."""
    return FRAME.render(
        filling(route, menu, host),
        base=templates.FILE,
        macros=templates.MACROS,
        bokeh_js='<script src="static/js/bokeh.min.js"></script>',
        plot_script="",
    )
