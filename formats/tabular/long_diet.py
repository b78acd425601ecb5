"""A diet as a long table, with a row for each pair of predator and prey."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from formats.limits import MAX_GROUPS
from formats.tabular.columns import is_units_row, matching_columns
from formats.tabular.labels import is_total, name_key
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.table import Table

LONG_DIET_COLUMNS = {
    "predator name": (
        *("pred name", "predator", "pred", "predator group", "pred group", "consumer"),
        *("prédateur", "depredador", "predador", "predator id", "pred id", "pred no"),
    ),
    "prey name": ("prey", "prey group", "resource", "proie", "presa", "prey id", "prey no"),
    "share": (
        *("proportion", "prop", "diet proportion", "diet prop", "fraction", "diet fraction"),
        *("diet", "diet composition", "dc", "percent", "percentage", "pct", "value", "weight"),
    ),
}
# The two ends of a link in a network. It may start at the prey or at the predator.
_LINK_ENDS = {"start": ("from", "source"), "end": ("to", "target")}
_SIDE_WORDS = {"predator name": "pred", "prey name": "prey"}
_MOST_TITLE_ROWS = 10
_MOST_COLUMNS = 20


@dataclass(eq=False)
class LongDiet(Table):
    """A long table as a matrix, whose cells know their places in the file."""

    long: Table = field(kw_only=True)
    #: The headings of the two columns of names: the one that gives the rows, then the other.
    headings: tuple[str, str] = field(kw_only=True)
    #: False for headings such as From and To. If True, the prey are in the rows.
    has_named_sides: bool = field(kw_only=True)
    #: The row and column of the long table that each cell comes from.
    origins: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)

    def fill(self, place: tuple[int, int], origin: tuple[int, int]) -> None:
        """Copy a cell of the long table, unless the place is taken."""
        row, column = place
        if self.origins.setdefault(place, origin) == origin:
            self.rows += [[] for _ in range(row + 1 - len(self.rows))]
            self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
            self.rows[row][column] = self.long.cell(*origin)

    def where(self, row: int, column: int) -> str:
        if (row, column) not in self.origins:
            return self.label
        return self.long.where(*self.origins[row, column])


def as_matrix(table: Table) -> LongDiet | None:
    """Prey by predator, or From by To, with the same cells. None if the table is no long diet."""
    if (found := _columns(table)) is None:
        return None
    header, predator, prey, share = found
    headings = table.cell(header, prey), table.cell(header, predator)
    has_named_sides = not matching_columns(headings, _LINK_ENDS)
    matrix = LongDiet(
        table.path,
        [["Prey \\ predator" if has_named_sides else ""]],
        sheet=table.sheet,
        separator=table.separator,
        decimal=table.decimal,
        findings=table.findings,
        block=table.block,
        long=table,
        headings=headings,
        has_named_sides=has_named_sides,
    )
    rows: dict[str, int] = {}
    columns: dict[str, int] = {}
    for record, predator_row in _records(table, header, predator, share):
        row = rows.setdefault(name_key(table.cell(record, prey)), len(rows) + 1)
        column = columns.setdefault(name_key(table.cell(predator_row, predator)), len(columns) + 1)
        if max(row, column) > MAX_GROUPS + 1:
            return None
        is_repeated = (row, column) in matrix.origins
        if is_repeated:  # On a row of its own, it is refused as a prey that is listed twice.
            row = len(rows) + 1
        matrix.fill((row, 0), (record, prey))
        matrix.fill((0, column), (predator_row, predator))
        matrix.fill((row, column), (record, share))
        if is_repeated:
            break
    return matrix


def _records(table: Table, header: int, predator: int, share: int) -> Iterator[tuple[int, int]]:
    """Each row, and the row that names its predator, which people often type only once."""
    records = table.data_rows(header)
    if records and is_units_row(table.rows[records[0]]):
        del records[0]
    predator_row = header + 1
    for record in records:
        if table.cell(record, predator):
            predator_row = record
        if table.cell(record, share) and not is_total(next(filter(None, table.rows[record]))):
            yield record, predator_row


def _columns(table: Table) -> tuple[int, int, int, int] | None:
    """The header row, and the columns of the predator, the prey and the share."""
    top = table.top_rows()
    for header in top[:_MOST_TITLE_ROWS]:
        found = _link_columns(table, top, header) or _columns_by_word(table, top, header)
        found |= matching_columns(table.rows[header], LONG_DIET_COLUMNS)
        if "predator name" in found and "prey name" in found:
            break
    else:
        return None
    predator, prey = found["predator name"][0], found["prey name"][0]
    shares = found.get("share") or [
        column
        for column, heading in enumerate(table.rows[header])
        if heading and column not in (predator, prey) and _has_numbers(table, top, header, column)
    ]
    return (header, predator, prey, shares[0]) if len(shares) == 1 else None


def _link_columns(table: Table, top: list[int], header: int) -> dict[str, list[int]]:
    """Two columns of names under From and To. For now, the prey is taken to be under From."""
    ends = matching_columns(table.rows[header], _LINK_ENDS)
    if len(ends) < 2 or not all(_has_names(table, top, header, end[0]) for end in ends.values()):
        return {}
    return {"prey name": ends["start"], "predator name": ends["end"]}


def _columns_by_word(table: Table, top: list[int], header: int) -> dict[str, list[int]]:
    """Columns of names under other headings, such as 'Rpred' or 'Prey species'."""
    found: dict[str, list[int]] = {}
    for column, heading in enumerate(table.rows[header][:_MOST_COLUMNS]):
        sides = [side for side, word in _SIDE_WORDS.items() if word in heading.casefold()]
        if len(sides) == 1 and _has_names(table, top, header, column):
            found.setdefault(sides[0], []).append(column)
    return {side: columns for side, columns in found.items() if len(columns) == 1}


def _has_names(table: Table, top: list[int], header: int, column: int) -> bool:
    cells = [cell for row in top if row > header and not is_blank(cell := table.cell(row, column))]
    return len(cells) > 1 and not any(map(is_number, cells))


def _has_numbers(table: Table, top: list[int], header: int, column: int) -> bool:
    cells = [table.cell(row, column) for row in top if row > header]
    return sum(map(is_number, cells)) > sum(not is_blank(cell) for cell in cells) / 2
