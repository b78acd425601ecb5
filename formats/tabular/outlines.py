"""A quick look at every table in a file, and reading one of those tables in full."""

import functools
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from formats.errors import FormatError
from formats.read_options import ReadOptions
from formats.tabular.blocks import Area, table_areas
from formats.tabular.labels import is_import, is_total, loose_key
from formats.tabular.layout import in_usual_layout
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.reading import FileState, beginnings, read_tables
from formats.tabular.table import Table

_LABEL_COLUMNS = 6
_LEADING_NUMBER = re.compile(r"^\d+[\s:.)-]+(?=\D)")


@dataclass(frozen=True, eq=False)
class Outline:
    """Where a table is, and the names in it."""

    path: Path
    sheet: str
    area: Area
    #: As `Table.block`.
    block: str
    #: The text in each of its first columns, and in its header, in a form for comparing.
    names: tuple[frozenset[str], ...]
    has_numbers: bool

    @property
    def place(self) -> str:
        """Where it is in its file, for messages. Empty if it is the only table of a text file."""
        parts = (self.sheet and f"sheet '{self.sheet}'", self.block and f"from cell {self.block}")
        return ", ".join(filter(None, parts))

    @property
    def name_count(self) -> int:
        """How many names its longest column of names has."""
        return max(map(len, self.names[:-1]), default=0)

    def read(self, options: ReadOptions) -> Table:
        """The whole table, in the usual layout."""
        for sheet in read_tables(self.path, options, only=self.sheet or None):
            return in_usual_layout(self.area.of(sheet))
        raise FormatError(f"{self.path}: it changed while it was being read. Try again.")

    def is_mostly_listed_in(self, other: "Outline") -> bool:
        return (self.share_listed_in(other) or 0) > 0.5

    def share_listed_in(self, other: "Outline") -> float | None:
        """How many of its groups the other table has, from 0 to 1. None if either has no names."""
        known = frozenset().union(*other.names[:-1])
        if not known or not any(self.names[:-1]):
            return None
        names = max(self.names, key=lambda names: (len(names & known), len(names)))
        return min(len(names & known) / min(len(names), other.name_count), 1.0)


@functools.lru_cache(maxsize=32)
def outlines(file: FileState) -> dict[Outline, Table]:
    """Each table of a file, with its top rows in the usual layout."""
    found = {}
    for sheet in beginnings(file):
        for area in table_areas(sheet):
            table = area.of(sheet)
            with suppress(FormatError):  # The user is told of it if the table is read.
                table = in_usual_layout(table)
            found[_outline(table, area)] = table.top()
    return found


def whole_table(top: Table) -> Table:
    """The table whose top rows `outlines` gave, for its numbers. Its names may be garbled."""
    file = FileState.of(top.path)
    sheets = {sheet.sheet: sheet for sheet in beginnings(file)}
    for outline in outlines(file):
        if (outline.sheet, outline.block) == (top.sheet, top.block):
            if sheets[top.sheet].is_cut:
                return outline.read(ReadOptions(encoding="latin-1"))  # It can read any bytes.
            return in_usual_layout(outline.area.of(sheets[top.sheet]))
    return top


def _outline(table: Table, area: Area) -> Outline:
    try:
        header = table.widest_header()
    except FormatError:
        return Outline(table.path, table.sheet, area, table.block, (frozenset(),), False)
    rows = table.rows[header + 1 :]
    filled = [table.rows[row] for row in table.top_rows() if row > header]
    first = min((list(map(bool, row)).index(True) for row in filled), default=0)
    columns = [
        {row[column] for row in rows if column < len(row)}
        for column in range(first, first + _LABEL_COLUMNS)
    ]
    names = tuple(map(_name_keys, [*columns, {*table.rows[header][first + 1 :]}]))
    has_numbers = sum(any(map(is_number, row[first + 1 :])) for row in filled) > len(filled) / 4
    return Outline(table.path, table.sheet, area, table.block, names, has_numbers)


def _name_keys(cells: set[str]) -> frozenset[str]:
    names = (cell[:200] for cell in cells if not (is_number(cell) or is_blank(cell)))
    groups = (name for name in names if not (is_total(name) or is_import(name)))
    return frozenset(loose_key(_LEADING_NUMBER.sub("", name)) for name in groups) - {""}
