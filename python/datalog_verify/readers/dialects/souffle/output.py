"""What `souffle -D-` prints."""

import re
from collections.abc import Iterator

from datalog_verify.model.errors import InputError
from datalog_verify.readers.tables.outputs import Output, Printout

_TABLE = r"(?m)^-{15}\r?\n(.*?)\r?\n(?:.*\n)??={15}\r?\n"
_END = r"(?m)^={15}\r?$"


class SouffleOutput(Output):
    def has_heading(self, start: str) -> bool:
        return re.match(_TABLE, start) is not None

    def read(self, text: str, file: str) -> Printout | None:
        return Printout(tables=_tables(text, file)) if self.has_heading(text) else None


def _tables(text: str, file: str) -> Iterator[tuple[str, str]]:
    """Each relation, and its rows."""
    start, end = re.compile(_TABLE), re.compile(_END)
    position = 0
    last = len(text.rstrip())
    while position < last:
        opening = start.match(text, position)
        closing = opening and end.search(text, opening.end())
        if not opening or not closing:
            line = text.count("\n", 0, position) + 1
            raise InputError("expected a whole table as Soufflé prints it", file, line)
        yield opening[1], text[opening.end() : closing.start()]
        position = closing.end() + 1


OUTPUT = SouffleOutput()
