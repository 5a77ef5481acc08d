"""Files that are no trajectory, and what they seem to be instead."""

import re

from ..errors import Notice
from .info import DataError

FLUX_KINDS = "stress", "heat", "current"
A_SERIES = Notice("Is this the time series of a flux?", "Say of which.", "kind", FLUX_KINDS)
_TRACK_IT = "Track its particles first, with trackpy or TrackMate for instance."
_GIVE_THE_RUN = "Give the run's trajectory; this may serve as its topology."
_SERIES = "It holds no positions, but memexp flux reads its fluxes."
CP_OUTPUT = rb"\A\s*\d+[ \t]+\d+\.\d+\s*\n(([ \t]*-?\d*\.\d+([Ee][-+]\d+)?){3}\s*\n){2}"
_SIGNS = [
    (rb"\A(\x89PNG|\xff\xd8\xff|GIF8|II[*+]\0|MM\0[*+])", "an image", _TRACK_IT),
    (rb"\A(....ftyp|RIFF|\x1aE\xdf\xa3)", "a video", _TRACK_IT),
    (rb"\A%PDF", "a PDF document", "Give the data themselves."),
    (rb"\A(PK\x03\x04|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar)", "an archive", "Unpack it."),
    (rb"\A\x80[\x02-\x05]", "a Python pickle", "These are never loaded: save CSV or .npy."),
    (rb"\AMATLAB \d", "a MATLAB file", "Save its tracks as CSV."),
    (rb"\Aversion https://git-lfs", "a Git LFS pointer", "Fetch the file that it stands for."),
    (rb"(?i)\A\s*<(!doctype )?html", "a web page", "Download the file itself."),
    (rb"\A\s*<\?xml", "XML of an unknown kind", "Only TrackMate's and VASP's are read."),
    (rb'\A\s*\{\s*"format"', "a saved result", "Open it with mx.load, or on the Data page."),
    (rb'\A\s*(\[\s*)?\{\s*"', "a JSON document", "Save its tracks as CSV."),
    (rb"\ALAMMPS \(", "a LAMMPS log", _SERIES),
    (rb"\A# (Time|Chunk)-averaged data", "a time series from LAMMPS", _SERIES),
    (rb"\n@ +(title|xaxis|TYPE)", "a time series from GROMACS", _SERIES),
    (rb"\A# +Step +Time \[fs\] +Ax", "a CP2K cell file", "Give the -pos- file that goes with it."),
    (rb"\n\s*\d+ +atom types", "a LAMMPS data file, with one configuration", _GIVE_THE_RUN),
    (CP_OUTPUT, "output of Quantum ESPRESSO's cp.x", "Give its file whose name ends in .pos."),
    (rb"\A\s*Program (PWSCF|CP) ", "a Quantum ESPRESSO log", "Convert it to extended XYZ."),
    (rb"\APSF", "a PSF topology", _GIVE_THE_RUN),
    (rb"\A%VERSION", "an AMBER topology", _GIVE_THE_RUN),
    (rb"\A.{0,12}VERSION \d", "a GROMACS run input", _GIVE_THE_RUN),
    (
        rb"\A[^\n]*\n\s*\d+\s*\n[ \d]{5}[A-Z].{14}( *-?\d+\.\d+){3}",
        "a GRO structure",
        _GIVE_THE_RUN,
    ),
    (rb"\n_cell_length_a", "a crystal structure (CIF)", "It has no motion in it."),
]


def refuse_unsupported(name: str, head: bytes) -> None:
    """Raises a DataError if a file that begins like this is known to be no trajectory."""
    for sign, noun, advice in _SIGNS:
        if re.search(sign, head, re.DOTALL):
            message = f"{name} seems to be {noun}, not a trajectory. {advice}"
            raise DataError(message, alternatives=[A_SERIES] * (advice is _SERIES), names_file=True)
