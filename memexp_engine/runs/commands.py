"""What the command line needs beyond the public API: work that reports its progress."""

from .conformance import breaches
from .galleries.document import read_gallery
from .galleries.recompute import recompute
from .own_models import input_files
from .simulate import Simulation
from .sweeps.batch import Batch
from .warm import warming

__all__ = ["Batch", "Simulation", "breaches", "input_files", "read_gallery", "recompute", "warming"]
