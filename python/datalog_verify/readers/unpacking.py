"""A file's bytes, gzipped or not, under limits that keep a small file from filling memory."""

import io
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from datalog_verify.model.errors import InputError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

MAX_HELD = 1 << 30
"""Bytes of a file that is held in memory as a whole."""

MAX_GZIP_RATIO = 400
"""Very repetitive proofs shrink 100-fold, and gzip's best is about 1,000-fold."""

_UNQUESTIONED = 1 << 25
_READ_SIZE = 1 << 20


@contextmanager
def unpacked(path: Path) -> Iterator[io.BufferedIOBase]:
    """The file's content, which can be read twice even if it comes from a pipe."""
    file = str(path)
    if "\0" in file:
        raise InputError(f"the path {file!r} holds a NUL character")
    try:
        with path.open("rb") as raw:
            stream = raw if stat.S_ISREG(os.fstat(raw.fileno()).st_mode) else _held(raw, file)
            zipped = stream.read(2) == b"\x1f\x8b"
            stream.seek(0)
            yield io.BufferedReader(_Unzipped(stream, file)) if zipped else stream
    except OSError as error:
        cause = error.strerror or f"the gzip data is damaged ({error})"
        raise InputError(f"cannot read the file: {cause}", file) from None
    except (EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short", file) from None


def check_held(size: int, file: str, advice: str) -> None:
    if size > MAX_HELD:
        raise InputError(f"is larger than the limit of {MAX_HELD >> 20:,} MiB; {advice}", file)


def _held(pipe: io.BufferedIOBase, file: str) -> io.BytesIO:
    held = io.BytesIO()
    while block := pipe.read(_READ_SIZE):
        check_held(held.tell() + len(block), file, "save what comes from a pipe in a file")
        held.write(block)
    held.seek(0)
    return held


class _Unzipped(io.RawIOBase):
    def __init__(self, packed: io.BufferedIOBase, file: str) -> None:
        from gzip import GzipFile

        self._packed = packed
        self._content = GzipFile(fileobj=packed)
        self._file = file

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._content.seek(offset, whence)

    def readinto(self, buffer: "WriteableBuffer") -> int:
        size = self._content.readinto(memoryview(buffer)[:_READ_SIZE])
        if self._content.tell() > _UNQUESTIONED + MAX_GZIP_RATIO * self._packed.tell():
            raise InputError(
                f"the gzip data unpacks to more than the limit of {MAX_GZIP_RATIO} times its size; "
                "if that is meant, unpack it first",
                self._file,
            )
        return size
