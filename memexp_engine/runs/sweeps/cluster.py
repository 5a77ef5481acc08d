"""Runs as tasks for Dask distributed. Dask itself redoes the work of a lost worker."""

import logging
import sys
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Self, TypeVar

from ...errors import InputError, SimulationError, quoted
from ...results import storage
from ...results.result import Result
from ...version import __version__
from ..own_models import OWN_MODULE
from ..pool import Pool
from ..run import Run
from ..setup import Goal, Setup
from ..simulate import complete, final_result
from .plan import Place

_CONNECT_SECONDS, _SECONDS_BETWEEN_COUNTS = 10, 10
Outcome = TypeVar("Outcome")
Pack = Callable[[Run], bytes]

# As text, since a function travels as bytecode, which crashes any other Python. The scheduler then
# needs no memexp either.
_ON_A_WORKER = """
import pickle, sys
if (found := "%d.%d" % sys.version_info[:2]) != python:
    raise ImportError(f"A worker's Python is {found}: use Python {python} on every worker.")
try:
    from memexp_engine.version import __version__ as found
except ImportError:
    found = "none"
if found != memexp:
    raise ImportError(f"A worker's memexp is {found}: install {memexp} on every worker.")
outcome = work and pickle.loads(work)()
"""


def _task(work: bytes = b"") -> Callable[[], bytes]:
    """Compares a worker's versions with ours, and only then unpickles and calls the `work`."""
    python = "{}.{}".format(*sys.version_info)
    names = {"source": _ON_A_WORKER, "python": python, "memexp": __version__, "work": work}
    return partial(eval, "exec(source) or outcome", names)


def _simulate(setup: Callable[[], Setup], goal: Goal, threads: int, stop: str, pack: Pack) -> bytes:
    from distributed import Event

    def watch(run: Run) -> None:
        if Event(stop).is_set():  # Dask cannot interrupt a task that has begun
            raise SimulationError("The sweep was stopped.")

    run = Run(setup(), goal, Pool(threads))
    complete(run, watch)
    return pack(run)


class DaskCluster:
    """A connection. Leaving it stops the tasks that are still under way."""

    def __init__(self, address: str, threads: int) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "A scheduler needs Dask, from memexp's cluster extra: pip install distributed"
            ) from None
        try:
            with warnings.catch_warnings(record=True) as remarks:  # Dask's table of versions
                self._client = distributed.Client(
                    address, timeout=_CONNECT_SECONDS, set_as_default=False
                )
        except (OSError, ValueError, TypeError, RuntimeError):
            secure = ", and the certificates in Dask's configuration" * address.startswith("tls")
            raise InputError(
                f"No Dask scheduler answers at {quoted(address, 80)}: check the address{secure}."
            ) from None
        # A worker that joins later, or does not answer now, is checked by its first task.
        for answer in self._client.run(_task(), on_error="return").values():
            if isinstance(answer, ImportError):
                self._client.close()
                raise SimulationError(str(answer))
        for remark in remarks:
            warnings.warn(remark.message, stacklevel=2)
        self._threads, self._tasks = threads, set[Any]()
        self._stop = distributed.Event(f"memexp-stop-{uuid.uuid4().hex}", self._client)
        self.slots, self._counted = sum(self._client.nthreads().values()), time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        with self._client, suppress(OSError):
            if self._tasks and self._client.status == "running":
                self._client.cancel(list(self._tasks))
                self._stop.set()
        if isinstance(error, OSError):
            raise SimulationError("The connection to the scheduler was lost.") from error

    def submit(self, setup: Setup, goal: Goal, pack: Pack) -> Any:
        import cloudpickle

        kind = type(setup.model)
        if kind.__module__.startswith(OWN_MODULE):  # workers cannot import it
            cloudpickle.register_pickle_by_value(sys.modules[kind.__module__])
        model = kind.link_name() if kind.lattice_file else kind
        remade = partial(Setup.of, model, setup.model.values, tau0=setup.tau0, seed=setup.seed)
        work = partial(_simulate, remade, goal, self._threads, self._stop.name, pack)
        key = f"memexp_point-{uuid.uuid4().hex}"
        task = self._client.submit(_task(cloudpickle.dumps(work)), key=key)
        self._tasks.add(task)
        return task

    def finished(self, unpack: Callable[[bytes], Outcome]) -> Iterator[tuple[Any, Outcome | str]]:
        """The tasks that have ended since the last call, each with its outcome or why it failed."""
        for task in [each for each in self._tasks if each.done()]:
            self._tasks.remove(task)
            yield task, _outcome(task, unpack)
        if time.monotonic() > self._counted + _SECONDS_BETWEEN_COUNTS:
            self.slots, self._counted = sum(self._client.nthreads().values()), time.monotonic()
            if not self.slots:
                logging.getLogger("memexp").warning("Waiting: the scheduler has no workers.")


def _outcome(task: Any, unpack: Callable[[bytes], Outcome]) -> Outcome | str:
    if task.cancelled():
        raise ConnectionError
    try:
        return unpack(task.result())
    except ImportError as error:  # every task would fail alike
        raise SimulationError(str(error)) from None
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def on_cluster(
    points: Mapping[Place, tuple[Setup, Goal]], address: str, threads: int
) -> Generator[tuple[Place, Result | str], None, None]:
    with DaskCluster(address, threads) as cluster:
        places = {cluster.submit(*each, _packed): place for place, each in points.items()}
        while places:
            time.sleep(0.05)
            for task, outcome in cluster.finished(_unpacked):
                yield places.pop(task), outcome


def _packed(run: Run) -> bytes:
    return final_result(run).to_json().encode()


def _unpacked(content: bytes) -> Result:
    return storage.build(Result, storage.parse(content, "A point"), "A point")
