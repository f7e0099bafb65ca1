"""A table file exactly as its engine takes it, with all that the engine loses on the way.

The engine sees bytes. Here they are UTF-8 in which each stray byte is a lone surrogate, and a
byte-order mark is still in place.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.tables.records import Row

Effect: TypeAlias = Literal["drops", "garbles", "refuses"]

_ALWAYS_SPECIAL = re.compile("[\0\ufeff\udc80-\udcff]")


class Loss(NamedTuple):
    """The engine drops this row, takes it for what nobody means, or refuses the file at it."""

    line: int
    effect: Effect
    text: str
    """A sentence with no full stop, such as `Nemo drops this row, which has 1 cell and not 2`."""


class LostCell(ValueError):
    """A `Loss` for each row with this cell. `value` is what the engine garbles it into."""

    def __init__(self, effect: Effect, text: str, value: Constant | None = None) -> None:
        super().__init__(text)
        self.effect, self.text, self.value = effect, text, value


class EngineFile(ABC):
    """One pass over one file. A dialect says how its engine splits lines and types cells."""

    special: str = '"\r'
    """Where none of these characters occurs, a line of `width` cells is a row as it stands."""

    def __init__(
        self, delimiter: str, width: int, columns: Sequence[tuple[int, ColumnType]]
    ) -> None:
        self.delimiter = delimiter
        self.width = width
        self.columns = columns
        """For each argument of the relation, the file's column and its type."""

    @abstractmethod
    def split(self, chunk: str, line: int, *, is_last: bool) -> tuple[list[Row | Loss], str]:
        """The rows of whole lines from `line` on, and the lines of a row that has not yet ended.

        Those come again at the start of the next chunk. Each row has `width` cells. A garbled row
        comes after its loss, and a declared header does not come at all.
        """

    @abstractmethod
    def cell(self, text: str, kind: ColumnType) -> Constant:
        """The value of a cell that `split` gave. Raises LostCell, or ValueError to refuse."""

    def is_simple(self, chunk: str) -> bool:
        """Whether these lines may bypass `split`. The file's first line never does."""
        if any(character in chunk for character in self.special):
            return False
        return "\0" not in chunk if chunk.isascii() else not _ALWAYS_SPECIAL.search(chunk)
