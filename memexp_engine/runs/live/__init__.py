"""All that a face needs to set work going and watch it, beyond the public API."""
# ruff: noqa: F401

from ...analysis.assembly import Analysis
from ...models.lattice.band import START
from ...models.lattice.files.cif import file_for
from ...models.lattice.files.document import LARGEST_FILE, Mistake
from ...models.lattice.files.model import examples
from ...results.channel import Identity
from ...results.storage import check_writable, inert, write
from ..bands import lattice_models
from ..conformance import breaches
from ..galleries.crews import Tasks, Threads
from ..galleries.document import Gallery, Plate, read_gallery
from ..galleries.outcome import Comparison, Outcome
from ..galleries.stock import Stock
from ..galleries.study import Study
from ..own_models import decoded, model_of
from ..pool import Pool
from ..run import Run
from ..saved import from_json
from ..setup import FINEST, PRECISION, SECONDS, SEED, TAU0, Goal, Setup, parse_threads
from ..simulate import complete, final_result, prepare
from ..spreading import parse_window
from ..sweeps.batch import Batch
from ..sweeps.cluster import Cluster
from ..sweeps.plan import Plan
from ..warm import warming
from .film import Film, Reel
from .gallery import LiveGallery
from .hub import Hub
from .spreading import LiveSpreading
from .subscription import Subscription
from .sweep import LiveSweep
