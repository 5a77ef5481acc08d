"""LAMMPS in this process, and a race of a model's replica against it."""

import ctypes
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Setup


def lammps(script: str, positions: np.ndarray, box: float) -> Any:
    """An instance with unit masses at `positions`, shaped (axes, particles), after `script`."""
    for library in Path(sys.prefix, "lib").glob("libmpi.so.12"):  # the wheel does not find it
        ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
    from lammps import lammps as instance

    axes, count = positions.shape
    peer = instance(cmdargs=["-screen", "none", "-log", "none", "-nocite"])
    peer.commands_string(f"""
        units lj
        dimension {axes}
        atom_modify map array
        region box block 0 {box} 0 {box} {f"0 {box}" if axes == 3 else "-0.5 0.5"}
        create_box 1 box
        mass 1 1
    """)
    points = np.pad(positions % box, [(0, 3 - axes), (0, 0)]).T
    peer.create_atoms(count, list(range(1, count + 1)), [1] * count, points.ravel().tolist())
    peer.commands_string(script)
    return peer


def stepping(peer: Any, steps: int, units: float) -> Callable[[], float]:
    """A rival for `race`, which counts `units` of work for each particle and step."""
    peer.command("run 0 post no")

    def work() -> float:
        peer.command(f"run {steps} pre no post no")
        return units * steps * peer.get_natoms()

    return work


def equilibrated(setup: Setup) -> Sampler:
    sampler = Sampler(setup, 0)
    for _ in sampler.replica.equilibrate():
        pass
    return sampler


def sampling(sampler: Sampler, intervals: int, units: float) -> Callable[[], float]:
    """A rival that does all the work of a run: dynamics, observables and correlators."""

    def work() -> float:
        sampler.advance_to(sampler.intervals + intervals)
        return units * intervals

    return work


def print_step_costs(particles: int, costs: Mapping[str, float]) -> None:
    print(f"{particles} particles, ns for each and step, and LAMMPS's over that")
    for name, cost in costs.items():
        print(f"  {name:18}{cost * 1e9:6.0f}{costs['LAMMPS'] / cost:6.1f}×")
