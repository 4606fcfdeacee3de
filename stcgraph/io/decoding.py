"""Opening a file within the limits, and finding out how its text is encoded."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import BinaryIO, TextIO

from stcgraph.io import limits
from stcgraph.model.errors import MarketError, shown, warn

CHUNK = 1 << 20
_MARKS = {  # UTF-32 first, since its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WAY_OUT = "Save it as UTF-8, or set encoding (--encoding)."


@contextmanager
def open_bytes(path: str | PathLike[str]) -> Iterator[BinaryIO]:
    """The file as a stream that can be rewound, even if it is a pipe."""
    try:
        with open(path, "rb") as stream:
            limits.require(path, os.fstat(stream.fileno()).st_size, limits.FILE_BYTES, "bytes")
            yield stream if os.path.isfile(path) else _copy(stream, path)
    except OSError as error:
        raise MarketError(f"Cannot read {path}: {error.strerror or error}.") from None


def starts_like_json(stream: BinaryIO) -> bool:
    start = stream.read(256)
    stream.seek(0)
    return start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def _copy(stream: BinaryIO, path: object) -> BinaryIO:
    copy = io.BytesIO()
    while chunk := stream.read(CHUNK):
        copy.write(chunk)
        limits.require(path, copy.tell(), limits.FILE_BYTES, "bytes")
    copy.seek(0)
    return copy


def is_ascii(stream: BinaryIO) -> bool:
    return all(chunk.isascii() for chunk in _chunks(stream))


def count_entries(stream: BinaryIO, where: object, separators: str) -> None:
    """Refuse a file past the limit. Each of the separators in it counts as one entry."""
    entries = 0
    for chunk in _chunks(stream):
        entries += len(chunk) - len(chunk.translate(None, separators.encode()))
        limits.require(where, entries, limits.ENTRIES, "entries")


@contextmanager
def as_text(stream: BinaryIO, where: object, encoding: str | None) -> Iterator[TextIO]:
    """The stream decoded."""
    encoding = _encoding(stream, where, encoding)
    stream.seek(0)
    try:
        text = io.TextIOWrapper(stream, encoding, newline="")
    except (LookupError, TypeError, ValueError):
        raise MarketError(f"There is no text encoding {shown(encoding)}.") from None
    try:
        yield text
    except UnicodeError:
        raise MarketError(f"{where} is not {encoding} text throughout. {_WAY_OUT}") from None
    finally:
        text.detach()


def _chunks(stream: BinaryIO) -> Iterator[bytes]:
    stream.seek(0)
    return iter(lambda: stream.read(CHUNK), b"")


def _encoding(stream: BinaryIO, where: object, given: str | None) -> str:
    head = next(_chunks(stream), b"")[:4096]
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if given is not None:
        return given
    # In UTF-16 without a mark, every comma and digit has a zero byte on the same side.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise MarketError(f"{where} is not a text file. Save it as CSV, .xlsx or JSON.")
    decoder = codecs.getincrementaldecoder("utf-8")()
    chunk = b""
    try:
        for chunk in _chunks(stream):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return _code_page(chunk, where)
    return "utf-8"


def _code_page(chunk: bytes, where: object) -> str:
    """The likeliest code page. No file says which it uses, so this is always announced."""
    from stcgraph.io.codepages import likeliest

    lines = [line for line in chunk.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])
    damaged = [line for line in lines if "\ufffd" in line.decode(errors="replace")]
    as_utf8 = sample.decode(errors="replace")
    is_mostly_utf8 = len(re.findall("[À-ſ]", as_utf8)) > 2 * as_utf8.count("\ufffd") > 0
    if damaged and (is_mostly_utf8 or len(damaged) < len(lines) / 2):
        line = shown(damaged[0].decode(errors="replace"))
        raise MarketError(f"{where} is UTF-8 except in the line {line}. Type that line again.")
    if (encoding := likeliest(sample)) is None:
        raise MarketError(f"{where} is not UTF-8, and its encoding is unclear. {_WAY_OUT}")
    cells = re.split('[,;:>\t\n"]', sample.decode(encoding, "replace"))
    example = next((cell for cell in cells if not cell.isascii()), "")
    warn(
        f"{where} is not UTF-8 and was read as {encoding}, which gives {shown(example)}. "
        f"Set encoding to confirm this (--encoding {encoding}) or to choose another."
    )
    return encoding
