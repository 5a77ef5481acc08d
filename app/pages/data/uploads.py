"""One tab's uploaded files, and their analysis in the background."""

import re
import shutil
import tempfile
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from memexp_engine import InputError, Notice, Result, Sweep
from memexp_engine.data import (
    AnalysisOptions,
    DataError,
    Examination,
    FluxOptions,
    Request,
    SourceInfo,
    examine,
)
from memexp_engine.runs.live import Analysis, from_json

LARGEST_UNPACKED = 2 * 2**30
_one_at_a_time = threading.Lock()  # bounds the memory that a class's uploads can take


@dataclass(frozen=True)
class Outcome:
    found: Analysis | Result | Sweep | str  # the text says why there is no result
    info: SourceInfo = field(default_factory=SourceInfo)
    examination: Examination | None = None
    alternatives: Sequence[Notice] = ()


class _Abandoned(Exception):
    """A newer request has replaced this one."""


class Uploads:
    """`outcome` is None, and `progress` grows, while the newest request is being worked on."""

    def __init__(self) -> None:
        self.trajectories: list[Path] = []
        self.progress = 0.0
        self.outcome: Outcome | None = None
        self._topology: Path | None = None
        self._folder: Path | None = None
        self._request = object()

    @property
    def size(self) -> int:
        return sum(each.stat().st_size for each in self.trajectories)

    def store(self, name: str, content: bytes) -> Path:
        """Each file has a folder to itself, so that it can keep its name."""
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="memexp-upload-"))
        safe_name = re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[-60:].strip(". ")
        path = Path(tempfile.mkdtemp(dir=self._folder), safe_name or "upload")
        path.write_bytes(content)
        return path

    def set_topology(self, path: Path | None) -> None:
        _delete(self._topology)
        self._topology = path

    def discard(self) -> None:
        self.set_topology(None)
        while self.trajectories:
            _delete(self.trajectories.pop())

    def analyse(self, **options: Any) -> None:
        """The options are those of `mx.analyze`."""
        self._request, self.progress, self.outcome = object(), 0.0, None
        arguments = self._request, list(self.trajectories), {**options, "topology": self._topology}
        threading.Thread(
            target=self._work, args=arguments, name="memexp-analysis", daemon=True
        ).start()

    def close(self) -> None:
        self._request = object()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _work(self, request: object, files: list[Path], options: dict[str, Any]) -> None:
        def report(share: float) -> None:
            if request is not self._request:
                raise _Abandoned
            self.progress = share

        try:
            with _one_at_a_time:
                report(0.0)
                outcome = _read(files, options, report)
        except DataError as error:
            outcome = Outcome(error.args[0], error.info, None, error.alternatives)
        except InputError as error:
            outcome = Outcome(error.args[0])
        except Exception as error:
            outcome = Outcome(f"The analysis failed: {error!r}")
        if request is self._request:
            self.outcome = outcome


def _delete(path: Path | None) -> None:
    if path:
        shutil.rmtree(path.parent, ignore_errors=True)  # Windows keeps a file that is being read


def _read(files: list[Path], options: dict[str, Any], progress: Callable[[float], None]) -> Outcome:
    if len(files) == 1 and (path := files[0]).suffix.lower() == ".json":
        saved = from_json(path.read_bytes(), path.name)
        if not (isinstance(saved, Result) or (isinstance(saved, Sweep) and saved.fit)):
            raise InputError(
                f"{path.name} is not a single result. A sweep opens on the Sweep page."
            )
        return Outcome(saved)
    series = {name: options.pop(name) for name in ("kind", "units", "volume")}
    series["columns"] = options.pop("flux_columns")
    given = (
        FluxOptions(**series, temperature=options["temperature"], dt=options["dt"])
        if series["kind"]
        else AnalysisOptions(**options)
    )
    examination = examine(Request(tuple(files), given), progress, LARGEST_UNPACKED)
    _ = examination.result  # here, and not on the server's thread
    return Outcome(examination.found, examination.info, examination)
