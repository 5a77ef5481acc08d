"""How often the checks of a user's data object to sound data.

python -m benchmarks.calibration.alarms

Every walk and every preset of every model is handed over as a bare array, in which all checks
apply. A warning that is true of the system, such as the drift of a driven one, is listed apart.
"""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from memexp_engine.data import AnalysisOptions, Request, examine
from memexp_engine.models import MODELS

from . import walks

WALKS = walks.SIMPLE
SIZES = (300, 10, 2), (2000, 1, 2), (600, 40, 3), (60, 400, 2), (4096, 24, 1)
FILES_OF_EACH = 8
ALARMS = {
    "drift": "drift together",
    "common motion": "common to all",
    "rotation": "rotates",
    "axes": "axes differ",
    "tilt": "tilted",
    "false links": "false links",
    "stuck": "barely move",
    "seams": "another begins",
    "wrapped": "wrapped coordinates",
    "replicas": "not replicas",
}


def alarms(positions: np.ndarray) -> set[str]:
    warnings = examine(Request((positions,), AnalysisOptions())).found.facts.warnings
    return {name for name, words in ALARMS.items() if any(words in each for each in warnings)}


def with_gaps(positions: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """As a microscope would see them: each for a part of the time, and missed now and then."""
    frames, particles, _ = positions.shape
    first = rng.integers(0, frames // 2, particles)
    elapsed = np.arange(frames)[:, None] - first
    seen = (elapsed >= 0) & (elapsed < rng.integers(frames // 8, frames, particles))
    return np.where((seen & (rng.random(seen.shape) > 0.05))[..., None], positions, np.nan)


def of_walk(number: int) -> tuple[str, list[set[str]], set[str]]:
    walk, rng, found = WALKS[number], np.random.default_rng(number), []
    for size in SIZES:
        for file in range(FILES_OF_EACH):
            positions = walk.positions(*size, int(rng.integers(10**6, 10**9)))
            positions += rng.uniform(0, 200, size[1:]) * (file % 4 < 2)  # or all from one point
            found.append(alarms(with_gaps(positions, rng) if file % 2 else positions))
    return walk.name, found, set()


def of_model(key: str, preset: str | None) -> tuple[str, list[set[str]], set[str]]:
    model, rng = MODELS[key](**MODELS[key].preset(preset)), np.random.default_rng(1)
    tau0 = model.nearest_tau0(model.default_tau0)
    replica, found = model.replica(tau0, rng), []
    for _ in replica.equilibrate():
        pass
    for file in range(FILES_OF_EACH):
        # Every other file is saved less often, which shows more of the collective motion.
        every = 8 if file % 2 and model.cost(tau0) < 3e-4 else 1
        steps = np.concatenate(
            [replica.advance(50).displacements.copy() for _ in range(10 * every)]
        )
        positions = steps.swapaxes(1, 2).astype(float).cumsum(axis=0)[::every]
        found.append(alarms(positions + rng.uniform(0, 30, positions.shape[1:])))
    true = {"drift"} if model.driven else set()
    return f"{key} {preset or ''}", found, true | ({"axes"} if model.anisotropic else set())


def report(title: str, rows: Iterator[tuple[str, list[set[str]], set[str]]]) -> None:
    files = false = 0
    for name, found, true in rows:
        files, false = files + len(found), false + sum(bool(each - true) for each in found)
        if counts := Counter(alarm for each in found for alarm in each):
            listed = (f"{alarm} {n}{' (true)' * (alarm in true)}" for alarm, n in counts.items())
            print(f"  {name}, of {len(found)}: {', '.join(listed)}", flush=True)
    print(f"{title}: {false} of {files} files, {false / files:.1%}")


if __name__ == "__main__":
    states = [(key, name) for key, model in MODELS.items() for name in (None, *model.presets)]
    with ProcessPoolExecutor() as pool:
        report("Walks", pool.map(of_walk, range(len(WALKS))))
        report("Models", pool.map(of_model, *zip(*states, strict=True)))
