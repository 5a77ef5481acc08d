"""`memexp figures`"""

from collections.abc import Sequence
from pathlib import Path

from memexp_engine.parameters import unknown
from memexp_engine.results.outputs import check_outputs
from memexp_engine.runs.commands import read_gallery, recompute
from memexp_engine.text import decoded

from .. import terminal
from ..exports.gallery import files_of, save
from ..resources import galleries
from .arguments import Parser
from .output import INTERRUPTED, progress_bar


def figures(arguments: Sequence[str]) -> int:
    """recompute a paper's figures"""
    known = galleries()
    parser = Parser("figures", str(figures.__doc__), f"galleries: {', '.join(known)}")
    parser.add_argument("name", metavar="NAME", help="a gallery, or a FILE.toml of your own")
    parser.option("--seconds", "S", "for all figures together (default 600)", default="600")
    parser.option("--out", "FOLDER", "default: NAME-figures. A later call adds to what is there")
    parser.option("--threads", "N", "default: one for each core")
    parser.option("--scheduler", "ADDRESS", "run on this Dask scheduler")
    parser.add_argument("--text", action="store_true", help="print the gallery's file, to copy")
    parser.add_force()
    options = parser.parse_args(arguments)
    if options.name not in known and not options.name.lower().endswith(".toml"):
        raise unknown("gallery", options.name, known)
    path = known.get(options.name) or Path(options.name)
    gallery = read_gallery(path)
    if options.text:
        print(decoded(path.read_bytes()), end="")
        return 0
    folder = Path(options.out or f"{path.name.partition('.')[0]}-figures")
    check_outputs(files_of(gallery, folder), [path], force=options.force)
    with progress_bar("computing") as show:
        work = options.seconds, options.threads, options.scheduler
        outcomes, finished = recompute(gallery, folder, *work, show)
    print(terminal.describe_gallery(outcomes), flush=True)
    print(f"\nThe figures are in {save(gallery, outcomes, folder)}")
    return int(any(each.failures for each in outcomes)) if finished else INTERRUPTED
