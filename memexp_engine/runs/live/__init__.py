"""What the pages need beyond the public API: what to run, and that work while it is watched."""

from ..own_models import input_files, opened
from ..planning.forecast import Forecast, Shift
from ..planning.pilot import Pilot
from ..setup import RUN_OPTIONS, Goal, Setup
from ..sweeps.plan import Plan, sweepable
from .film import Film, Reel
from .gallery import LiveGallery
from .hub import Hub
from .spreading import LiveSpreading
from .subscription import Subscription
from .supervisor import Supervisor
from .sweep import MOST_LIVE_PARTICLES, LiveSweep

__all__ = [
    "MOST_LIVE_PARTICLES",
    "RUN_OPTIONS",
    "Film",
    "Forecast",
    "Goal",
    "Hub",
    "LiveGallery",
    "LiveSpreading",
    "LiveSweep",
    "Pilot",
    "Plan",
    "Reel",
    "Setup",
    "Shift",
    "Subscription",
    "Supervisor",
    "input_files",
    "opened",
    "sweepable",
]
