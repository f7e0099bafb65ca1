"""Text files as people save them: gzipped or not, in UTF-8, UTF-16 or Windows-1252."""

import codecs
import io
import os
import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.readers.unpacking import check_held, unpacked

BLOCK_SIZE = 1 << 17

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "a spreadsheet or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet"),
    (b"PAR1\x15", "a Parquet file"),
    (b"SQLite format 3\0", "an SQLite database"),
    (b"\xfd7zXZ\0", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"BZh91AY&SY", "compressed with bzip2"),
)
_NOT_WESTERN = (
    rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]"
    rb"|[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]"  # UTF-8, in a file that is not all UTF-8
)


def read_text(path: Path, encoding: str | None = None) -> str:
    """The whole file. A byte-order mark overrides `encoding`."""
    return whole_text(read_blocks(path, encoding), path)


def whole_text(source: Iterable[str], path: Path) -> str:
    """If the lines end in CR alone they get LF, or one comment would hide all that follows."""
    advice = "give facts and results of this size as tables"
    check_held(os.path.getsize(path) if os.path.isfile(path) else 0, str(path), advice)
    blocks, size = [], 0
    for block in source:
        check_held(size := size + len(block), str(path), advice)
        blocks.append(block)
    text = "".join(blocks)
    return text if "\r" not in text or "\n" in text.rstrip() else text.replace("\r", "\n")


def read_blocks(path: Path, encoding: str | None = None) -> Iterator[str]:
    """The file's text, a block at a time. Line ends stay as they are."""
    with unpacked(path) as stream:
        yield from decoded(stream, encoding, str(path))


def raw_blocks(stream: io.BufferedIOBase) -> Iterator[str]:
    """The bytes as an engine sees them: UTF-8, with a lone surrogate for each stray byte."""
    stream.seek(0)
    blocks = iter(partial(stream.read, BLOCK_SIZE), b"")
    return codecs.iterdecode(blocks, "utf-8", "surrogateescape")


def _start(stream: io.BufferedIOBase) -> bytes:
    stream.seek(0)
    start = stream.read(1024)
    stream.seek(0)
    return start


def decoded(stream: io.BufferedIOBase, encoding: str | None, file: str) -> Iterator[str]:
    """The text as a person sees it, from the stream's start."""
    start = _start(stream)
    for signature, kind in _NOT_TEXT:
        if start.startswith(signature):
            raise InputError(f"the file is {kind}; save it as text", file)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if start.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(start)
    if encoding is None:
        # Guessing reads the whole file, and ASCII is the same on each guess.
        while (block := stream.read(BLOCK_SIZE)) and block.isascii():
            yield block.decode("ascii")
        if not block:
            return
        position = stream.tell() - len(block)
        encoding = _narrow_encoding(stream, file)
        stream.seek(position)
    try:
        b"\n".decode(encoding, "ignore")  # refuses codecs that do not give text
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    first = stream.tell() == 0
    while True:
        block = stream.read(BLOCK_SIZE)
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError as error:
            line = _line_at(stream, stream.tell() - len(block) + getattr(error, "start", 0))
            advice = "" if marked else "; name the file's encoding with --encoding"
            raise InputError(f"the text is not valid {encoding}{advice}", file, line) from None
        if not block:
            return
        yield text.removeprefix("\ufeff") if first else text
        first = False


def _line_at(stream: io.BufferedIOBase, offset: int) -> int:
    stream.seek(0)
    sizes = (min(BLOCK_SIZE, offset - start) for start in range(0, offset, BLOCK_SIZE))
    return 1 + sum(stream.read(size).count(b"\n") for size in sizes)


def _unmarked_utf16(start: bytes) -> str | None:
    """Mostly-ASCII text in UTF-16 has a zero in every second byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 3 <= len(start) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _narrow_encoding(stream: io.BufferedIOBase, file: str) -> str:
    """UTF-8 if all of the file is; else Windows-1252, unless the bytes speak against it."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    stream.seek(0)
    try:
        while block := stream.read(BLOCK_SIZE):
            decoder.decode(block)
        decoder.decode(b"", final=True)
        return "utf-8"
    except UnicodeDecodeError:
        stream.seek(0)
        number = 1
        for line in iter(partial(stream.readline, BLOCK_SIZE), b""):
            if not line.isascii() and re.search(_NOT_WESTERN, line):
                raise InputError(
                    "the file is not all UTF-8, and this line does not look like Windows-1252; "
                    "name the file's encoding with --encoding",
                    file,
                    number,
                ) from None
            number += line.endswith(b"\n")
        return "cp1252"
