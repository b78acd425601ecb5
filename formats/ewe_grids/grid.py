"""One grid, with its columns found by heading and its rows matched to the model's groups."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from formats.errors import FormatError
from formats.ewe_grids.vocabulary import CATCH, DISCARDS, HEADINGS, LANDINGS, titled_kind
from formats.parts import Array
from formats.tabular.columns import matching_columns
from formats.tabular.labels import heading_key, is_total, name_key
from formats.tabular.layout import ColumnContent
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label, Matrix, find_matrix
from formats.tabular.naming import spaced
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.table import Table

_FOOTERS = {"trophiclevel", "landings"}


def locate_header(table: Table) -> tuple[int, dict[str, list[int]]]:
    """The header row, and the positions of the columns in it that we know."""
    widest = table.widest_header()
    found = {
        row: matching_columns(table.rows[row], HEADINGS)
        for row in (widest, *table.top_rows()[:20])
        if table.width(row) > 1
    } or {widest: {}}
    # Notes beside or below a table can make it look wider than its header is.
    best = max(found, key=lambda row: len(found[row]))
    header = best if len(found[best]) > 2 or best <= widest else widest
    return header, found.get(header, {})


@dataclass(eq=False)
class Grid:
    """`rows` are those of the matrix that count, and `positions` says whose they are."""

    matrix: Matrix
    columns: dict[str, list[int]]
    rows: list[Label] = field(default_factory=list)
    positions: list[int] = field(default_factory=list)
    count: int = 0

    @classmethod
    def of(cls, table: Table) -> "Grid":
        header, columns = locate_header(table)
        name, number = (columns.get(key, [None])[0] for key in ("group_name", "number"))
        if name is not None and _holds_numbers(table, header, name):
            name, number = name + 1, name  # "Group" above the numbers, and the names beside them.
        elif (
            name is not None
            and number is not None
            and not _is_numbering(table, header, number, name)
        ):
            number = None
            del columns["number"]
        return cls(find_matrix(table, header, name, number), columns)

    @property
    def title(self) -> str:
        return self.matrix.table.title

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def place(self, rows: Sequence[Label], positions: Sequence[int], count: int) -> "Grid":
        self.rows, self.positions, self.count = list(rows), list(positions), count
        return self

    def match(self, roster: Roster, left_out: Sequence[Label] = ()) -> "Grid":
        """Give each row to its group or fleet. Sums and stanza headings belong to none."""
        matrix, ignored = self.matrix, {name_key(label.name) for label in left_out}
        is_numbered = any(label.number is not None for label in matrix.rows)
        footers = roster.extras(
            matrix.rows, lambda name: is_total(name) or heading_key(name) in _FOOTERS
        )

        def counts(label: Label) -> bool:
            named = roster.named(label.name)
            if label in footers or (not named and name_key(label.name) in ignored):
                return False
            if not named and label.number is None and _is_heading_with_note(matrix, label):
                return False
            keeps_order = len(named) > 1 and (label.number is not None or not is_numbered)
            return keeps_order or not (matrix.is_empty(label) or _is_units(matrix, label))

        rows = list(filter(counts, matrix.rows))
        is_listed = any(label.number or roster.named(label.name) for label in rows)
        if (
            rows
            and not is_listed
            and sum(bool(roster.named(label.name)) for label in matrix.columns) > 1
        ):
            raise FormatError(
                f"{matrix.table.label}: its {roster.kind}s are in columns. Turn the table so that "
                "each has a row (in Excel, Paste Special > Transpose)."
            )
        return self.place(rows, roster.positions(rows, matrix), len(roster.labels))

    def captioned(self) -> dict[str, list[Label]]:
        """Columns of fleets under a heading such as 'Landings', by the kind of grid it names."""
        table, header = self.matrix.table, self.matrix.header
        known = {position for positions in self.columns.values() for position in positions}
        found: dict[str, list[Label]] = {}
        kind, previous = None, -1
        for label in self.matrix.columns if header else ():
            caption = table.cell(header - 1, label.column)
            if caption or label.column in known or label.column != previous + 1:
                kind = None if label.column in known else titled_kind(spaced(caption[:100]))
            if kind in (LANDINGS, DISCARDS, CATCH):
                found.setdefault(kind, []).append(label)
            previous = label.column
        return found

    def with_only(self, columns: list[Label]) -> "Grid":
        return replace(self, matrix=replace(self.matrix, columns=columns), columns={})

    def heading(self, name: str) -> str:
        return self.matrix.table.cell(self.matrix.header, self._column(name))

    def texts(self, name: str) -> list[str]:
        texts = [""] * self.count
        for label, position in zip(self.rows, self.positions, strict=True):
            texts[position] = self.matrix.table.cell(label.row, self._column(name))
        return texts

    def numbers(self, name: str) -> Array:
        """A value for each group: NaN where the grid has none, or has no such column."""
        if name not in self:
            return np.full(self.count, np.nan)
        column = Label(name, None, self.matrix.header, self._column(name))
        # R divides a producer's P/B by its Q/B of 0, and writes the P/Q as Inf.
        rows = [
            row
            for row in self.rows
            if name != "pq" or self.matrix.table.cell(row.row, column.column) != "Inf"
        ]
        values = np.full(self.count, np.nan)
        positions = dict(zip(self.rows, self.positions, strict=True))
        values[[positions[row] for row in rows]] = self.matrix.values(rows, [column])[:, 0]
        return values

    def block(self, columns: Sequence[Label]) -> Array:
        values = np.full((self.count, len(columns)), np.nan)
        values[self.positions] = self.matrix.values(self.rows, columns)
        return values

    def where(self, position: int, name: str) -> str:
        row = self.rows[self.positions.index(position)].row
        return self.matrix.table.where(row, self._column(name))

    def _column(self, name: str) -> int:
        first, *others = self.columns[name]
        if others:
            raise FormatError(
                f"{self.matrix.table.where(self.matrix.header, others[0])}: this is a second "
                f"column of {name.replace('_', ' ')}. Remove or rename one of the two."
            )
        return first


def _holds_numbers(table: Table, header: int, column: int) -> bool:
    """Whether a column has numbers, and the next has names."""
    rows = [row for row in table.top_rows() if row > header]
    pairs = [(table.cell(row, column), table.cell(row, column + 1)) for row in rows]
    count = sum(
        first.isdecimal() and not (is_number(second) or is_blank(second)) for first, second in pairs
    )
    return count > len(rows) / 2


def _is_numbering(table: Table, header: int, column: int, name_column: int) -> bool:
    """After the names, a heading such as N or Index may as well be that of a fleet."""
    rows = [row for row in table.top_rows() if row > header]
    return column < name_column or ColumnContent.of(table, rows, column).is_serial


def _is_heading_with_note(matrix: Matrix, row: Label) -> bool:
    """A stanza's name with nothing beside it, except in columns of words."""
    values = [column for column in matrix.columns if not matrix.is_words(column)]
    return bool(values) and replace(matrix, columns=values).is_empty(row)


def _is_units(matrix: Matrix, label: Label) -> bool:
    """A second header line, such as '(t/km²)' under 'Biomass'."""
    return (
        label is matrix.rows[0]
        and not label.name
        and label.number is None
        and not any(map(is_number, matrix.table.rows[label.row]))
    )
