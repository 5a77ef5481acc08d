"""What the pages need beyond the public API: what to run, and that work while it is watched."""

from ..own_models import input_files
from ..setup import RUN_OPTIONS, Goal, Setup
from ..sweeps.plan import Plan
from .film import Film, Reel
from .gallery import LiveGallery
from .hub import Hub
from .spreading import LiveSpreading
from .subscription import Subscription
from .sweep import LiveSweep

__all__ = [
    "RUN_OPTIONS",
    "Film",
    "Goal",
    "Hub",
    "LiveGallery",
    "LiveSpreading",
    "LiveSweep",
    "Plan",
    "Reel",
    "Setup",
    "Subscription",
    "input_files",
]
