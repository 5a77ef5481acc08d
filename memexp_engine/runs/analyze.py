"""Users' own trajectories, through the same correlator and estimators as a simulation."""

import math
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.channel import AXES, Motion
from ..analysis.correlator import Tally
from ..analysis.result import Channel, Estimate, PowerLaw, Result
from ..analysis.verdict import provisional
from ..errors import InputError, quoted
from ..parameters import parse_number
from ..readers import files
from ..readers.arrays import read_array
from ..readers.trajectory import Frames, Hints, Notes, Progress, Tracks
from ..units import Units
from .recording import record

_POSITIVE = 1e-30, 1e30
_SAME_UNITS = {"sec": "s", "pixel": "px"} | dict.fromkeys(("um", "µm", "μm", "micron"), "µm")


def analyze(
    data: Any,
    dt: float | None = None,
    *,
    scale: float | None = None,
    remove_drift: bool = False,
    select: str | None = None,
    topology: str | PathLike[str] | None = None,
    box: float | Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
) -> Result:
    """Expand the diffusion coefficient of an array (frames, particles, dimensions), a DataFrame
    or a file.

    `dt` is the time of one frame, and `scale` the length of one coordinate unit. Without them D
    is in the data's own units, or per frame. `box` unwraps periodic coordinates. `columns` maps
    particle, frame, time, x, y and z to a table's columns. `select` and `topology` pick the atoms
    of a simulation file. The two units are labels only.

    Raises InputError, a ValueError, for data that cannot be read without guessing.
    """
    return Analysis(
        data,
        parse_hints(select, topology, box, columns),
        dt=dt,
        scale=scale,
        remove_drift=remove_drift,
        length_unit=length_unit,
        time_unit=time_unit,
    ).result


def parse_hints(
    select: str | None = None,
    topology: str | PathLike[str] | None = None,
    box: Any = None,
    columns: Mapping[str, str] | None = None,
    progress: Progress = lambda share: None,
) -> Hints:
    if not isinstance(columns, Mapping | None):
        raise InputError('Give columns as a mapping, such as {"x": "my column"}.')
    sides = (
        box.replace("×", " ").replace(",", " ").split()
        if isinstance(box, str)
        else np.ravel(() if box is None else box)
    )
    return Hints(
        columns={role: "" if name is None else str(name) for role, name in (columns or {}).items()},
        box=[parse_number("box", side, _POSITIVE) for side in sides],
        select=None if select is None else str(select),
        topology=None if topology is None else str(topology),
        progress=progress,
    )


