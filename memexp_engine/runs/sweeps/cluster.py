"""A sweep's points as tasks for Dask distributed. Dask itself redoes the work of a lost worker."""

from collections.abc import Generator, Mapping
from typing import Any

from ...errors import InputError, SimulationError, quoted
from ...results import storage
from ...results.result import Result
from ...version import __version__
from ..setup import Goal, Setup
from ..simulate import simulate
from .plan import Place

_CONNECT_SECONDS = 10


def _run_point(version: str, model: str, options: dict[str, Any]) -> str:
    if version != __version__:
        raise SimulationError(f"The worker has memexp {__version__}, not {version}.")
    return simulate(model, **options).to_json()


def on_cluster(
    setups: Mapping[Place, Setup], goal: Goal, address: str, threads: int
) -> Generator[tuple[Place, Result | str], None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs the cluster extra: in memexp's folder, pip install '.[cluster]'"
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(address, 80)}: check the address."
        ) from None

    with client:
        places = {}
        for place, setup in setups.items():
            options = {
                **setup.model.values,
                **vars(goal),
                "tau0": setup.tau0,
                "seed": setup.seed,
                "threads": threads,
            }
            future = client.submit(_run_point, __version__, setup.model.key, options, pure=False)
            places[future] = place
        for future in distributed.as_completed(places, loop=client.loop):
            try:
                outcome: Result | str = storage.build(
                    Result, storage.parse(future.result().encode(), "A point"), "A point"
                )
            except Exception as error:
                if future.cancelled():
                    raise SimulationError("The connection to the scheduler was lost.") from error
                outcome = f"{type(error).__name__}: {error}"
            yield places[future], outcome
            future.release()
