"""What the command line needs beyond the public API: work that reports its progress."""

from .conformance import violations
from .galleries.document import read_gallery
from .galleries.recompute import recompute
from .own_models import input_files
from .planning.pilot import plan_run
from .simulate import Simulation
from .sweeps.batch import Batch
from .warm import sharing_the_first_compilation, warming

__all__ = [
    "Batch",
    "Simulation",
    "input_files",
    "plan_run",
    "read_gallery",
    "recompute",
    "sharing_the_first_compilation",
    "violations",
    "warming",
]
