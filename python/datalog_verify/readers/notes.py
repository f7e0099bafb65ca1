"""What a verdict must say about how its files were read."""

from typing import NamedTuple

from datalog_verify.readers.quoting import visible


class Note(NamedTuple):
    file: str
    line: int | None
    text: str

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{visible(place)}: {self.text}"
