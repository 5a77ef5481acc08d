"""A button that takes a file from the viewer."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as mui

from ..compat import on_upload_status
from .components import respond
from .fields import WIDE

LARGEST_UPLOAD_MB = 250
_TOO_LARGE = (
    f"That file was not taken. The page takes up to {LARGEST_UPLOAD_MB} MB: pack it with gzip, "
    "or use the command line."
)


def uploader(
    label: str,
    received: Callable[[str, bytes], None],
    refused: Callable[[str], None],
    **options: Any,
) -> Any:
    """Sends a file in chunks, and refuses one that is too large before sending any of it."""
    limit, look = LARGEST_UPLOAD_MB * 2**20, {"size": "small", **WIDE, **options}
    widget = mui.FileInput(
        label=label, uploaded_label=label, max_file_size=limit, max_total_file_size=limit, **look
    )

    def report(status: str) -> None:
        if status == "error":
            respond(refused, _TOO_LARGE)
        elif status == "finished":
            name, content = str(widget.filename or "The file"), widget.value or b""
            widget.clear()
            respond(received, name, content.encode() if isinstance(content, str) else content)

    on_upload_status(widget, report)
    return widget
