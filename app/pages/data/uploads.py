"""One tab's uploaded files on the server's disk, and their analysis."""

import re
import shutil
import tempfile
import threading
from collections.abc import Collection, Mapping
from contextlib import nullcontext
from pathlib import Path

from memexp_engine import Result, Sweep
from memexp_engine.data import Examination, examine
from memexp_engine.runs.saved import from_json

from ...widgets.worker import Progress
from ...wording import misplaced
from .workspace import Workspace

LARGEST_UNPACKED = 2 * 2**30
_SMALL = 4 * 2**20  # bytes of files that need not wait for another viewer's
_large_ones = threading.Lock()  # one at a time bounds the memory that a class can take


class Uploads:
    """`paths` are by key."""

    def __init__(self) -> None:
        self.paths: dict[str, Path] = {}
        self._folder: Path | None = None

    def store(self, key: str, name: str, content: bytes) -> None:
        """Each file has a folder to itself, so that it can keep its name."""
        self.keep_only(self.paths.keys() - {key})
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="memexp-upload-"))
        safe_name = re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[-60:].strip(". ")
        path = Path(tempfile.mkdtemp(dir=self._folder), safe_name or "upload")
        path.write_bytes(content)
        self.paths[key] = path

    def keep_only(self, keys: Collection[str]) -> None:
        for key in self.paths.keys() - keys:
            # Windows keeps a file that is being read.
            shutil.rmtree(self.paths.pop(key).parent, ignore_errors=True)

    def close(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


def analysed(
    workspace: Workspace, paths: Mapping[str, Path], progress: Progress
) -> Examination | Result | Sweep:
    """A saved result is opened as it is."""
    files = [paths[each.key] for each in workspace.files]
    if len(files) == 1 and (path := files[0]).suffix.lower() == ".json":
        saved = from_json(path.read_bytes(), path.name)
        if not (isinstance(saved, Result) or (isinstance(saved, Sweep) and saved.fit)):
            raise misplaced(path.name, saved)
        return saved
    request = workspace.request(paths)
    with _large_ones if sum(each.stat().st_size for each in files) > _SMALL else nullcontext():
        progress(0)
        examination = examine(request, progress, LARGEST_UNPACKED)
        _ = examination.result  # here, and not on the server's thread
    return examination
