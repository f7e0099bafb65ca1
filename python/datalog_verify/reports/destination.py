"""Where a page may be written."""

from contextlib import suppress
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.readers.atomic import check_destination


def check_page_destination(path: Path) -> None:
    """A slip such as `--html rules.dl` must not cost the user a file."""
    target = check_destination(path)
    if path.suffix.lower() not in (".html", ".htm"):
        with suppress(OSError), target.open("rb") as file:
            if file.read(14).lower() not in (b"", b"<!doctype html"):
                raise InputError("exists and is not an HTML page, so it is not replaced", str(path))
