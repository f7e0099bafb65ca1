"""The numbers in one command's tables, and what they show of the word size."""

import re

from datalog_verify.model.constants import Constant, Literal
from datalog_verify.model.programs import ColumnType, WordSize
from datalog_verify.readers.dialects.souffle import numbers
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.engine_files import LostCell

STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Cells:
    def __init__(self, size: WordSize | None) -> None:
        self.size = size
        self.shown: set[WordSize] = set()
        """Each size without which Soufflé could not have read or written some number."""

    def input_number(self, text: str, kind: ColumnType) -> Constant:
        try:
            return self.number(text, kind)
        except ValueError as fault:
            if kind == "unsigned" and (value := self._wrapped(text)) is not None:
                cause = f"Soufflé takes {quoted(text)} for {value}"
                raise LostCell("garbles", cause, value) from None
            cause = f"Soufflé stops at the cell {quoted(text)}, which {fault}"
            raise LostCell("refuses", cause) from None

    def output_number(self, text: str, kind: ColumnType) -> Constant:
        try:
            value = self.number(text, kind)
        except ValueError as fault:
            raise LostCell("refuses", f"the cell {quoted(text)} {fault}") from None
        if self.size is None and isinstance(value, Literal):
            writers = numbers.writers_of(text) if re.fullmatch("[-+.e0-9]+", text) else []
            self.shown.update(writers if len(writers) == 1 else ())
        return value

    def number(self, text: str, kind: ColumnType) -> Constant:
        if len(text) < 10 and text.isdigit() and text.isascii() and kind != "float":
            return int(text)  # the usual case, at a fraction of the cost
        return self.seen(numbers.read_cell(text, kind, self.size), kind)

    def seen(self, number: Constant, kind: ColumnType) -> Constant:
        if numbers.needs_64_bits(number, kind):
            self.shown.add(64)
        return number

    def _wrapped(self, text: str) -> int | None:
        """Soufflé sees a minus only at the very start, and cuts 64 bits down to its word."""
        if not re.fullmatch(r"(?:[ \t]+-|[ \t]*\+?)[0-9]{1,20}|0x[0-9a-fA-F]{1,16}", text):
            return None
        value = int(text, 16 if "x" in text else 10)
        return value % (1 << (self.size or 64)) if abs(value) < 2**64 else None
