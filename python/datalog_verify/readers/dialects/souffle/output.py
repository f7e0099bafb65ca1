"""What Soufflé prints: the tables of `-D-` and `IO=stdout`, and the lines of `.printsize`."""

import re

from datalog_verify.model.errors import InputError
from datalog_verify.readers.tables.outputs import Output, PrintedTable, Printout

_SIZE = r"([^\s(]++)\t([0-9]{1,20})(?:\r?\n|\Z)"
_HEADING = r"-{15}\r?\n(.*?)\r?\n(?:.*\n)??={15}\r?\n"
_RULER = r"(?m)^={15}\r?(?:\n|\Z)"
_REST = r"\s*+\Z"
# A symbol can look like the last line of a table, but what follows that line tells them apart.
_END = rf"{_RULER}(?=(?:{_SIZE})*+(?:{_HEADING}|{_REST}))"


class SouffleOutput(Output):
    def has_heading(self, start: str) -> bool:
        return re.match(rf"(?:{_SIZE})*+{_HEADING}", start) is not None

    prints_tables = has_heading

    def read(self, text: str, file: str) -> Printout | None:
        if not (self.has_heading(text) or re.match(rf"(?:{_SIZE})++{_REST}", text)):
            return None
        size, heading, end, rest = map(re.compile, (_SIZE, _HEADING, _END, _REST))
        tables, sizes = [], []
        start, line = 0, 1
        while not rest.match(text, start):
            if last := size.match(text, start):
                sizes.append((last[1], int(last[2])))
            elif (opening := heading.match(text, start)) and (
                last := end.search(text, opening.end())
            ):
                rows = text[opening.end() : last.start()]
                tables.append(PrintedTable(opening[1], rows, line + opening[0].count("\n")))
            else:
                raise InputError("expected a whole table as Soufflé prints it", file, line)
            start, line = last.end(), line + text.count("\n", start, last.end())
        return Printout(tables=tables, sizes=sizes)


OUTPUT = SouffleOutput()
