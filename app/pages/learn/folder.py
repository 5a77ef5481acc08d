"""The folder of a lesson, out of which none of its paths may lead."""

from pathlib import Path

from memexp_engine import InputError


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path.resolve()
        self.used: set[Path] = set()  # the files that were asked for, from the folder

    def file(self, name: str | Path) -> Path:
        """Raises InputError unless it is there. A symbolic link must stay inside too."""
        path = self._path / name
        if not all(each.is_relative_to(self._path) for each in (path, path.resolve())):
            raise InputError(f"{name} lies outside the lessons' folder: copy it there.")
        if not path.is_file():
            raise InputError(f"There is no file {name} beside the lesson.")
        self.used.add(path.relative_to(self._path))
        return path
