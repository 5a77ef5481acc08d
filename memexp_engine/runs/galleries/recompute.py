"""A gallery that the caller waits for, with its sums kept in a folder."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from ...errors import InputError
from ..pool import Pool
from ..setup import SECONDS, parse_threads
from ..sweeps.cluster import DaskCluster
from .cache import GalleryCache
from .document import Gallery
from .executors import ClusterExecutor, PoolExecutor
from .outcome import FigureResult
from .scheduler import GalleryScheduler


def recompute(
    gallery: Gallery,
    folder: Path,
    seconds: object,
    threads: object,
    scheduler: str | None,
    progress: Callable[[float], None],
) -> tuple[list[FigureResult], bool]:
    """Its figures, and whether it ran to its end rather than to a Ctrl-C."""
    limit, count = SECONDS.parse(seconds), parse_threads(threads)
    with ExitStack() as stack:
        cluster = scheduler and stack.enter_context(DaskCluster(scheduler, count or 1))
        try:
            (folder / "sums").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
        work = GalleryScheduler(gallery, GalleryCache(folder / "sums"))
        with suppress(KeyboardInterrupt):
            executor = ClusterExecutor(cluster) if cluster else PoolExecutor(Pool(count))
            work.run(executor, limit, progress)
            return work.outcomes, True
    return work.outcomes, False
