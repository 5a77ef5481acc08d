"""The site's HTML: a folder for each page, and the manual."""

import re
from collections.abc import Iterator, Sequence

import jinja2

from ...resources import MANUAL, STATIC, asset
from ..frame import FRAME, filling
from ..routes import Route
from ..server import manual

ELSEWHERE = {
    "sweep": "A sweep needs all of a computer's cores, and this site has one.",
    "data": "Reading data files needs libraries that do not run on this site.",
}
"""The pages that do not run, and why. Links to them lead to the reason and the remedy."""
_BASE = jinja2.Template(asset("site/base.html"), autoescape=True)
_TO_MARKDOWN = re.compile(r'(href="[^":#]+)\.md(?=["#])')


def pages(routes: Sequence[Route], static: str, size: int) -> Iterator[tuple[str, str]]:
    """Each file's name and text. `size` is the bytes that Python loads before it can start."""
    menu = [each for each in routes if each.path not in ELSEWHERE]
    for route in routes:
        reason = ELSEWHERE.get(route.path)
        values = filling(route._replace(sidebar=False) if reason else route, menu, "site")
        values |= {"static": static, "base": _BASE, "size": size, "reason": reason}
        values["ace"] = "static/ace"
        yield f"{route.path}/index.html".lstrip("/"), _with_html_links(FRAME.render(values))
    for path in MANUAL.rglob("*.md"):
        name = path.relative_to(MANUAL)
        text = manual.page(name.as_posix()).replace(STATIC, static)
        yield f"manual/{name.with_suffix('.html').as_posix()}", _with_html_links(text)


def _with_html_links(html: str) -> str:
    """A static host would not serve a name that ends in .md as a page."""
    return _TO_MARKDOWN.sub(r"\1.html", html)
