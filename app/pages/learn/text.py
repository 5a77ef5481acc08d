"""A lesson's Markdown as HTML that runs no script, with the images beside it written in."""

import html
import re
from base64 import b64encode
from itertools import count
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from memexp_engine import InputError
from memexp_engine.parameters import unknown

from .folder import Folder

LARGEST_IMAGE_MB, LARGEST_TEXT_MB = 2, 6
_IMAGES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp"}
_IMAGES[".svg"] = "svg+xml"  # in an <img>, a browser runs none of its scripts
_equations = count()


def _typeset(latex: str, options: dict) -> str:
    """The id makes the page draw an equation anew when another takes its place."""
    math = convert_to_element(latex, display="block" if options["display_mode"] else "inline")
    # The library's own writer unescapes everything, and so would let \text{<tags>} through.
    for element in math.iter():
        element.text = element.text and html.unescape(element.text)
        element.attrib = {
            name: html.unescape(value)
            for name, value in element.attrib.items()
            if name not in ("href", "style")
        }
    mathml = tostring(math, encoding="unicode")
    return f'<typeset-equation id="equation-{next(_equations)}">{mathml}</typeset-equation>'


MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .use(
        dollarmath_plugin,
        renderer=_typeset,
        label_normalizer=lambda label: "label-" + re.sub(r"\W+", "-", label),
    )
)


def _data_url(folder: Folder, name: str) -> str:
    if (suffix := Path(name).suffix.lower()) not in _IMAGES:
        raise InputError(f"{name}: {unknown('kind of image', suffix, _IMAGES)}")
    if (path := folder.file(name)).stat().st_size > LARGEST_IMAGE_MB * 2**20:
        raise InputError(f"The image {name} is over {LARGEST_IMAGE_MB} MB: scale it down.")
    return f"data:image/{_IMAGES[suffix]};base64,{b64encode(path.read_bytes()).decode()}"


def rendered(text: str, folder: Folder, *, inline: bool = False) -> Markup:
    tokens, size = (MARKDOWN.parseInline if inline else MARKDOWN.parse)(text), 0.0
    for image in (
        each for token in tokens for each in token.children or () if each.type == "image"
    ):
        source = urlsplit(str(image.attrs["src"]))
        if source.scheme not in ("http", "https", "data") and not source.netloc:
            try:
                image.attrs["src"] = url = _data_url(folder, unquote(source.path))
            except (
                InputError
            ) as error:  # it may be the manual's, or else the cause stands in for it
                image.children = [
                    *(image.children or ()),
                    Token("text", "", 0, content=f" ({error})"),
                ]
                continue
            if (size := size + 0.75 * len(url)) > LARGEST_TEXT_MB * 2**20:
                raise InputError(f"Its images are over {LARGEST_TEXT_MB} MB together: split it.")
    return Markup(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))  # noqa: S704
