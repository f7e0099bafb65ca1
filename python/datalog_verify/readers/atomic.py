"""Write a file so that it is either whole or untouched."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from datalog_verify.model.errors import CheckerError, InputError


def check_destination(path: Path) -> Path:
    """The file that writing to `path` would replace. Call it before long work, to fail early."""
    target = Path(os.path.realpath(path))
    if os.path.exists(path) and not os.path.isfile(target):
        raise InputError("cannot be written: it is a folder, a device or a pipe", str(path))
    if not os.path.isdir(target.parent):
        raise InputError("cannot be written: its folder does not exist", str(path))
    if not os.access(target.parent, os.W_OK | os.X_OK):
        raise InputError("cannot be written: its folder is read-only", str(path))
    return target


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block has ended without an exception."""
    target = check_destination(path)
    partial = target.with_name(f".datalog-verify-{os.urandom(8).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            with suppress(OSError):
                os.chmod(partial, target.stat().st_mode & 0o777)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as fault:
        raise CheckerError(f"{path} was not written: {fault.strerror or fault}") from None
    finally:
        with suppress(OSError):
            partial.unlink()
