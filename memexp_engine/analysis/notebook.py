"""How results show themselves in a notebook."""

from collections.abc import Iterable
from html import escape


def notebook_table(
    caption: str, heading: Iterable[str], rows: Iterable[Iterable[object]], notes: Iterable[str]
) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (escape("—" if cell is None else str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = line("th", heading) + "".join(line("td", row) for row in rows)
    remarks = "".join(f"<p>⚠ {escape(note)}</p>" for note in notes)
    return f"<p><strong>{escape(caption)}</strong></p><table>{body}</table>{remarks}"
