"""The files of tracking programs, written here from a known walk."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import memexp_engine as mx

from .conftest import as_table, assert_recovers, scattered, warned

WALK = scattered(40, 6, 2, 200)
ROWS = list(as_table(WALK).sort_values(["particle", "frame"]).itertuples(index=False))
WIDE = WALK.reshape(40, -1).tolist()


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def by_track(form, head, tail=""):
    """`form` is a point's line, and `head` that of a track."""
    points = (
        "".join(form.format(**row._asdict()) for row in ROWS if row.particle == at)
        for at in range(6)
    )
    return "".join(head.format(at) + each + tail for at, each in enumerate(points))


def trackmate_model(extra_links=""):
    spot = (
        '<Spot ID="{particle}-{frame}" FRAME="{frame}" POSITION_T="{frame}0" '
        'POSITION_X="{x}" POSITION_Y="{y}" POSITION_Z="0"/>'
    )
    edge = '<Edge SPOT_SOURCE_ID="{0}-{2}" SPOT_TARGET_ID="{0}-{1}"/>'
    links = ["".join(edge.format(at, frame, frame + 1) for frame in range(39)) for at in range(6)]
    links[0] += extra_links
    tracks = "".join(f'<Track TRACK_ID="{at}">{each}</Track>' for at, each in enumerate(links))
    shown = "".join(f'<TrackID TRACK_ID="{at}"/>' for at in range(6))
    return (
        f'<TrackMate><Model spatialunits="µm" timeunits="ms"><AllSpots>{by_track(spot, "")}'
        f"</AllSpots><AllTracks>{tracks}</AllTracks><FilteredTracks>{shown}</FilteredTracks>"
        "</Model></TrackMate>"
    )


def deeplabcut(parts, animals=None):
    head = [
        ["scorer", *["net"] * 18],
        ["bodyparts", *np.repeat(parts, 3)],
        ["coords", *["x", "y", "likelihood"] * 6],
    ]
    head[1:1] = [["individuals", *np.repeat(animals, 3)]] if animals else []
    points = np.dstack([WALK, np.ones((40, 6))]).reshape(40, -1).tolist()
    return lines(
        [*head, *([at, *row] for at, row in enumerate(points)), [40, *[1.0, 1.0, 0.1] * 6]]
    )


def wide(names):
    return lines([["frame", *names], *([at, *row] for at, row in enumerate(WIDE))])


PER_FRAME = "length²/frame", 1
FILES = {
    "TrackMate's model": (trackmate_model(), "μm²/ms", 10),
    "TrackMate's tracks": (
        '<?xml version="1.0"?><Tracks spaceUnits="nm" frameInterval="60" timeUnits="ms">'
        + by_track('<detection t="{frame}" x="{x}" y="{y}" z="0"/>', "<particle>", "</particle>")
        + "</Tracks>",
        "nm²/ms",
        60,
    ),
    "MTrackJ": (
        "MTrackJ 1.5.1 Data File\n"
        + by_track("Point 1 {x} {y} 1.0 {frame} 1\n", "Track 1 FF0000\n"),
        "px²/frame",
        1,
    ),
    "Imaris": (
        "\nPosition\n ==== \nPosition X,Position Y,Unit,Category,Time,TrackID,ID,\n"
        + by_track("{x},{y},um,Spot,{frame},100{particle},{particle}{frame},\n", ""),
        "um²/frame",
        1,
    ),
    "Mosaic": (
        "Trajectory\tFrame\tx\ty\tm0\n" + by_track("{particle}\t{frame}\t{x}\t{y}\t3\n", ""),
        *PER_FRAME,
    ),
    "Icy": (
        by_track(",,{frame},{x},{y},0\n", "track #,{},,,,\n,,t,x,y,virtual\n", ",,40,0.5,0.5,1\n"),
        *PER_FRAME,
    ),
    "Tracker": (
        lines([["", *(cell for name in "ABCDEF" for cell in (name, ""))], ["t", *"xy" * 6]], "\t")
        + lines(([at / 2, *row] for at, row in enumerate(WIDE)), "\t"),
        "length²/time unit",
        0.5,
    ),
    "DeepLabCut": (deeplabcut(list("abcdef")), "px²/frame", 1),
    "DeepLabCut with several animals": (deeplabcut(["nose"] * 6, list("abcdef")), "px²/frame", 1),
    "x1, y1": (wide(f"{axis}{at}" for at in range(6) for axis in "xy"), *PER_FRAME),
    "bead_x": (wide(f"{name}_{axis} (nm)" for name in "abcdef" for axis in "XY"), "nm²/frame", 1),
    "no header, by track": (
        lines((particle, frame, x, y) for frame, particle, x, y in ROWS),
        *PER_FRAME,
    ),
    "no header, by frame": (lines(sorted(ROWS), " "), *PER_FRAME),
    "no frames": ("id,x,y\n" + lines(row[1:] for row in ROWS), *PER_FRAME),
}


