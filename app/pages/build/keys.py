"""The keys of a lattice file and their help, as the tables of the manual give them."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from ...resources import MANUAL


@cache
def keys() -> dict[str, str]:
    """Help by whole dotted key. `*` stands for a name of the user's, as in `species.*.count`."""
    text = (MANUAL / "lattices.md").read_text(encoding="utf-8")
    page = SyntaxTreeNode(MarkdownIt().enable("table").parse(text))
    return dict(each for node in page.children if node.type == "table" for each in _keys(node))


def _keys(table: SyntaxTreeNode) -> Iterator[tuple[str, str]]:
    heading, *rows = (
        [cell.children[0].content for cell in row.children]
        for row in table.walk()
        if row.type == "tr"
    )
    if heading[1:] != ["Meaning", "Default"]:
        return
    homes = [name.strip("[]") for name in _code(heading[0])]
    for (names, meaning, default), home in product(rows, homes or [""]):
        # In a table that several lists share, a row may begin "Of a hop or a swap".
        only = re.match(r"Of a \w+( or a \w+)?", meaning)
        if only and len(homes) > 1 and home[:-1] not in only[0].split():
            continue
        named, defaults = _code(names), default.split(", ")
        if len(defaults) != len(named):
            defaults = [default] * len(named)
        for name, own in zip(named, defaults, strict=True):
            words = (f"{meaning}. Default: {own}" if own else meaning).replace("`", "")
            path = home, "*" * ("for each" in heading[0]), re.sub(r"\b[A-Z]+\b", "*", name)
            key = ".".join(filter(None, path))
            yield key, words
            if name.endswith(".NAME"):  # a table, whose own keys are named in its meaning
                yield from ((f"{key}.{inner}", words) for inner in _code(meaning))


def _code(text: str) -> list[str]:
    return re.findall("`([^`]+)`", text)
