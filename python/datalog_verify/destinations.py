"""`--save` and `--html` must not cost the user a file."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from datalog_verify.model.columns import Table
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.options import Options
from datalog_verify.readers.atomic import check_destination
from datalog_verify.readers.proofs.saved import is_saved


def check_destinations(
    options: Options, program: Program, tables: Iterable[Table], named: Iterable[Path | str | None]
) -> None:
    """An input is never replaced. Any other file is if it is empty, of the same kind, or forced."""
    if options.save is None and options.html is None:
        return
    inputs = {os.path.realpath(file) for file in (*named, *_files(program, tables)) if file}
    if options.save is not None:
        _check(options.save, "a certificate", is_saved, inputs, options.force)
    if options.html is not None:
        from datalog_verify.reports.page import is_page

        _check(options.html, "an HTML page", is_page, inputs, options.force)
        if options.save and os.path.realpath(options.save) == os.path.realpath(options.html):
            raise InputError("cannot hold both the certificate and the page", str(options.html))


def _files(program: Program, tables: Iterable[Table]) -> Iterator[Path | str | None]:
    yield program.file
    yield from (rule.location.file for rule in program.rules if rule.location)
    for table in tables:
        yield table.source
        yield from (origin.file for origin in table.origins)


def _check(
    path: Path, kind: str, is_of_kind: Callable[[Path], bool], inputs: set[str], force: bool
) -> None:
    target = check_destination(path)
    if str(target) in inputs:
        raise InputError(f"is an input, and not {kind}, so it is not replaced", str(path))
    if not force and os.path.exists(target) and os.path.getsize(target) and not is_of_kind(target):
        raise InputError(
            f"exists and is not {kind} of datalog-verify, so it is not replaced; "
            "pass --force to replace it",
            str(path),
        )
