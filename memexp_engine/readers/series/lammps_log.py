"""What the commands and messages of a LAMMPS log state about its runs."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from .table import Meaning, Stated, meaning_of_name

_DEFAULT_STEPS = {"lj": 0.005, "real": 1.0, "metal": 0.001, "si": 1e-8}
_SIGNS = "LAMMPS (", "Per MPI rank memory", "Loop time of", "thermo_style "
_BOX = re.compile(r"(?:orthogonal|triclinic) box = \(([^)]*)\) to \(([^)]*)\)")
_THERMOSTATS = "langevin", "temp/berendsen", "temp/csvr", "temp/csld"
_CHANGES_BOX = re.compile(r"npt|nph|press/|deform|box/relax|msst")
_REFERENCE = re.compile(r"([cfv])_(\w+)(?:\[(\d{1,4})\])?")
_COMPONENTS = {
    "pressure": ("stress", ("xx", "yy", "zz", "xy", "xz", "yz")),
    "heat/flux": ("heat", ("x", "y", "z")),
}
_DEEPEST = 8  # variables may refer to each other in a circle


@dataclass
class LammpsLog:
    """The state of the simulation, as of the last line that it was told."""

    recognised: bool = False
    units: str | None = None
    timestep: float | None = None
    built: bool = False  # whether the script is seen from its start, so that defaults hold
    sides: Sequence[float] = ()
    dimensions: int = 3
    shrink_wrapped: bool = False
    norm: bool | None = None
    atoms: int | None = None
    fixes: dict[str, list[str]] = field(default_factory=dict)
    computes: dict[str, list[str]] = field(default_factory=lambda: {"thermo_press": ["pressure"]})
    variables: dict[str, str] = field(default_factory=dict)

    def hear(self, line: str) -> None:
        self.recognised |= line.startswith(_SIGNS)
        # A command with $x is echoed again, with the value in its place.
        with suppress(ValueError):
            if box := _BOX.search(line):
                corners = zip(box[1].split(), box[2].split(), strict=True)
                self.sides = [float(high) - float(low) for low, high in corners]
            else:
                self._obey(line.partition("#")[0].split())

    def _obey(self, words: list[str]) -> None:
        match words:
            case ["clear"]:
                vars(self).update(vars(LammpsLog(self.recognised, variables=self.variables)))
            case ["units", style]:
                self.units, self.timestep = style, None
            case ["Unit", "style", ":", style]:
                self.units = style
            case ["timestep", step] | ["Time", "step", ":", step]:
                self.timestep = float(step)
            case ["create_box" | "read_data", *_]:
                self.built = True
            case ["dimension", count]:
                self.dimensions = int(count)
            case ["boundary", *styles]:
                self.shrink_wrapped = bool({"s", "m"} & set("".join(styles)))
            case ["thermo_style", *_]:
                self.norm = None
            case ["thermo_modify", *settings] if "norm" in settings[:-1]:
                self.norm = settings[settings.index("norm") + 1] in ("yes", "on", "true", "1")
            case ["fix", name, _, *arguments] if arguments:
                self.fixes[name] = arguments
            case ["unfix", name]:
                self.fixes.pop(name, None)
            case ["compute", name, _, *arguments] if arguments:
                self.computes[name] = arguments
            case ["variable", name, "equal", *formula]:
                self.variables[name] = "".join(formula).strip("\"'")
            case ["run" | "minimize", *_]:
                if any(_CHANGES_BOX.search(style) for style, *_ in self.fixes.values()):
                    self.sides = ()
            case ["Loop", "time", *_, "with", count, "atoms"]:
                self.atoms = int(count)

    def stated(self, names: Sequence[str]) -> Stated:
        """Of a run that begins now, and has these columns."""
        units = self.units or ("lj" if self.built else None)
        norm = units == "lj" if self.norm is None else self.norm
        meanings = {name: self._meaning(name) for name in names}
        fixed = self.sides and not self.shrink_wrapped
        return Stated(
            "the log",
            units,
            self.timestep or (_DEFAULT_STEPS.get(str(units)) if self.built else None),
            self._temperature(),
            math.prod(self.sides[: self.dimensions]) if fixed else None,
            self.atoms,
            {a: replace(each, per_atom=norm and each.per_atom) for a, each in meanings.items()},
        )

    def _temperature(self) -> float | None:
        ends = []
        for style, *arguments in self.fixes.values():
            if style in _THERMOSTATS:
                ends += arguments[:2]
            elif re.search("nvt|npt", style) and "temp" in arguments:
                ends += arguments[arguments.index("temp") + 1 :][:2]
        values = set(map(self._constant, ends))
        return values.pop() if len(values) == 1 else None

    def _constant(self, word: str) -> float | None:
        try:
            value = float(self.variables.get(word[2:], "") if word[:2] == "v_" else word)
        except ValueError:
            return None
        return value if 0 < value < math.inf else None

    def _meaning(self, name: str, depth: int = 0) -> Meaning:
        """`per_atom` is set for whatever `thermo_modify norm yes` would divide."""
        if name in ("Xy", "Xz", "Yz"):
            return Meaning()  # the box's tilts
        if not (found := _REFERENCE.fullmatch(name)) or depth > _DEEPEST:
            return meaning_of_name(name)
        letter, key, at = found[1], found[2], int(found[3] or 0) - 1
        if letter == "v" and key in self.variables:
            own = self._of_formula(self.variables[key], depth + 1)
            return replace(own, per_atom=False) if own != Meaning() else meaning_of_name(name)
        if letter == "f" and self.fixes.get(key, [""])[0] == "ave/time":
            return self._of_average(self.fixes[key][1:], max(at, 0), depth + 1)
        if letter == "c" and key in self.computes:
            style, *arguments = self.computes[key]
            kind, components = _COMPONENTS.get(style, ("", ()))
            extensive = style == "heat/flux" or (style == "reduce" and arguments[:1] == ["sum"])
            if 0 <= at < len(components):
                return Meaning(kind, components[at], per_atom=extensive)
            return Meaning(per_atom=extensive)
        shown = letter == "v" or key in self.fixes
        return replace(meaning_of_name(name), per_atom=False if shown else None)

    def _of_formula(self, formula: str, depth: int) -> Meaning:
        """A known quantity times or over constants and the volume, or anything over the volume."""
        parts = ["*", *re.split(r"([*/])", formula.removeprefix("-"))]
        factor, per_volume, others = 1.0, 0, []
        for sign, word in zip(parts[::2], parts[1::2], strict=True):
            power = 1 if sign == "*" else -1
            if self._is_volume(word):
                per_volume -= power
            elif constant := self._constant(word):
                factor *= constant**power
            else:
                others.append((word, power))
        if len(others) == 1 and others[0][1] == 1 and 0 < factor < math.inf:
            own = self._meaning(others[0][0], depth)
            if own.kind:
                per_volume += own.per_volume
                return replace(own, factor=own.factor * factor, per_volume=per_volume)
        return Meaning(per_volume=int(parts[-2] == "/" and self._is_volume(parts[-1])))

    def _is_volume(self, word: str) -> bool:
        return word == "vol" or (word[:2] == "v_" and self.variables.get(word[2:]) == "vol")

    def _of_average(self, arguments: list[str], at: int, depth: int) -> Meaning:
        values: list[str] = []
        for word in arguments[3:]:
            if word.endswith("[*]") or ("vector" in arguments and _REFERENCE.fullmatch(word)):
                values += [f"{word.removesuffix('[*]')}[{index}]" for index in range(1, 7)]
            elif _REFERENCE.fullmatch(word):
                values.append(word)
        if at >= len(values):
            return Meaning()
        every, repeats, period = (self._constant(each) or 0 for each in arguments[:3])
        whole = repeats > 1 and every * repeats == period
        return replace(self._meaning(values[at], depth), averaged_over=int(period) * whole)
