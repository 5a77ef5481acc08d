"""Checks a model against the contract, by running it briefly."""

import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, SimulationError
from ..models.contract import Block, Model, Picture, Replica
from .own_models import explained
from .sampler import Sampler
from .setup import Setup
from .snapshot import Snapshot

_INTERVALS, _MOST_SLICES = 5, 2000


def violations(kind: type[Model]) -> list[str]:
    """A sentence for each thing that is off, in its default state or in a preset's values."""
    found: list[str] = []
    try:
        for name in kind.presets:
            Setup.of(kind, {}, preset=name)
        found += _of_a_run(Setup.of(kind, {}, seed=1))
    except NotImplementedError:
        found.append("A Walk must define step; any other model, particles and replica.")
    except (InputError, SimulationError) as error:
        found.append(str(error))
    except Exception as error:
        file = getattr(sys.modules.get(kind.__module__), "__file__", None)
        found.append(f"It fails with {explained(error, Path(file) if file else None)}")
    return found


def _of_a_run(setup: Setup) -> Iterator[str]:
    model, samplers = setup.model, [Sampler(setup, index) for index in (0, 0, 1)]
    for each in samplers:
        if len(list(islice(each.replica.equilibrate(), _MOST_SLICES))) == _MOST_SLICES:
            yield f"equilibrate has not ended after {_MOST_SLICES:,} slices."
            return
    first, again, other = (each.replica.advance(_INTERVALS) for each in samplers)
    if shapes := list(_of_a_block(first, model)):
        yield from shapes
        return
    if not np.array_equal(first.displacements, again.displacements):
        yield (
            "The same seed gives different displacements. Draw every random number from the rng "
            "that is handed over, and share no state between replicas."
        )
    elif np.array_equal(first.displacements, other.displacements) and first.displacements.any():
        yield "Replicas with different seeds move alike, so errors would be zero. Use the rng."
    yield from _of_a_picture(samplers[0].replica)

    result = Snapshot(setup, [each.advance_to(16) for each in samplers[1:]]).analysis.result
    if undeclared := result.observables.keys() - result.labels.keys():
        yield f"findings returns {', '.join(undeclared)}, which observables does not declare."
    if unlike := result.profiles.keys() ^ model.plots.keys():
        yield f"plots and the curves of findings disagree on {', '.join(unlike)}."


def _of_a_block(block: Any, model: Model) -> Iterator[str]:
    if not isinstance(block, Block):
        yield f"advance must return a Block, not {type(block).__name__}."
        return
    front, columns = (_INTERVALS, model.dimensions), {1, len(model.species) or 1}
    streams: dict[str, tuple[Any, list[Any]]]
    streams = {"The displacements": (block.displacements, [(*front, model.particles)])}
    if block.drift is not None:
        streams["The drift"] = block.drift, [(*front, each) for each in columns]
    for name in model.fluxes:
        flux = block.fluxes.get(name, np.empty(0))
        streams[f"The flux {name}"] = flux, [(_INTERVALS, *(*np.shape(flux)[1:3], 1, 1)[:2])]
    for name, (values, shapes) in streams.items():
        if np.shape(values) not in shapes:
            yield (
                f"{name} of {_INTERVALS} intervals must be shaped {shapes[0]}, as (intervals, "
                f"axes, columns), not {np.shape(values)}."
            )
        elif getattr(values, "dtype", None) not in (np.float32, np.float64):
            yield f"{name} must be an array of float32 or float64."
        elif not np.isfinite(values).all():
            yield f"{name} must be finite, but hold NaN or infinity."


def _of_a_picture(replica: Replica) -> Iterator[str]:
    picture: Any = replica.picture()
    if not isinstance(picture, Picture) or len(picture.box) not in (2, 3):
        yield "picture must return a Picture whose box has two or three sides."
    elif np.shape(picture.particles)[1:] != (len(picture.box),):
        yield f"A Picture's particles must be shaped (count, {len(picture.box)})."
    elif not ((picture.particles >= 0) & (picture.particles <= picture.box)).all():
        yield "A Picture's particles must lie inside its box: wrap them."
