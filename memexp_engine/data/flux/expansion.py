"""The memory expansion of a flux's time integral, which is its Green–Kubo coefficient."""

import math
from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np

from ...analysis.assembly import Analysis
from ...analysis.correlation.common_motion import steady_velocity
from ...analysis.correlation.correlator import Correlator, Tally
from ...analysis.estimators.motion import Motion
from ...errors import InputError, Notice
from ...kernels.jit import Array
from ...readers.notes import Notes
from ...readers.packing import LARGEST_UNPACKED
from ...results.channel import Channel, Identity
from ...results.result import Facts, Result
from ...results.values import Label
from .columns import read_flux
from .conditions import KINDS, SYSTEMS, Conditions

_BATCHES = 64


def flux(
    data: Any,
    *,
    kind: str | None = None,
    columns: str | Sequence[str] | None = None,
    units: str | None = None,
    volume: float | None = None,
    temperature: float | None = None,
    dt: float | None = None,
) -> Result:
    """Expand the viscosity, or the thermal or electrical conductivity, of a time series.

    `data` is a file, a list of files that are replicas, or an array (rows, columns). `kind` is
    "stress", "heat" or "current", and `columns` names the flux's components. For heat, any vectors
    after the first are mass fluxes, which are projected out. `units` is "metal", "real", "gromacs",
    "si" or "lj"; `volume` and `dt`, the time between rows, are in those. Nothing is guessed.
    """
    options = {name: value for name, value in locals().items() if name != "data"}
    return examine_flux(data, Conditions(**options), Notes()).result


def examine_flux(
    data: Any, given: Conditions, notes: Notes, largest: int = LARGEST_UNPACKED
) -> Analysis:
    several = (
        isinstance(data, list | tuple)
        and data
        and all(isinstance(each, str | PathLike) for each in data)
    )
    runs = [read_flux(each, given, notes, largest) for each in (data if several else [data])]
    dt, units = runs[0][1], SYSTEMS[given.units].units
    if any(
        not math.isclose(each, dt, rel_tol=0.01) or values.shape[1] != runs[0][0].shape[1]
        for values, each in runs
    ):
        raise InputError("The files differ in their time between rows, or in their columns.")
    if len({values[:64].tobytes() for values, _ in runs}) < len(runs):
        raise InputError("The same run is given twice, which would make its error too small.")
    fluxes = [values for values, _ in runs]
    if given.kind == "heat" and fluxes[0].shape[1] > 3:
        fluxes = _without_mass_fluxes(fluxes)
    whole = np.concatenate(fluxes)
    if steady_velocity(whole, np.ones(len(whole))) is not None:
        cause = (
            "The flux does not average to zero, as a diagonal stress or a driven system's does not."
        )
        notes.doubts.append(
            Notice(cause, "Choose other columns, or take the mean out.", "flux_columns")
        )

    tallies = []
    for values in fluxes:
        correlator = Correlator(
            values.shape[1],
            1,
            batches=max(_BATCHES // len(fluxes) // 2 * 2, 16),
            length=len(values),
        )
        correlator.add(np.ascontiguousarray(values[..., None] * dt))
        tallies.append(correlator.tally())
    name, label = KINDS[given.kind]
    label = Label(label.label, "reduced") if given.units == "lj" else label
    motion = Motion(
        Identity.of_flux(name, label, units), Tally.side_by_side(tallies).times(given.factor), dt
    )
    stated = {name: getattr(given, name) for name in ("kind", "units", "volume", "temperature")}
    facts = Facts(
        model=None,
        parameters={
            **notes.understood,
            **stated,
            **({"replicas": len(runs)} if len(runs) > 1 else {}),
        },
        seed=None,
        samples=len(whole),
        tau0=dt,
        units=units,
        particles=0,
        labels={name: label},
        warnings=tuple(dict.fromkeys((*notes.doubts, *notes.warnings))),
    )

    def in_doubt(channel: Channel, axis: str | None) -> Channel:
        return channel.unconverged("doubtful data", "The data are in doubt; see the warning.")

    return Analysis(facts, {name: motion}, [in_doubt] * bool(notes.doubts))


def _without_mass_fluxes(runs: list[Array]) -> list[Array]:
    """The heat flux less the multiple of the others that leaves least at low frequencies.

    The conductivity is at its minimum there, so an error in that multiple hardly matters.
    """
    modes = []
    for values in runs:
        spectrum = np.fft.rfft(values * np.hanning(len(values))[:, None], axis=0)
        low = spectrum[1 : max(len(values) // 200, 30)]
        modes += [
            part.reshape(len(low), -1, 3).swapaxes(1, 2).reshape(3 * len(low), -1)
            for part in (low.real, low.imag)
        ]
    heat, others = np.split(np.concatenate(modes), [1], axis=1)
    sizes = np.linalg.norm(others, axis=0) + 1e-300
    weights = np.append(1, -np.linalg.lstsq(others / sizes, heat[:, 0])[0] / sizes)
    return [weights @ values.reshape(len(values), -1, 3) for values in runs]
