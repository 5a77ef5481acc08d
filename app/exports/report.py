"""One HTML file with the figure, the numbers and the recipe. It needs no network and no script."""

from base64 import b64encode

from markupsafe import Markup

from memexp_engine import Result, Sweep
from memexp_engine.figures.html import joined, tag
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from .. import terminal
from ..headlines import headlines
from .figures import render
from .recipes import recipes

_STYLE = Markup("""
body { font: 15px/1.5 system-ui, sans-serif; margin: 2em auto; max-width: 60em; padding: 0 1em; }
img { max-width: 100%; }
pre { background: #f3f5f7; overflow-x: auto; padding: 1em; }
td, th { border-bottom: 1px solid #d5d9de; padding: 3px 1.5em 3px 0; text-align: left; }
.notice { background: #fbeed9; padding: 4px 10px; }
""")


def standalone(title: str, *body: object) -> str:
    viewport = tag("meta", name="viewport", content="width=device-width, initial-scale=1")
    head = tag("meta", charset="utf-8"), viewport, tag("title", "", title), tag("style", "", _STYLE)
    return f"<!doctype html>{tag('html', '', *head, tag('h1', '', title), *body, lang='en')}"


def embedded(svg: bytes, words: str) -> Markup:
    return tag("img", alt=words, src=f"data:image/svg+xml;base64,{b64encode(svg).decode()}")


def how_to_repeat(texts: dict[str, str]) -> Markup:
    return joined(
        [tag("h2", "", f"Repeat it: {name}"), tag("pre", "", text)] for name, text in texts.items()
    )


def subject_of(view: View | SweepView) -> Result | Sweep:
    return view.sweep if isinstance(view, SweepView) else view.result


def to_html(view: View | SweepView) -> str:
    subject = subject_of(view)
    if isinstance(view, SweepView):
        numbers = "\n".join([terminal.describe_sweep(view.sweep), *view.barriers()])
    else:
        numbers = terminal.describe_result(view.result)
    source = ", ".join(subject.files) or subject.model or subject.parameters.get("file")
    title = f"memexp: {source or 'a trajectory'}"
    method = "The method is the memory expansion of Ying et al., Phys. Rev. B 58, 2170 (1998)."
    return standalone(
        title,
        (tag("p", "", tag("strong", "", each)) for each in headlines(view)),
        embedded(render(view, "svg"), "Plots of the result"),
        tag("h2", "", "Numbers, ± one standard error"),
        tag("pre", "", numbers),
        how_to_repeat(recipes(subject)),
        tag("p", "", f"memexp {subject.version}. {method}"),
    )
