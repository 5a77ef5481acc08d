"""The page and all that it loads, for a browser that has no server to ask."""

from functools import cache
from typing import Any

from bokeh.settings import settings

from ...pages.explore.page import explore
from ...resources import ASSETS, STATIC
from ..frame import page_html
from ..routes import Route


@cache
def page_files() -> dict[str, Any]:
    """`files` holds texts by the address that the page has for them."""
    own = (path for kind in ("css", "js", "svg") for path in ASSETS.rglob(f"*.{kind}"))
    paths = {f"{STATIC}/{path.relative_to(ASSETS).as_posix()}": path for path in own}
    for name in "js/bokeh.min.js", "js/bokeh-api.min.js":
        paths[f"static/{name}"] = settings.bokehjs_path() / name
    files = {address: path.read_text(encoding="utf-8") for address, path in paths.items()}
    html = page_html(Route("Explore", "", "index.md", explore), [], "notebook")
    sheet = f'<link rel="stylesheet" href="{STATIC}/styles/notebook.css">'
    return {"html": html.replace("</head>", f"{sheet}</head>"), "files": files}
