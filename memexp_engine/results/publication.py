"""What results give for a paper. `figures`, which lies above this folder, registers how."""

from functools import singledispatch
from typing import Any


@singledispatch
def plot(subject: object, name: str | None, ax: Any, **choices: Any) -> Any:
    raise NotImplementedError


@singledispatch
def methods(subject: object) -> tuple[str, str]:
    """The paragraph, and the BibTeX of what it cites."""
    raise NotImplementedError


class Citable:
    def methods(self) -> str:
        """A paragraph for a paper that says how the numbers were found, with LaTeX citations."""
        return methods(self)[0]

    def bibtex(self) -> str:
        """The BibTeX entries of the works that `methods` cites."""
        return methods(self)[1]
