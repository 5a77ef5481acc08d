"""The ways in which programs lay out a series, each turned into a header and plain rows."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ...errors import InputError, quoted

_LEGEND = re.compile(r'@\s*s\d+\s+legend\s+"(.*)"')
_X_AXIS = re.compile(r'@\s*xaxis\s+label\s+"(.*)"')


def as_plain_rows(lines: Iterable[str]) -> Iterator[str]:
    """Other lines pass as they are."""
    lines, clock, legends, yaml = iter(lines), "Time", [], False
    for line in lines:
        if line.startswith("@"):
            clock = axis[1] if (axis := _X_AXIS.match(line)) else clock
            legends += _LEGEND.findall(line)
        elif legends and not line.startswith("#"):
            yield "\t".join([clock, *legends]) + "\n"
            yield line
            legends = []
        elif line.startswith("keywords: ["):
            yaml = True
            yield " ".join(re.findall(r"'([^']*)'", line)) + "\n"
        elif yaml and line.startswith("  - ["):
            yield line[5:].replace(",", " ").replace("]", "")
        elif yaml and re.fullmatch(r" +\d+:\s*", line):
            raise InputError("YAML of mode vector is not read: write c_ID[*] in mode scalar.")
        elif line.startswith("# TimeStep Number-of-rows"):
            yield from _of_vectors(lines)
        else:
            yield line


def _of_vectors(lines: Iterator[str]) -> Iterator[str]:
    """In `mode vector`, fix ave/time writes a block for each step, and a line for each element."""
    names, named = next(lines, "").split()[2:], False
    for line in lines:
        if line.startswith("#") or not line.strip():
            continue
        if not (start := re.fullmatch(r"\s*(\d+)\s+(\d{1,6})\s*", line)):
            if not line.endswith("\n"):
                return
            raise InputError(f"{quoted(line.strip())} should give a step and its number of rows.")
        block = list(islice(lines, count := int(start[2])))
        if not named:
            elements = (f"{name}[{at + 1}]" for name in names for at in range(count))
            yield " ".join(["TimeStep", *elements]) + "\n"
            named = True
        _, *vectors = list(zip(*map(str.split, block), strict=False)) or [()]
        whole = len(block) == count and all(each.endswith("\n") for each in block)
        yield " ".join([start[1], *(cell for each in vectors for cell in each)]) + "\n" * whole
