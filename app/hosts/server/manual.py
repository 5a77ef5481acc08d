"""The manual's Markdown as pages of this server, so that help needs no internet."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from tornado.web import HTTPError, RedirectHandler, RequestHandler, StaticFileHandler

from ...resources import MANUAL, STATIC, asset

_MARKDOWN = MarkdownIt("commonmark").enable("table").use(anchors_plugin, max_level=3)


@cache
def _pages() -> dict[str, Path]:
    return {path.relative_to(MANUAL).as_posix(): path for path in MANUAL.rglob("*.md")}


@cache
def page(name: str) -> str:
    """Its address ends in .md too, so the links between the files work as they are."""
    text = _pages()[name].read_text(encoding="utf-8")
    body = _MARKDOWN.render(text).replace("<pre>", '<pre tabindex="0">')
    return jinja2.Template(asset("manual.html"), autoescape=True).render(
        title=text.partition("\n")[0].strip("# "),
        body=body.replace("<table>", '<table tabindex="0">'),
        root="../" * (name.count("/") + 1),
        static=STATIC,
    )


class _Page(RequestHandler):
    def get(self, name: str) -> None:
        if name not in _pages():
            raise HTTPError(404)
        self.write(page(name))


def manual_routes(prefix: str) -> list[tuple[Any, ...]]:
    base = f"{re.escape(prefix)}/manual"
    return [
        (f"{base}/pictures/(.+)", StaticFileHandler, {"path": str(MANUAL / "pictures")}),
        (f"{base}/?", RedirectHandler, {"url": f"{prefix}/manual/index.md", "permanent": False}),
        (f"{base}/(.+)", _Page),
    ]
