"""How one file is laid out: its delimiter, its width and its columns."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.limits import check_arity
from datalog_verify.readers.tables.catalogue import TableFile, suffix_of
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.engine_rows import EngineRows
from datalog_verify.readers.tables.records import Row, Syntax, are_blank

_SAMPLE_LINES = 200


class _Trial(NamedTuple):
    score: tuple[float, bool, bool]
    """The share of rows that fit; whether they are split at all; whether nothing is left over."""
    syntax: Syntax
    width: int
    rows: list[Row]


class Layout:
    """Decided from the file's first lines, the program's declaration and the options."""

    def __init__(
        self, file: TableFile, collector: Collector, head: str, engine: EngineRows | None
    ) -> None:
        self._file = file
        self._collector = collector
        self._options = collector.options
        self._declared = file.declaration
        conventions, claimed = collector.conventions, collector.claimed
        self.format = conventions.format_of(file, claimed=claimed)
        self._widths = self._possible_widths()
        lines = head.split("\n", self._lines_to_skip() + _SAMPLE_LINES)[:-1]
        self.first_line = 1 + self._lines_to_skip()
        stated = None
        if lines and lines[0].startswith("sep=") and len(lines[0].rstrip("\r")) == 5:  # Excel's
            stated, self.first_line = lines[0][4], max(self.first_line, 2)
        declared_header = self._declared.header and conventions.is_declared_file(
            file.path, file.declared, claimed=claimed
        )
        skips_line = bool(declared_header and self.format.header_is_a_line)
        self.first_line += skips_line
        sample = "".join(line + "\n" for line in lines[self.first_line - 1 :])
        self.syntax, self.width, rows = self._split(sample, stated)
        self.columns = self._columns()
        self.engine = engine if engine and engine.delimiter == self.syntax.delimiter else None
        """The engine's reading, if it splits the file in the same places."""
        self.dropped: Container[int] = engine.dropped if engine and not claimed else ()
        """The lines that may be left out if they make no sense."""
        self.skipped_lines = lines[: self._lines_to_skip()]
        self.sample = rows
        """The first rows that are not empty."""
        self.has_declared_header = bool(declared_header)
        self.skipped_header = skips_line

    def fits(self, row: Row, syntax: Syntax, width: int) -> bool:
        """Spreadsheets add empty columns, and an engine may ignore further columns."""
        if len(row.cells) < width:
            return False
        return are_blank(row.cells[width:]) or (
            self.format.ignores_extra_columns and syntax.delimiter == self.format.syntax.delimiter
        )

    def _lines_to_skip(self) -> int:
        skips = self._options.skip_rows
        if not isinstance(skips, Mapping):
            return skips
        return next((skips[name] for name in self._file.names if name in skips), 0)

    def _types(self) -> Sequence[ColumnType]:
        return self._declared.types or self._collector.catalogue.types.get(self._file.name, ())

    def _possible_widths(self) -> list[int]:
        arities = self._collector.arities(self._file.name, str(self._file.path))
        if self._declared.columns:
            return [max(column for column, _ in self._columns()) + 1]
        if self._types():
            return [len(self._types())]
        return [arity for arity in arities if arity]

    def _columns(self) -> list[tuple[int, ColumnType]]:
        """For each argument of the relation, the file's column and its type."""
        types = self._types() or ["any"] * (len(self._declared.columns or ()) or self.width)
        picked = zip(self._declared.columns or range(len(types)), types, strict=False)
        return [(column, kind) for column, kind in picked if kind != "skip"]

    def _syntax(self, delimiter: str) -> Syntax:
        native, quotes = self.format.syntax, self._options.quotes
        if quotes is None:
            quotes = native.quotes or delimiter != native.delimiter
        return replace(native, delimiter=delimiter, quotes=quotes)

    def _split(self, sample: str, stated: str | None) -> tuple[Syntax, int, list[Row]]:
        """The first delimiter under which most rows fit."""
        stated = stated or self._options.delimiter
        delimiters = [stated] if stated else []
        delimiters.append(self.format.syntax.delimiter)
        if not stated and self._widths != [1]:
            delimiters += ",\t;|" + " " * (suffix_of(self._file.path) == ".txt")
        trials: list[_Trial] = []
        for syntax in map(self._syntax, dict.fromkeys(delimiters)):
            if trials and not stated and self._is_split_as_declared(trials[0]):
                break
            trials += self._trials(syntax, sample)
        best, syntax, width, rows = max(trials, key=lambda trial: trial.score)
        if syntax.delimiter == "," and not stated and not self._declared.delimiter:
            for score, other, _, _ in trials:
                if score == best == (1, True, True) and other.delimiter in ";\t":
                    raise InputError(
                        f"both ',' and {other.delimiter!r} could separate the cells; "
                        "say which with --delimiter",
                        line=rows[0].line,
                    )
        return syntax, width, rows

    def _trials(self, syntax: Syntax, sample: str) -> Iterator[_Trial]:
        rows = [row for row in syntax.split_rows(sample, self.first_line)[0] if not row.is_empty]
        widths = [len(row.cells) for row in rows]
        usual = max(set(widths), key=widths.count, default=1)
        for width in self._widths or [self._filled_width(rows, usual)]:
            fitting = sum(self.fits(row, syntax, width) for row in rows) / max(len(rows), 1)
            splits = (width if self._widths else usual) > 1
            yield _Trial((fitting, splits, width == usual), syntax, width, rows)

    def _is_split_as_declared(self, trial: _Trial) -> bool:
        """Then nothing is guessed. Tabs are not in every row by chance, as commas may be."""
        if self.format.ignores_extra_columns and self._widths:
            return trial.score[0] == 1
        filled = (sum(map(bool, map(str.strip, row.cells))) for row in trial.rows)
        return trial.syntax.delimiter == "\t" and all(count > 1 for count in filled)

    def _filled_width(self, rows: list[Row], usual: int) -> int:
        """Of a relation that no rule names: empty columns at the right count only if wanted."""
        width = usual
        wanted = self._collector.catalogue.likely_arities.get(self._file.name, ())
        while (
            width > 1 and width not in wanted and all(are_blank(r.cells[width - 1 :]) for r in rows)
        ):
            width -= 1
        check_arity(width)
        return width
