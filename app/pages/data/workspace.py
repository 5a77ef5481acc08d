"""The request behind the Data page: its files, and every setting as it was typed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import msgspec

from memexp_engine import InputError, Notice
from memexp_engine.data import AnalysisOptions, FluxOptions, Request

Setting = str | bool | None


class File(msgspec.Struct, frozen=True):
    key: str  # under which the browser keeps it
    name: str
    temperature: str = ""  # its own, if it has one


class Workspace(msgspec.Struct, frozen=True):
    """The browser keeps it, so that a reload or a lost connection changes nothing."""

    files: tuple[File, ...] = ()
    topology: File | None = None
    series: bool = False  # whether the files are time series, and not trajectories
    settings: dict[str, str | bool] = {}  # those of both kinds; only one kind's apply
    inherited: tuple[str, ...] = ()  # the names of those that were given for former files
    columns: dict[str, str] = {}  # of a table of tracks, by role
    windows: str = ""  # of the power laws
    channel: str = ""
    axis: str = "all"

    def but(self, **changes: Any) -> Self:
        return msgspec.structs.replace(self, **changes)

    @property
    def all_files(self) -> tuple[File, ...]:
        return (*self.files, self.topology) if self.topology else self.files

    @property
    def kind(self) -> type[AnalysisOptions | FluxOptions]:
        return FluxOptions if self.series else AnalysisOptions

    def with_setting(self, name: str, value: Setting) -> Self:
        """It replaces its rival. A kind of flux makes the files time series."""
        series = self.series or (name == "kind" and bool(value))
        option = (FluxOptions if series else AnalysisOptions).declared()[name]
        dropped = (name, option.rival) if value else (name,)
        settings = {key: each for key, each in self.settings.items() if key not in dropped}
        value = value.strip() if isinstance(value, str) else value
        return self.but(
            settings=settings | ({name: value} if value else {}),
            inherited=tuple(each for each in self.inherited if each not in dropped),
            series=series,
            windows="",
        )

    def with_files(self, *files: File) -> Self:
        """The settings stay, but not what pointed into the former files."""
        inherited = tuple(self.settings) if self.files else self.inherited
        return type(self)(files, series=self.series, settings=self.settings, inherited=inherited)

    @property
    def inheritance(self) -> str:
        """A remark on the settings of former files that act on these, if there are any."""
        declared = dict(self.kind.declared())
        if not self.series and all(each.temperature for each in self.files):
            del declared["temperature"]
        listed = [
            declared[name].label + f" = {value}" * isinstance(value, str)
            for name, value in self.settings.items()
            if name in self.inherited and name in declared
        ]
        remark = (
            f"Kept from your former files: {'; '.join(listed)}. Change what does not hold here."
        )
        return remark * bool(listed and self.files)

    def request(self, paths: Mapping[str, Path]) -> Request:
        """Raises InputError for a setting that is not understood. `paths` are by key."""
        given: dict[str, Any] = {
            name: value for name, value in self.settings.items() if name in self.kind.declared()
        }
        if not self.series:
            given |= {
                "columns": self.columns,
                "topology": self.topology and paths[self.topology.key],
            }
            own = [each.temperature or given.get("temperature") for each in self.files]
            if any(each.temperature for each in self.files):
                for file in (file for file, each in zip(self.files, own, strict=True) if not each):
                    cause = f"{file.name} has no temperature, while other files have."
                    raise InputError(Notice(cause, "Give it one in the list of files."))
                given["temperature"] = own
        return Request(tuple(paths[each.key] for each in self.files), self.kind(**given))
