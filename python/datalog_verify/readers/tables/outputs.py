"""What an engine hands out, other than files of rows. It may come with a program of any dialect."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from datalog_verify.model.constants import Constant


class PrintedTable(NamedTuple):
    name: str
    rows: str
    line: int
    """That of the first row."""


class Printout(NamedTuple):
    """The data in what an engine printed: tables by their names, or else the text of atoms."""

    tables: Sequence[PrintedTable] | None = None
    sizes: Sequence[tuple[str, int]] = ()
    atoms: str = ""
    is_whole_model: bool = False
    """Whether it lists every relation, unless the program picks some."""


class Output:
    """A dialect overrides what its engine has."""

    def has_heading(self, start: str) -> bool:
        """Whether a file that starts like this surely is the engine's output."""
        return False

    def prints_tables(self, start: str) -> bool:
        """Whether it is, and holds tables in the form of the engine's files."""
        return False

    def resembles(self, start: str) -> bool:
        """Whether it is, provided that the program's relations occur in it."""
        return self.has_heading(start)

    def read(self, text: str, file: str) -> Printout | None:
        """None if the engine did not print this."""
        return None

    def constant(self, value: Any) -> Constant | None:
        """The value of an object of the engine's Python library; None for any other object."""
        return None
