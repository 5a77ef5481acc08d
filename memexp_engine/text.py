"""Bytes as text: by their byte-order mark, or else in the first encoding that fits."""

from typing import Any

_ENCODINGS = "utf-8", "cp1252", "latin-1"


def _decoding(content: bytes) -> Any:
    from bs4 import UnicodeDammit  # it takes a while to import

    return UnicodeDammit(content, user_encodings=_ENCODINGS)


def decoded(content: bytes) -> str:
    """A file's text, with the usual line ends."""
    return _decoding(content).unicode_markup.replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(lines: bytes) -> str:
    """The encoding of a file that is too large to decode at once, from its first whole lines."""
    return _decoding(lines).original_encoding or _ENCODINGS[0]


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's byte-order mark names, if it has one."""
    from bs4.dammit import EncodingDetector

    return EncodingDetector.strip_byte_order_mark(head)[1]
