import numpy as np
import pandas as pd
import pytest

from benchmarks import walks


def as_table(positions):
    frame, particle = np.divmod(
        np.arange(positions.shape[0] * positions.shape[1]), positions.shape[1]
    )
    coordinates = dict(zip("xyz", positions[frame, particle].T, strict=False))
    return pd.DataFrame({"frame": frame, "particle": particle, **coordinates})


@pytest.fixture(scope="session")
def walk():
    """D = 0.5 per frame."""
    positions = walks.free().positions(600, 60, 2, 0)
    positions.setflags(write=False)
    return positions
