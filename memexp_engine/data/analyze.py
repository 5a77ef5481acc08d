"""`mx.analyze` and `mx.flux`. Their keywords are the declared options."""

from inspect import Signature, signature
from os import PathLike
from typing import Any, cast

from ..readers.flux_options import FluxOptions
from ..readers.options import AnalysisOptions
from ..results.outputs import check_outputs, write
from ..results.result import Result
from .replicas import sources_of
from .request import Request, examine


def analyze(
    data: Any,
    dt: float | None = None,
    *,
    per_track: str | PathLike[str] | None = None,
    force: bool = False,
    **options: Any,
) -> Any:
    """Expand the diffusion coefficient of a file, a DataFrame, an array (frames, particles,
    dimensions), an MDAnalysis Universe or AtomGroup, or a list of ASE Atoms. A list of such
    sources is pooled as replicas.

    `dt` is the time of one frame, `timestep` that of one MD step, and `scale` the length of one
    coordinate unit. Without them D is in the data's own units, or per frame. The two units are
    labels only. `axes` and `frames` take a part of the data, as in "xy" and "100:".

    `select` picks atoms, and `reference` those whose centre of mass is held still. `molecules`
    follows centres of mass, and `topology` names the atoms. `box` unwraps periodic coordinates.
    `columns` maps particle, frame, time, x, y, z, movie and species to a table's columns.
    `max_step` cuts tracks at longer steps, and `drop_stuck` leaves out those that barely move.

    `charge` by species and `temperature` give the conductivity. With a `viscosity`, a simulation
    gets the Yeh–Hummer correction, and tracks get their hydrodynamic radius or, given the `radius`,
    Boltzmann's constant. `exposure` is the camera's. `fit_window` is as for `simulate`.
    `per_track` is a CSV file to write, which replaces a file of another kind only with `force`.

    Returns a Result. With one `temperature` for each file it returns a Sweep, whose `fit` has the
    activation energy and D at the temperature to `extrapolate` to.

    Raises InputError, a ValueError, for data that cannot be read without guessing.
    """
    request = Request(sources_of(data), AnalysisOptions(dt=dt, **options))
    check_outputs([request.table_of_tracks(per_track)], request.inputs, force=force)
    examination = examine(request)
    if per_track is not None:
        write(per_track, examination.per_track_csv())
    return examination.result


def flux(data: Any, **options: Any) -> Result:
    """Expand the viscosity, or the thermal or electrical conductivity, of a time series.

    `data` is a file, a list of files that are replicas, or an array (rows, columns). `kind` is
    "stress", "heat" or "current", and `columns` names the flux's components. For heat, any vectors
    after the first are mass fluxes, which are projected out. `units` is "metal", "real", "gromacs",
    "si" or "lj"; `volume` and `dt`, the time between rows, are in those, or name their
    own unit, as in "30 nm3" and "10 fs". `timestep` is the time of one MD step, for files that
    count steps. `column_unit` is the columns' unit where it is not the system's, such as "GPa" or
    "per-volume". `averaged` says that each row is the mean since the one before.

    Whatever the file states may be left out, which for a LAMMPS log is often everything. The
    result's `parameters` say what was understood. Raises InputError for what is missing.
    """
    listed = isinstance(data, list | tuple) and data
    files = listed and all(isinstance(each, str | PathLike) for each in data)
    request = Request(tuple(data) if files else (data,), FluxOptions(**options))
    return cast(Result, examine(request).result)


def _declare_signatures() -> None:
    data, dt, per_track, force, _ = signature(analyze).parameters.values()
    _, *keywords = AnalysisOptions.keywords()
    keywords.insert(-3, per_track)  # before the two labels, where the manual has it
    vars(analyze)["__signature__"] = Signature([data, dt, *keywords, force])
    vars(flux)["__signature__"] = Signature([data, *FluxOptions.keywords()])


_declare_signatures()
