"""Tables whose rows are labelled by a name, a number or both, as EwE's grids are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding
from formats.parts import Array
from formats.read_options import ReadOptions
from formats.tabular.labels import is_total, whole_number
from formats.tabular.layout import ColumnContent, in_usual_layout
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.reading import read_table
from formats.tabular.table import Table

_WORDS = re.compile(r"[^\W\d_]{3,}\s+\S")


@dataclass(frozen=True)
class Label:
    """What a row or column is called, and the cell that says so."""

    name: str
    number: int | None
    row: int
    column: int

    def __str__(self) -> str:
        return self.name or str(self.number)


@dataclass(eq=False)
class Matrix:
    """A table's labelled rows and columns, Sum and Import among them."""

    table: Table
    header: int
    #: The heading above the rows' names.
    corner: str
    rows: list[Label] = field(repr=False)
    columns: list[Label] = field(repr=False)

    def values(
        self, rows: Sequence[Label] | None = None, columns: Sequence[Label] | None = None
    ) -> Array:
        """The numbers of all rows and columns, or of those given. NaN where there is none."""
        return self.table.numbers(
            [label.row for label in (self.rows if rows is None else rows)],
            [label.column for label in (self.columns if columns is None else columns)],
        )

    def text(self, label: Label) -> str:
        """A label as it is in the file."""
        return self.table.cell(label.row, label.column)

    def is_empty(self, row: Label) -> bool:
        return all(is_blank(self.table.cell(row.row, label.column)) for label in self.columns)

    def is_words(self, column: Label) -> bool:
        """Whether a column holds text and no number, as one of notes or sources does."""
        word_count = 0
        for label in self.rows:
            cell = self.table.cell(label.row, column.column)
            if cell and not is_blank(cell):
                if not (cell[0].isalpha() or _WORDS.search(cell)) or cell.startswith(("=", "#")):
                    return False
                word_count += 1
        return word_count > 1  # One word alone may be a slip for a number.

    def warn_of_unheaded(self) -> None:
        """Numbers in a column with no heading are not read, which must not go unsaid."""
        start = self.rows[0].column + 1 if self.rows else 0
        for column, heading in enumerate(self.table.rows[self.header]):
            cells = (self.table.cell(label.row, column) for label in self.rows)
            if (
                column >= start
                and not heading
                and any(is_number(cell) and cell != "0" for cell in cells)
            ):
                problem = "this column has numbers but no heading, and is ignored."
                subject = self.table.where(self.header, column)
                self.table.findings.append(
                    Finding("warning", subject, problem, "Add a heading, or clear the column.")
                )

    def where(self, label: Label) -> str:
        return self.table.where(label.row, label.column)

    def unnamed_row_error(self, row: Label) -> FormatError:
        return FormatError(f"{self.where(row)}: this row has no name. Name or remove it.")


def read_matrix(path: Path, options: ReadOptions | None = None) -> Matrix:
    """Read a CSV file or one-sheet workbook with labels along its top and down its side."""
    return find_matrix(in_usual_layout(read_table(path, options)))


def find_matrix(
    table: Table,
    header: int | None = None,
    name_column: int | None = None,
    number_column: int | None = None,
) -> Matrix:
    """As `read_matrix`, for a table that is already read and whose layout may be known."""
    header = table.widest_header() if header is None else header
    rows, headings = table.data_rows(header), table.rows[header]
    if name_column is None:
        name_column = _name_column(table, rows)
        number_column = name_column - 1 if name_column else None
    elif number_column is None and name_column and not headings[name_column - 1]:
        number_column = name_column - 1
    labels = [_row_label(table, row, name_column, number_column) for row in rows]
    columns = [
        _label(text, header, column)
        for column, text in enumerate(headings)
        if text and column not in (name_column, number_column)
    ]
    corner = " ".join(
        table.cell(header, column) for column in (number_column, name_column) if column is not None
    )
    matrix = Matrix(table, header, corner.strip(), labels, columns)
    if _ends_in_unnamed_sums(matrix):
        del matrix.rows[-1]
    return matrix


def _ends_in_unnamed_sums(matrix: Matrix) -> bool:
    """People often add up the columns in a last row, and do not label it."""
    if len(matrix.rows) < 3 or matrix.rows[-1].name or matrix.rows[-1].number is not None:
        return False
    rows = [label for label in matrix.rows if not is_total(label.name)]
    columns = [label for label in matrix.columns if not matrix.is_words(label)]
    try:
        values = np.nan_to_num(matrix.values(rows, columns))
    except FormatError:  # The reader of the table names the cell, if it needs it.
        return False
    return bool(values[-1].any()) and np.allclose(values[-1], values[:-1].sum(axis=0), rtol=1e-3)


def _name_column(table: Table, rows: list[int]) -> int:
    """The first filled column, or the names that follow one or two columns of numbers.

    R adds a column of numbers each time that it saves a table.
    """

    def count(column: int, *, numbers: bool) -> int:
        cells = (table.cell(row, column) for row in rows)
        return sum(not is_blank(cell) and is_number(cell) == numbers for cell in cells)

    first = next(
        (column for column in range(20) if any(table.cell(row, column) for row in rows)), 0
    )
    for column in range(first, first + 3):
        if count(column, numbers=False) > count(column, numbers=True):
            return column
        if column > first and not ColumnContent.of(table, rows, column).is_serial:
            break
    return first


def _row_label(table: Table, row: int, name_column: int, number_column: int | None) -> Label:
    name = table.cell(row, name_column)
    before = "" if number_column is None else table.cell(row, number_column)
    if (number := whole_number(before)) is not None:
        return Label(name, number, row, name_column)
    return _label(name or before, row, name_column)


def _label(text: str, row: int, column: int) -> Label:
    number = whole_number(text)
    return Label(text if number is None else "", number, row, column)
