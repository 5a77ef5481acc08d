"""Results that a tab has kept in its browser, over a reload or a restart of the server."""

from collections.abc import Mapping
from contextlib import suppress

from memexp_engine import InputError, Result
from memexp_engine.runs.saved import from_json


def kept_results(kept: Mapping[str, str]) -> dict[str, Result]:
    """They come back from the browser, and so are checked like any file."""
    results = {}
    for name, text in kept.items():
        with suppress(InputError):
            if (
                isinstance(result := from_json(text.encode(errors="replace"), name), Result)
                and result.model
            ):
                results[name] = result
    return results