class Analysis:
    """Reads and correlates at once; estimates when asked. `notes` fills in even if that fails."""

    def __init__(
        self,
        data: Any,
        hints: Hints,
        *,
        dt: object = None,
        scale: object = None,
        remove_drift: bool = False,
        length_unit: str | None = None,
        time_unit: str | None = None,
        notes: Notes | None = None,
        largest: int = files.LARGEST_UNPACKED,
    ) -> None:
        step = None if dt is None else parse_number("dt", dt, _POSITIVE)
        self._scale = 1.0 if scale is None else parse_number("scale", scale, _POSITIVE)
        self.notes = notes = notes or Notes()
        self._removed = bool(remove_drift)
        with tempfile.TemporaryDirectory(prefix="memexp-", ignore_cleanup_errors=True) as scratch:
            reading = replace(hints, progress=lambda share: hints.progress(0.9 * share))
            self._recording = record(
                _read(data, Path(scratch), reading, notes, largest),
                remove_drift=self._removed,
                progress=lambda share: hints.progress(0.9 + 0.1 * share),
            )
        self.tau0 = notes.interval if step is None else step * notes.frames_per_interval
        if step and notes.time_unit and not math.isclose(self.tau0, notes.interval, rel_tol=0.01):
            notes.warnings.append(
                f"dt puts the frames {self.tau0:g} apart, and overrides the file's own "
                f"{notes.interval:g} ({notes.time_unit})."
            )
        length = _unit(length_unit, None if scale is not None else notes.length_unit, "scale")
        time = _unit(time_unit, None if step else notes.time_unit, "dt")
        self.units = Units(
            length or "length", (time or "time") if step or notes.time_unit else "frame"
        )
        squares = self._recording.tracer.sums[:, 0, :, :, 0].sum(axis=(0, 1))
        if not np.isfinite(squares.sum() ** 2):
            raise InputError("The coordinates are too large to square: rescale them.")
        # Rounding alone makes a constant coordinate flicker.
        moving = np.flatnonzero(squares > 1e-12 * squares.max())
        self._axes = moving if len(moving) else np.arange(len(squares))
        self._constant = [AXES[axis] for axis in range(len(squares)) if axis not in self._axes]

    def motion(self, kind: str) -> Motion:
        recording = self._recording
        tally = recording.tracer if kind == "tracer" else recording.collective
        assert tally is not None
        scaled = Tally(tally.sums[:, :, :, self._axes] * self._scale**2, tally.counts)
        return Motion(scaled, self.tau0, 1 if kind == "tracer" else recording.particles)

    def power_law(
        self, kind: str, axis: str | None, window: tuple[float, float]
    ) -> PowerLaw | None:
        name = axis and AXES[self._axes.tolist().index(AXES.index(axis))]
        return self.motion(kind).along(name).memory().power_law(window)

    @cached_property
    def result(self) -> Result:
        recording, notes = self._recording, self.notes
        tracer, remarks = self._channel("tracer"), [*notes.doubts, *notes.warnings]
        collective = self._channel("collective") if recording.collective else None
        if collective and collective.D_leading.value < 0.01 * tracer.D_leading.value:
            collective = None
            remarks.append(
                "The centre of mass is held still in these data, so there is no D_cm. "
                f"It also takes 1/{recording.particles} of D_T with it; "
                "removing the drift restores that."
            )
            if tracer.D.relative_error < 1 / recording.particles:
                tracer = tracer.unconverged("doubtful data", "It is low by more than its error.")
        if self._constant:
            remarks.append(
                f"{' and '.join(self._constant)} never changes, so the data are {len(self._axes)}D."
            )
        observables = {}
        if collective and collective.converged and tracer.converged:
            ratio = tracer.D.value / collective.D.value
            error = ratio * math.hypot(tracer.D.relative_error, collective.D.relative_error)
            observables["haven_ratio"] = Estimate(ratio, error)
        if self._removed:
            remarks.append(
                "The drift was removed. That erases the collective motion, so there is no D_cm."
            )
        elif recording.drift is not None:
            speed = np.linalg.norm(recording.drift) * self._scale / self.tau0
            remarks.append(
                f"The particles drift together at {speed:.2g} "
                f"{self.units.length}/{self.units.time}, "
                "which inflates D. Remove the drift (--remove-drift)."
            )
        result = Result(
            model=None,
            parameters={
                **notes.understood,
                "frames": recording.frames,
                "dimensions": len(self._axes),
                "scale": self._scale,
                "drift": "removed" if self._removed else "kept",
            },
            seed=None,
            samples=recording.frames - 1,
            tau0=self.tau0,
            units=self.units,
            particles=recording.particles,
            tracer=tracer,
            collective=collective,
            observables=observables,
        )
        return replace(result, warnings=tuple(dict.fromkeys((*remarks, *provisional(result)))))

    def _channel(self, kind: str) -> Channel:
        whole = self.motion(kind).channel()
        axes = {
            AXES[axis]: self._qualified(each)
            for axis, each in zip(self._axes, whole.axes.values(), strict=True)
        }
        return replace(self._qualified(whole), axes=axes)

    def _qualified(self, channel: Channel) -> Channel:
        """With what is known of the data that the curves do not show."""
        if self.notes.doubts:
            channel = channel.unconverged(
                "doubtful data", "The data are in doubt; see the warning."
            )
        drifting = self._recording.drift is not None and not self._removed
        if drifting and channel.status in ("noisy", "long memory", "anomalous"):
            return replace(
                channel, message="The common drift keeps S(t) from levelling off. Remove it."
            )
        return channel


def _unit(label: str | None, own: str | None, converter: str) -> str | None:
    """A label converts nothing, so it must not contradict the file's `own` unit."""
    if (
        label
        and own
        and own != "time unit"
        and _SAME_UNITS.get(label, label) != _SAME_UNITS.get(own, own)
    ):
        raise InputError(
            f"The file is in {quoted(own)}, not {quoted(label)}: "
            f"give {converter} to convert it, or leave the unit out."
        )
    return label or own


def _read(data: Any, scratch: Path, hints: Hints, notes: Notes, largest: int) -> Frames | Tracks:
    if isinstance(data, str | PathLike):
        notes.understood["file"] = Path(data).name
        return files.read_file(Path(data), scratch, hints, notes, largest)
    if hints.select or hints.topology:
        raise InputError("A selection and a topology apply to simulation files only.")
    if "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame):
        from ..readers.tables import read_table  # spares everyone else the import of pandas

        return read_table(data, hints, notes)
    return read_array(data, hints, notes)
