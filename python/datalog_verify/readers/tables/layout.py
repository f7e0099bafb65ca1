"""How one file is laid out: its delimiter, its width, and the line where the data starts."""

import shlex
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.limits import check_arity
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables import headers
from datalog_verify.readers.tables.catalogue import TableFile, suffix_of
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.engine_rows import EngineRows
from datalog_verify.readers.tables.records import Row, Syntax, are_blank

_SAMPLE_LINES = 200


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
        self._format = conventions.format_of(file, claimed=claimed)
        self._widths = self._possible_widths()
        lines = head.split("\n", self._lines_to_skip() + _SAMPLE_LINES)[:-1]
        self.first_line = 1 + self._lines_to_skip()
        stated = None
        if lines and lines[0].startswith("sep=") and len(lines[0].rstrip("\r")) == 5:  # Excel's
            stated, self.first_line = lines[0][4], max(self.first_line, 2)
        declared_header = self._declared.header and conventions.is_declared_file(
            file.path, file.declared, claimed=claimed
        )
        skips_line = bool(declared_header and self._format.header_is_a_line)
        self.first_line += skips_line
        sample = "".join(line + "\n" for line in lines[self.first_line - 1 :])
        self.syntax, self.width, rows = self._split(sample, stated)
        self.columns = self._columns()
        self.engine = engine if engine and engine.delimiter == self.syntax.delimiter else None
        """The engine's reading, if it splits the file in the same places."""
        self.dropped: Container[int] = engine.dropped if engine and not claimed else ()
        """The lines that may be left out if they make no sense."""
        if not isinstance(self._options.skip_rows, Mapping) and self._options.skip_rows:
            self._refuse_to_skip_data(lines[: self._options.skip_rows], rows)
        if not rows or skips_line:
            return
        if declared_header or self._starts_with_header(rows):
            self.first_line = rows[0].line + 1 + "".join(rows[0].cells).count("\n")

    def fits(self, row: Row, syntax: Syntax, width: int) -> bool:
        """Spreadsheets add empty columns, and an engine may ignore further columns."""
        if len(row.cells) < width:
            return False
        return are_blank(row.cells[width:]) or (
            self._format.ignores_extra_columns and syntax.delimiter == self._format.syntax.delimiter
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
        native, quotes = self._format.syntax, self._options.quotes
        if quotes is None:
            quotes = native.quotes or delimiter != native.delimiter
        return replace(native, delimiter=delimiter, quotes=quotes)

    def _split(self, sample: str, stated: str | None) -> tuple[Syntax, int, list[Row]]:
        """The first delimiter under which most rows fit."""
        stated = stated or self._options.delimiter
        delimiters = [stated] if stated else []
        delimiters.append(self._format.syntax.delimiter)
        if not stated and self._widths != [1]:
            delimiters += ",\t;|" + " " * (suffix_of(self._file.path) == ".txt")
        trials = []
        for syntax in map(self._syntax, dict.fromkeys(delimiters)):
            rows = [
                row for row in syntax.split_rows(sample, self.first_line)[0] if not row.is_empty
            ]
            widths = [len(row.cells) for row in rows]
            usual = max(set(widths), key=widths.count, default=1)
            if not self._widths:
                check_arity(usual)
            for width in self._widths or [usual]:
                fitting = sum(self.fits(row, syntax, width) for row in rows) / max(len(rows), 1)
                trials.append(((fitting, width > 1, width == usual), syntax, width, rows))
        best, syntax, width, rows = max(trials, key=lambda trial: trial[0])
        if syntax.delimiter == "," and not stated and not self._declared.delimiter:
            for score, other, _, _ in trials:
                if score == best == (1, True, True) and other.delimiter in ";\t":
                    raise InputError(
                        f"both ',' and {other.delimiter!r} could separate the cells; "
                        "say which with --delimiter",
                        line=rows[0].line,
                    )
        return syntax, width, rows

    def _texts(self, row: Row) -> list[str]:
        return [cell.strip().strip('"') for cell in row.cells[: self.width]]

    def _regular(self, rows: Sequence[Row]) -> list[Row]:
        return [row for row in rows if self.fits(row, self.syntax, self.width)]

    def _show(self, row: Row) -> str:
        return quoted(self.syntax.delimiter.join(row.cells))

    def _starts_with_header(self, rows: list[Row]) -> bool:
        if self.engine and not self._is_told_of_header() and self._engine_settles(rows[0]):
            return False
        self._refuse_title(rows)
        if not self.fits(rows[0], self.syntax, self.width) or not self._has_header(rows):
            return False
        for row in self._regular(rows[1:2]):
            if self._has_usual_names(row) and self._may_be_header(row, rows[2:]):
                raise InputError(
                    f"the row {self._show(row)} may be a second header or data; pass "
                    f"{self._skip_flag(row.line)} if it is a header, or "
                    f"{self._skip_flag(row.line - 1)} if it is data, and --no-header",
                    line=row.line,
                )
        return True

    def _is_told_of_header(self) -> bool:
        options = self._options
        return bool(options.header) or any(name in options.header_in for name in self._file.names)

    def _engine_settles(self, first: Row) -> bool:
        """Whether the engine takes the first row for data, or drops it and it makes no sense."""
        if first.line in self.dropped:
            return not self.fits(first, self.syntax, self.width) or self._typed(first) is None
        return self.engine is not None and first.line not in self.engine.refused

    def _skip_flag(self, lines: int) -> str:
        return "--skip-rows " + shlex.quote(f"{self._file.path.name}={lines}")

    def _has_usual_names(self, row: Row) -> bool:
        variables = self._collector.catalogue.variables_of(self._file.name)
        return headers.are_column_names(self._texts(row), variables)

    def _refuse_title(self, rows: list[Row]) -> None:
        """A title is too short or too long for a row, or is the only row with empty cells."""
        data = regular = self._regular(rows)
        filled = [row for row in regular if all(self._texts(row))]
        if self._options.header is not False and filled and filled == regular[1:]:
            words = " ".join(self._texts(regular[0])).split()
            plausible = len(words) > 1 or not self._format.has_empty_cells
            if plausible and not all(map(headers.is_number, words)):
                data = filled
        if data and data[0] is not rows[0]:
            advice = f"if it is a title, pass {self._skip_flag(data[0].line - 1)}"
            if regular[0] is rows[0]:
                cause = f"may be a title or data; {advice}, and if it is data, --no-header"
            else:
                cause = f"does not have {self.width} cells like the rows below it; {advice}"
            raise InputError(f"the row {self._show(rows[0])} {cause}", line=rows[0].line)

    def _refuse_to_skip_data(self, skipped: list[str], rows: list[Row]) -> None:
        for row in self._regular(self.syntax.split_rows("\n".join(skipped) + "\n", 1)[0]):
            if not row.is_empty and self._is_surely_data(row, rows):
                raise InputError(
                    f"--skip-rows would drop {self._show(row)}, which looks like data; "
                    "name each table that has a title, as in --skip-rows TABLE=N",
                    line=row.line,
                )

    def _has_header(self, rows: list[Row]) -> bool:
        first, later = rows[0], rows[1:]
        if any(name in self._options.header_in for name in self._file.names):
            return True
        header = self._declared.header if self._options.header is None else self._options.header
        if self._options.header is False:
            return False
        flag = f"--header-in {shlex.quote(self._file.path.name)}"
        if header and self._is_surely_data(first, later):
            raise InputError(
                f"a header is expected, but the first row, {self._show(first)}, looks like data; "
                f"name each table that has one, as in {flag}, and pass --no-header for the rest",
                line=first.line,
            )
        if header:
            return True
        if self._has_usual_names(first) and self._typed(first) is None:
            return True
        if self._may_be_header(first, later):
            raise InputError(
                f"the first row, {self._show(first)}, may be a header or data; if it is a header, "
                f"pass {flag} (or --header if every table has one), and if it is data, --no-header",
                line=first.line,
            )
        return False

    def _typed(self, row: Row) -> list[bool] | None:
        """Whether each of the row's constants is known, or None if a cell is not of its type."""
        texts = self._texts(row)
        try:
            values = [
                self._collector.conventions.cell(texts[at], kind) for at, kind in self.columns
            ]
        except ValueError:
            return None
        return [value in self._collector.known for value in values]

    def _is_surely_data(self, row: Row, later: list[Row]) -> bool:
        texts, known = self._texts(row), self._typed(row)
        return known is not None and (
            any(map(headers.is_number, texts))
            or headers.recurs(texts, [self._texts(other) for other in later])
            or (self._collector.claimed and all(known))
        )

    def _may_be_header(self, row: Row, later: list[Row]) -> bool:
        texts, known = self._texts(row), self._typed(row)
        below = [self._texts(other) for other in self._regular(later)]
        if known is None:
            return headers.are_names(texts)
        if any(known) or headers.recurs(texts, below):
            return False
        if self._collector.claimed and self.width > 1 and below and headers.are_names(texts):
            return True
        typed = all(kind != "any" for _, kind in self.columns)
        return self._has_usual_names(row) or (not typed and headers.stands_out(texts, below))
