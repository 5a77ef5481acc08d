"""One HTML file with the figure, the numbers and the recipe. It needs no network and no script."""

from base64 import b64encode
from html import escape

from memexp_engine import Result, Sweep
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from .. import terminal
from .figures import render
from .recipes import recipes

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; margin: 2em auto; max-width: 60em; padding: 0 1em; }
img { max-width: 100%; }
pre { background: #f3f5f7; overflow-x: auto; padding: 1em; }
"""


def subject_of(view: View | SweepView) -> Result | Sweep:
    return view.sweep if isinstance(view, SweepView) else view.result


def to_html(view: View | SweepView) -> str:
    subject = subject_of(view)
    if isinstance(view, SweepView):
        numbers = "\n".join([terminal.describe_sweep(view.sweep), *view.barriers()])
    else:
        numbers = terminal.describe_result(view.result)
    figure = b64encode(render(view, "svg")).decode()
    title = escape(f"memexp: {subject.model or subject.parameters.get('file', 'a trajectory')}")
    repeat = "".join(
        f"<h2>Repeat it: {name}</h2><pre>{escape(text)}</pre>"
        for name, text in recipes(subject).items()
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<style>{_STYLE}</style><h1>{title}</h1>"
        f'<img alt="Plots of the result" src="data:image/svg+xml;base64,{figure}">'
        f"<h2>Numbers, ± one standard error</h2><pre>{escape(numbers)}</pre>{repeat}"
        f"<p>memexp {escape(subject.version)}. The method is the memory expansion of Ying et al., "
        "Phys. Rev. B 58, 2170 (1998).</p></html>"
    )
