"""One tab's uploaded files, and their analysis in the background."""

import re
import shutil
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from memexp_engine import InputError, Result
from memexp_engine.runs.live import Analysis, Hints, Notes, examine, from_json

LARGEST_UNPACKED = 2 * 2**30
_one_at_a_time = threading.Lock()  # bounds the memory that a class's uploads can take


@dataclass(frozen=True)
class Outcome:
    found: Analysis | Result | str  # the text says why there is no result
    notes: Notes


class _Abandoned(Exception):
    """A newer request has replaced this one."""


class Uploads:
    """`outcome` is None, and `progress` grows, while the newest request is being worked on."""

    def __init__(self) -> None:
        self.files: dict[str, Path] = {}
        self.progress = 0.0
        self.outcome: Outcome | None = None
        self._folder: Path | None = None
        self._request = object()

    def store(self, role: str, name: str, content: bytes) -> None:
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="memexp-upload-"))
        for old in self._folder.glob(f"{role}*"):
            shutil.rmtree(old, ignore_errors=True)  # Windows keeps a file that is still being read
        folder = Path(tempfile.mkdtemp(prefix=role, dir=self._folder))
        safe_name = re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[-60:].strip(". ")
        self.files[role] = folder / (safe_name or "upload")
        self.files[role].write_bytes(content)

    def analyse(self, columns: Mapping[str, str], **options: Any) -> None:
        """The options are those of `mx.analyze`."""
        self._request, self.progress, self.outcome = object(), 0.0, None
        arguments = self._request, dict(self.files), {**options, "columns": dict(columns)}
        threading.Thread(
            target=self._work, args=arguments, name="memexp-analysis", daemon=True
        ).start()

    def close(self) -> None:
        self._request = object()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _work(self, request: object, files: dict[str, Path], options: dict[str, Any]) -> None:
        def report(share: float) -> None:
            if request is not self._request:
                raise _Abandoned
            self.progress = share

        notes = Notes()
        try:
            with _one_at_a_time:
                report(0.0)
                hints = Hints(**options, topology=files.get("topology"), progress=report)
                outcome = Outcome(_read(files["trajectory"], hints, notes), notes)
        except InputError as error:
            outcome = Outcome(error.args[0], notes)
        except Exception as error:
            outcome = Outcome(f"The analysis failed: {error!r}", notes)
        if request is self._request:
            self.outcome = outcome


def _read(path: Path, hints: Hints, notes: Notes) -> Analysis | Result:
    if path.suffix.lower() == ".json":
        saved = from_json(path.read_bytes(), path.name)
        if not isinstance(saved, Result):
            raise InputError(
                f"{path.name} is not a single result. A sweep opens on the Sweep page."
            )
        return saved
    analysis = examine(path, hints, notes, LARGEST_UNPACKED)
    _ = analysis.result  # here, and not on the server's thread
    return analysis