@pytest.fixture
def analysed(tmp_path):
    def analyse(text, **options):
        (tmp_path / "tracks").write_text(text, encoding="utf-8")
        return mx.analyze(tmp_path / "tracks", **options)

    return analyse


@pytest.mark.parametrize("name", FILES)
def test_a_trackers_file_with_its_units_and_clock(analysed, name):
    text, unit, interval = FILES[name]
    result = analysed(text)
    assert_recovers(result, WALK)
    assert (result.units.diffusion, result.tau0, result.particles) == (unit, interval, 6)


@pytest.mark.parametrize("name", ["TrackMate's tracks", "MTrackJ", "DeepLabCut"])
def test_saved_again_by_another_program(tmp_path, name):
    text = FILES[name][0].replace(",", ";").replace("\n", "\r\n").replace("scorer", "title\nscorer")
    (tmp_path / "tracks").write_bytes(text.encode("utf-16"))
    assert_recovers(mx.analyze(tmp_path / "tracks"), WALK)


def test_x_and_y_alone_must_be_a_path(analysed):
    assert_recovers(analysed("x;y\n" + lines(WALK[:, 0].tolist(), ";")), WALK[:, 0])
    with pytest.raises(mx.InputError, match="list of points"):
        analysed("x,y\n" + lines(np.random.default_rng(0).uniform(0, 99, (60, 2))))


def test_columns_beside_x_and_y_are_not_further_particles(analysed):
    rows = ([at, x, y, 0.1, 0.2, 3.0, 4.0] for at, (x, y) in enumerate(WALK[:, 0]))
    assert_recovers(analysed("frame,x,y,err_x,err_y,x0,y0\n" + lines(rows)), WALK[:, 0])


def test_body_parts_are_species(analysed):
    assert_recovers(analysed(deeplabcut(["items", *"bcdef"]), select="b c"), WALK[:, 1:3])
    assert "items" in analysed(deeplabcut(["items", *"bcdef"])).to_dict()["species"]


def test_tracks_are_cut_where_they_branch(analysed):
    result = analysed(trackmate_model('<Edge SPOT_SOURCE_ID="0-10" SPOT_TARGET_ID="5-11"/>'))
    assert warned(result, "3 links where tracks split or merge")
    assert result.particles == 8


def test_displacements_are_not_taken_for_positions(analysed):
    with pytest.raises(mx.InputError, match="are displacements"):
        analysed(
            "ImageNumber,ObjectNumber,TrackObjects_TrajectoryX_15\n"
            + lines(row[:3] for row in ROWS)
        )


def test_a_workbook_with_a_title_notes_and_a_sheet_for_each_bead(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Measured on the second bench"])
    for bead in range(6):
        sheet = book.create_sheet()
        for row in (
            ["Bead"],
            [],
            ["t (s)", "x", "y"],
            *([at / 2, *xy] for at, xy in enumerate(WALK[:, bead])),
        ):
            sheet.append(row)
    book.save(tmp_path / "beads.xlsx")
    result = mx.analyze(tmp_path / "beads.xlsx")
    assert_recovers(result, WALK)
    assert (result.tau0, result.particles) == (0.5, 6)


def test_stray_cells_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for bead in range(6):
        sheet = book.create_sheet()
        sheet.cell(1, 5 + bead, "A note, which must not make the sheets unlike")
        for row in ["t", "x", "y"], *([at, *xy] for at, xy in enumerate(WALK[:, bead])):
            sheet.append([None, *row])
    book.save(path := tmp_path / "beads.xlsx")
    assert mx.analyze(path).particles == 6
    sheet["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(mx.InputError, match="Delete any stray cells"):
        mx.analyze(path)


ENTITY = '<!DOCTYPE {} [<!ENTITY a "1.0"><!ENTITY b "&a;&a;">]>'


@pytest.mark.parametrize("root", ["Tracks", "TrackMate", "modeling"])
def test_entities_are_never_expanded(analysed, root):
    with pytest.raises(mx.InputError, match="never expands"):
        analysed(f"{ENTITY.format(root)}<{root}>&b;</{root}>")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda xml: ENTITY.format("worksheet").encode() + xml, "never expands"),
        (lambda xml: xml + b" " * 2**27, "unpacks to more than"),
        (lambda xml: xml[:900], "damaged"),
    ],
)
def test_a_workbook_is_held_to_the_same_limits(tmp_path, spoil, message):
    pd.DataFrame(ROWS).to_excel(tmp_path / "sound.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "sound.xlsx") as sound,
        zipfile.ZipFile(tmp_path / "odd.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as odd,
    ):
        for name in sound.namelist():
            odd.writestr(name, spoil(sound.read(name)) if "sheet1" in name else sound.read(name))
    with pytest.raises(mx.InputError, match=message):
        mx.analyze(tmp_path / "odd.xlsx")
