"""What stands above a table's data: titles and a header. A row that may be either is refused."""

import shlex
from collections.abc import Mapping, Sequence

from datalog_verify.model.errors import InputError
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables import headers
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.layout import Layout
from datalog_verify.readers.tables.records import Row


def first_data_line(file: TableFile, collector: Collector, layout: Layout) -> int:
    return _Preamble(file, collector, layout).end()


class _Preamble:
    def __init__(self, file: TableFile, collector: Collector, layout: Layout) -> None:
        self._file, self._collector, self._layout = file, collector, layout
        self._options = collector.options
        self._declared = file.declaration

    def end(self) -> int:
        layout, rows = self._layout, self._layout.sample
        if layout.skipped_lines:
            self._question_skipped_lines(rows)
        if not rows or layout.skipped_header:
            return layout.first_line
        if not layout.has_declared_header and not self._starts_with_header(rows):
            return layout.first_line
        if not self._collector.claimed:
            self._collector.conventions.column_names.update(self._texts(rows[0]))
        return rows[0].line + 1 + "".join(rows[0].cells).count("\n")

    def _fits(self, row: Row) -> bool:
        return self._layout.fits(row, self._layout.syntax, self._layout.width)

    def _texts(self, row: Row) -> list[str]:
        return [cell.strip().strip('"') for cell in row.cells[: self._layout.width]]

    def _regular(self, rows: Sequence[Row]) -> list[Row]:
        return [row for row in rows if self._fits(row)]

    def _show(self, row: Row) -> str:
        return quoted(self._layout.syntax.delimiter.join(row.cells))

    def _starts_with_header(self, rows: list[Row]) -> bool:
        if self._layout.engine and not self._is_told_of_header() and self._engine_settles(rows[0]):
            return False
        self._refuse_title(rows)
        if not self._fits(rows[0]) or not self._has_header(rows):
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
        if first.line in self._layout.dropped:
            return not self._fits(first) or self._typed(first) is None
        return self._layout.engine is not None and first.line not in self._layout.engine.refused

    def _skip_flag(self, lines: int) -> str:
        return "--skip-rows " + shlex.quote(f"{self._file.path.name}={lines}")

    def _has_usual_names(self, row: Row) -> bool:
        variables = self._collector.catalogue.variables_of(self._file.name)
        return headers.are_column_names(self._texts(row), variables, alone=self._layout.width == 1)

    def _refuse_title(self, rows: list[Row]) -> None:
        """A title is too short or too long for a row, or is the only row with empty cells."""
        data = regular = self._regular(rows)
        filled = [row for row in regular if all(self._texts(row))]
        if self._options.header is not False and filled and filled == regular[1:]:
            words = " ".join(self._texts(regular[0])).split()
            plausible = len(words) > 1 or not self._layout.format.has_empty_cells
            if plausible and not all(map(headers.is_number, words)):
                data = filled
        if data and data[0] is not rows[0]:
            advice = f"if it is a title, pass {self._skip_flag(data[0].line - 1)}"
            if regular[0] is rows[0]:
                cause = f"may be a title or data; {advice}, and if it is data, --no-header"
            else:
                cause = f"does not have {self._layout.width} cells like the rows below it; {advice}"
            raise InputError(f"the row {self._show(rows[0])} {cause}", line=rows[0].line)

    def _question_skipped_lines(self, rows: list[Row]) -> None:
        text = "\n".join(self._layout.skipped_lines) + "\n"
        is_named = isinstance(self._options.skip_rows, Mapping)
        for row in self._regular(self._layout.syntax.split_rows(text, 1)[0]):
            if row.is_empty:
                continue
            if not self._collector.claimed:
                self._collector.conventions.column_names.update(self._texts(row))
            may_be_claimed = all(self._texts(row)) and self._may_be_claimed(row)
            if not is_named and (self._is_surely_data(row, rows) or may_be_claimed):
                raise InputError(
                    f"--skip-rows would drop {self._show(row)}, which looks like data; "
                    "name each table that has a title, as in --skip-rows TABLE=N",
                    line=row.line,
                )
            if may_be_claimed:
                self._note_unchecked(row)

    def _may_be_claimed(self, row: Row) -> bool:
        """A wrong row of a result can look like anything, so only known names mark a header."""
        collector, texts = self._collector, self._texts(row)
        if not collector.claimed or (known := self._typed(row)) is None:
            return False
        names = {
            *collector.conventions.column_names,
            *collector.catalogue.variables_of(self._file.name),
        }
        unknown = [text for text in texts if text.casefold() not in set(map(str.casefold, names))]
        return all(known) or not headers.are_column_names(unknown, (), alone=len(texts) == 1)

    def _note_unchecked(self, row: Row) -> None:
        text = f"the row {self._show(row)} was skipped as the options say, so it is not checked"
        self._collector.note(self._file.path, row.line, text)

    def _has_header(self, rows: list[Row]) -> bool:
        first, later = rows[0], rows[1:]
        if any(name in self._options.header_in for name in self._file.names):
            if self._may_be_claimed(first):
                self._note_unchecked(first)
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
        if header and self._may_be_claimed(first):
            if not headers.heads_numbers(
                self._texts(first), [self._texts(row) for row in self._regular(later)]
            ):
                raise InputError(
                    f"the first row, {self._show(first)}, may be a header or a wrong row; if it is "
                    f"a header, pass {flag}, and if not, name the tables that have one instead",
                    line=first.line,
                )
            self._note_unchecked(first)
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
                self._collector.conventions.cell(texts[at], kind)
                for at, kind in self._layout.columns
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
        if (
            self._collector.claimed
            and self._layout.width > 1
            and below
            and headers.are_names(texts)
        ):
            return True
        typed = all(kind != "any" for _, kind in self._layout.columns)
        return self._has_usual_names(row) or (not typed and headers.stands_out(texts, below))
