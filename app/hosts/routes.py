"""The pages that a host can offer, in the order of the menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from memexp_engine.runs.live import Hub, LiveGallery

from ..pages.build.page import BuildPage
from ..pages.data.page import DataPage
from ..pages.explore.page import explore
from ..pages.learn.lessons import course
from ..pages.learn.page import learn
from ..pages.spread import SpreadPage
from ..pages.sweep.page import SweepPage
from ..resources import galleries
from ..widgets.session import Session


class Route(NamedTuple):
    title: str
    path: str  # from the home page
    help: str  # its page of the manual
    page: Callable[[Session], object]
    sidebar: bool = True


def routes(hub: Hub, lessons: Path, *, built_in: bool = True) -> list[Route]:
    """`lessons` is a folder, whose lessons precede any `built_in` ones.

    Raises InputError for a mistake in a lesson or a gallery there.
    """
    shelf = {name: LiveGallery(path, hub) for name, path in galleries(lessons).items()}
    learning = partial(learn, lessons=course(lessons, built_in=built_in), galleries=shelf)
    return [
        Route("Explore", "", "index.md", explore),
        Route("Learn", "learn", "teaching.md", learning, sidebar=False),
        Route("Sweep", "sweep", "sweeps.md", SweepPage),
        Route("Spread", "spread", "spreading.md", SpreadPage),
        Route("Data", "data", "data.md", DataPage),
        Route("Build", "build", "lattices.md", BuildPage),
    ]
