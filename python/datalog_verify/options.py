"""The options of `verify`, `certify` and `explain`, as they travel inside the package."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from datalog_verify.kernel.checker import Checker
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Dialect, Program
from datalog_verify.model.workers import ONE_PROCESS, Workers
from datalog_verify.readers.facts import TableOptions
from datalog_verify.readers.programs import read_program
from datalog_verify.readers.tables.paths import Sources


class Options(NamedTuple):
    """Each has the name of its keyword or flag. A function ignores those that it does not offer."""

    checker: Checker
    limits: Limits
    dialect: Dialect | None = None
    include_dirs: Sequence[Path] = ()
    macros: str = ""
    constants: Sequence[str] = ()
    table_options: TableOptions | None = None
    finite_domain: bool = False
    hashes: bool = False
    workers: Workers = ONE_PROCESS
    complete: bool = False
    assume_leaves: bool = False
    format: str | None = None
    """That which the certificate is expected to have."""
    samples: int | None = None
    save: Path | None = None
    html: Path | None = None
    force: bool = False
    show_program: Callable[[str], None] | None = None
    """Gets the program as the kernel receives it, before the kernel runs."""

    def read_program(
        self, source: Program | str | Path, facts: Sources, results: Sources = None
    ) -> Program:
        return read_program(
            source,
            self.dialect,
            facts=facts,
            results=results,
            table_options=self.table_options,
            include_dirs=self.include_dirs,
            macros=self.macros,
            constants=self.constants,
        )
