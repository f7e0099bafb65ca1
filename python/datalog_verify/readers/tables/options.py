"""What a user can say about how table files are written."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from datalog_verify.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Settles what a file leaves open. A table is named by its relation or by its file name."""

    header: bool | None = None
    """Whether every table starts with a header. If None, a row that may be one is an error."""
    header_in: Collection[str] = ()
    """Tables that start with a header, whatever `header` says."""
    skip_rows: int | Mapping[str, int] = 0
    """Lines to skip at the top of every table, or of each table named."""
    delimiter: str | None = None
    encoding: str | None = None
    quotes: bool | None = None
    """Whether `"` encloses a cell, as in CSV, or is a character like any other."""
    empty_rows: bool | None = None
    """Whether a row of empty cells is a fact about empty text."""
    as_engine: bool = False
    """Whether to follow the engine even where it loses or garbles data."""
    word_size: int | None = None
    """The bits of the engine's numbers, 32 or 64. If None, the files must show it or not matter."""
    text_order: bool = False
    """Whether plain Datalog orders decimals as text, after all integers, and not by value."""

    def __post_init__(self) -> None:
        if isinstance(self.header_in, str):
            object.__setattr__(self, "header_in", (self.header_in,))
        if self.delimiter is not None and (
            not self.delimiter or set(self.delimiter) & set('"\r\n')
        ):
            raise InputError(f"{self.delimiter!r} cannot be a delimiter")
        if self.word_size not in (None, 32, 64):
            raise InputError(f"the word size is 32 or 64, not {self.word_size!r}")
        skips = self.skip_rows
        for count in skips.values() if isinstance(skips, Mapping) else [skips]:
            if type(count) is not int or count < 0:
                raise InputError(f"cannot skip {count!r} rows")
