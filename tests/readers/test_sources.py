"""What is told of each source, and of where each track is from."""

import io

import pandas as pd

from memexp_engine.data.request import Request, examine
from memexp_engine.readers.options import AnalysisOptions

from .conftest import as_table, scattered


def test_each_source_is_described_and_each_track_placed(tmp_path):
    paths = tmp_path / "a.csv", tmp_path / "b.csv"
    for seed, path in enumerate(paths):
        movies = [
            as_table(scattered(20 + seed, 2, 2, 50, seed=2 * seed + at)).assign(movie=name)
            for at, name in enumerate(["day", "night"])
        ]
        table = pd.concat(movies).rename(columns={"x": "x (um)", "y": "y (um)"})
        table["species"] = table.particle.map({0: "red", 1: "green"})
        table.assign(**{"time (s)": table.frame / 2}).to_csv(path, index=False)
    examination = examine(Request(paths, AnalysisOptions()))
    first, second = (each.description for each in examination.sources)
    assert (first["file"], first["format"], first["particles"]) == ("a.csv", "table", 4)
    assert (first["time between frames"], first["length unit"]) == ("0.5 s", "µm")
    assert (second["file"], second["species"], second["frames"]) == ("b.csv", "red green", 42)
    rows = pd.read_csv(io.StringIO(examination.per_track_csv()))
    assert rows.iloc[:, :5].to_numpy().tolist() == [
        [track, file, movie, species, steps]
        for file, steps in (("a.csv", 19), ("b.csv", 20))
        for movie in ("day", "night")
        for track, species in enumerate(["red", "green"])
    ]


def test_the_table_of_tracks_has_only_the_columns_that_apply():
    examination = examine(Request((scattered(20, 3, 2, 50),), AnalysisOptions()))
    assert examination.per_track_csv().startswith("track,steps,D,D_error,unit\n")
