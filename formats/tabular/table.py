"""A CSV file or a sheet, as cells of text that know where they are."""

import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding
from formats.parts import Array
from formats.tabular.numbers import (
    AmbiguousNumberError,
    Marks,
    Stored,
    is_blank,
    is_number,
    to_number,
)

#: Titles and notes above a header are looked past, up to this many rows.
HEADER_SEARCH_ROWS = 60
_NOTE = re.compile(r"#|```|(source|note|fuente|nota|remarque)s?\s*:", re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r"[1-9]\d{0,2},\d{3}(\.\d+)?|\d+,0\d+")


@dataclass(eq=False)
class Table:
    """Trimmed cells. Rows and columns count from 0; empty rows are kept, and rows may be short."""

    path: Path
    rows: list[list[str]] = field(repr=False)
    sheet: str = ""
    #: Between the fields of a text file; empty for a sheet.
    separator: str = ""
    #: The decimal mark that the user named.
    decimal: str | None = None
    findings: list[Finding] = field(default_factory=list)
    #: The line of the file that row 0 is on. A long file is read in parts.
    first_line: int = 1
    #: The column of the file that each column is from, if they are not the same.
    file_columns: tuple[int, ...] = ()
    #: The first cell, such as "H1", if the sheet or file holds more than one table.
    block: str = ""
    #: Only the beginning of the sheet or file was read.
    is_cut: bool = False

    @property
    def label(self) -> str:
        return f"{self.path}, sheet '{self.sheet}'" if self.sheet else str(self.path)

    @property
    def title(self) -> str:
        """The sheet's name, or the file's, and the place on it if it has several tables."""
        name = self.sheet or self.path.name
        return f"{name}!{self.block}" if self.block else name

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def line(self, row: int) -> int:
        return self.first_line + row

    def cell_name(self, row: int, column: int) -> str:
        """As a spreadsheet shows it, such as "B7"."""
        if column < len(self.file_columns):
            column = self.file_columns[column]
        return f"{_column_letters(column)}{self.line(row)}"

    def where(self, row: int, column: int) -> str:
        """The start of a message about a cell."""
        return f"{self.label}, cell {self.cell_name(row, column)} (line {self.line(row)})"

    def with_columns(self, columns: Sequence[int], header: int) -> "Table":
        """With only these columns, in this order. Titles stay; comments and footnotes go."""
        kept = set(self.data_rows(header))  # This refuses overlong lines, which would be cut.

        def rearranged(row: int) -> list[str]:
            if row == header or row in kept or (row < header and self.width(row) > 1):
                return [self.cell(row, column) for column in columns]
            return self.rows[row] if row < header else []

        places = self.file_columns or range(max(columns, default=0) + 1)
        return replace(
            self,
            rows=[rearranged(row) for row in range(len(self.rows))],
            file_columns=tuple(places[column] for column in columns),
        )

    def filled_rows(self, start: int = 0) -> list[int]:
        return [row for row in range(start, len(self.rows)) if any(self.rows[row])]

    def top_rows(self) -> list[int]:
        """The rows that could be the header."""
        filled = (row for row, cells in enumerate(self.rows) if any(cells))
        return list(itertools.islice(filled, HEADER_SEARCH_ROWS))

    def top(self) -> "Table":
        """The table down to the last row that could be the header."""
        return replace(self, rows=self.rows[: max(self.top_rows(), default=0) + 1], findings=[])

    def width(self, row: int) -> int:
        """The number of cells up to the last one that is filled."""
        cells = self.rows[row]
        return next((end for end in range(len(cells), 0, -1) if cells[end - 1]), 0)

    def widest_header(self) -> int:
        """The first row that is as wide as the table, which titles and notes are not."""
        rows = [row for row in self.top_rows() if not self.is_comment(row)]
        if not rows:
            raise FormatError(f"{self.label}: the table is empty. Check that it is the right one.")
        widths = [self.width(row) for row in rows]
        usual = sorted(widths)[len(widths) * 2 // 3]
        first, *later = (
            row for row, width in zip(rows, widths, strict=True) if width > usual * 0.7
        )
        return later[0] if later and self._numbers_names(first, later[0]) else first

    def _numbers_names(self, upper: int, lower: int) -> bool:
        """Whether a row only numbers the headings in the row under it."""
        numbers = [cell for cell in self.rows[upper] if cell]
        names = [cell for cell in self.rows[lower] if not is_blank(cell)]
        is_worded = len(names) >= max(len(numbers), 3) and not any(map(is_number, names))
        return is_worded and all(cell.isdecimal() for cell in numbers)

    def is_comment(self, row: int) -> bool:
        first = self.cell(row, 0)
        return first.startswith("# ") or bool(_NOTE.match(first) and self.width(row) == 1)

    def data_rows(self, header: int) -> list[int]:
        """The rows under a header, without empty ones, comments, repeats of it and footnotes."""
        heading = self.rows[header]
        rows = [
            row
            for row in self.filled_rows(header + 1)
            if self.rows[row] != heading and not self.is_comment(row)
        ]
        if self.width(header) > 1:
            del rows[self._footnotes_start(rows) :]
        if self.separator:
            self._refuse_overflow(header, rows)
        if self.separator == ",":
            self._check_split_numbers(header, rows)
        return rows

    def number(self, row: int, column: int) -> float:
        """A cell's value, with NaN for empty, NA, a dash or -9999."""
        cell = self.cell(row, column)
        try:
            return to_number(cell, self._marks)
        except AmbiguousNumberError as error:
            raise FormatError(
                f"{self.where(row, column)}: '{cell}' is ambiguous: its comma or point could "
                "mark thousands or decimals. Name the decimal mark with --decimal . or --decimal , "
                "(in Python, decimal=)."
            ) from error
        except ValueError as error:
            raise FormatError(f"{self.where(row, column)}: {self._not_a_number(cell)}") from error

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> Array:
        """The values of a block of cells, rows by columns."""
        known: dict[str, float] = {}  # Most cells of a large table repeat.

        def value(row: int, column: int) -> float:
            cell = self.cell(row, column)
            if isinstance(cell, Stored):
                return self.number(row, column)
            if cell not in known:
                known[cell] = self.number(row, column)
            return known[cell]

        cells = itertools.starmap(value, itertools.product(rows, columns))
        return np.fromiter(cells, float, len(rows) * len(columns)).reshape(len(rows), len(columns))

    @functools.cached_property
    def _marks(self) -> Marks:
        if self.decimal:
            return Marks.chosen(self.decimal)
        seen = Marks.seen_in(set(itertools.chain.from_iterable(self.rows)))
        if not seen.decimal and self.separator == ",":
            return Marks(frozenset("."), seen.thousands)
        return seen

    def _not_a_number(self, cell: str) -> str:
        if self.sheet and cell.startswith("="):
            return f"the formula {cell} has no stored result. Open and save the workbook in Excel."
        mark = f" with the decimal mark '{self.decimal}' (--decimal)" if self.decimal else ""
        return f"'{cell[:60]}' is not a number{mark}. Type a plain number, or leave the cell empty."

    def _footnotes_start(self, rows: list[int]) -> int:
        """Footnotes are single cells that end the table, after an empty row."""
        start = len(rows)
        for index in range(len(rows) - 1, 0, -1):
            if self.width(rows[index]) > 1:
                break
            if rows[index] > rows[index - 1] + 1:
                start = index
        return start

    def _refuse_overflow(self, header: int, rows: list[int]) -> None:
        """A separator inside a name or number would shift every later value of its row."""
        count = len(self.rows[header])
        for row in rows:
            if any(self.rows[row][count:]):
                raise FormatError(
                    f"{self.where(row, self.width(row) - 1)}: the line has {self.width(row)} "
                    f"fields, but the header on line {self.line(header)} has {count}. Put quotes "
                    f"around names and numbers that hold {self.separator!r}, or add the missing "
                    "heading."
                )

    def _check_split_numbers(self, header: int, rows: list[int]) -> None:
        """In a row that ends with blanks, a bare 1,234 shows only as one field too many."""
        count = len(self.rows[header])
        longer = [row for row in rows if len(self.rows[row]) > count]
        if len(longer) > len(rows) / 2:
            return
        for row in longer:
            for column, pair in enumerate(itertools.pairwise(self.rows[row])):
                if _SPLIT_NUMBER.fullmatch(text := ",".join(pair)):
                    raise FormatError(
                        f"{self.where(row, column)}: the line has more fields than the header, "
                        f"and '{text}' could be one number. If so, write it with no comma (or in "
                        "quotes, with --decimal); if not, remove the commas that end the line."
                    )
        if 0 < len(longer) < len(rows) / 4:
            problem = f"line {self.line(longer[0])} has more fields than the header."
            remedy = "Check that no comma in a name or number has shifted its values."
            self.findings.append(Finding("warning", self.title, problem, remedy))


def _column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_column_letters(before - 1) if before else "") + chr(ord("A") + last)
