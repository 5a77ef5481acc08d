"""memexp: the public API of `memexp_engine`, with the command line and the pages around it."""

from memexp_engine import *  # noqa: F403
from memexp_engine import __all__ as _engine

from .hosts.notebook import live

__all__ = [*_engine, "live"]
