"""SLEAP's analysis file, turned into the table that it would export."""

from pathlib import Path

import numpy as np

from ...errors import InputError, quoted
from ..hdf5 import refuse_other_files, text_of, top_level
from ..registry import Format, Loaded, ReadContext
from ..simulations.configuration import library
from ..trajectory import check_rows


def _read(path: Path, context: ReadContext) -> Loaded:
    import pandas as pd

    from ..tables.frame import read_table

    refuse_other_files(path)
    try:
        with library("h5py").File(path, "r") as file:
            animals, _, _, frames = file["tracks"].shape
            check_rows(file["tracks"].size // 2)
            points, names = file["tracks"][()], list(map(text_of, file.get("track_names", ())))
            columns = {
                f"{text_of(part)}.{axis}": values.ravel()
                for part, both in zip(file["node_names"], points.transpose(2, 1, 0, 3), strict=True)
                for axis, values in zip("xy", both, strict=True)
            }
    except InputError:
        raise
    except (KeyError, ValueError) as error:
        cause = f"This is not laid out as SLEAP's analysis file ({quoted(error, 80)})"
        raise InputError(f"{cause}: export its CSV instead.") from None
    track, frame = np.divmod(np.arange(animals * frames), frames)
    names = names if len(set(names)) == animals else list(map(str, range(animals)))
    table = pd.DataFrame({"track": np.array(names)[track], "frame_idx": frame, **columns})
    return read_table(table, context.options)


def _recognises(path: Path, head: bytes) -> bool:
    return "node_names" in top_level(path, head)


FORMATS = [Format("sleap", "SLEAP", "a SLEAP analysis", _recognises, _read)]
