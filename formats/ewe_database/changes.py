"""The fewest changes that turn a stored table into the one that is wanted."""

from collections import defaultdict
from dataclasses import dataclass, field

from formats.ewe_database import schema
from formats.ewe_database.blank.versions import upgraded_values
from formats.ewe_database.cells import Row, as_type
from formats.ewe_database.losses import Losses
from formats.ewe_database.tables import Cell, CellType, DatabaseTable
from formats.ewe_database.upgrades import FILLED_COLUMNS

#: EwE no longer reads these columns, and its upgrades delete some. Leaving them out is no loss.
_RETIRED_COLUMNS = {
    "ecopathmodel": ("stepsperyear", "ecosimvulmultall", "withseason"),
    "ecopathdietcomp": ("mti", "electivity"),
    "ecosimscenarioforcingmatrix": ("flowtype",),
    "ecospacescenariogroup": ("eateffbad", "prefrow", "prefcol", "migconcrow", "migconccol"),
}


@dataclass
class Changes:
    """Stored rows are named by their position. An update holds only the cells that differ."""

    deleted: list[int] = field(default_factory=list)
    updated: dict[int, Row] = field(default_factory=dict)
    inserted: list[Row] = field(default_factory=list)


def fitted_rows(table: DatabaseTable, target: DatabaseTable, losses: Losses) -> list[Row]:
    """The rows of a table, in the columns and types of another."""
    kinds = {name.lower(): kind for name, kind in target.columns.items()}
    rows = [{key: cell for key, cell in row.items() if key in kinds} for row in table.rows]
    for name, kind in table.columns.items():
        key, place = name.lower(), f"{target.name}.{name}"
        if key not in kinds:
            blanks = (None, "", " ", _assumed_value(table.name, key))
            is_retired = key in _RETIRED_COLUMNS.get(table.name.lower(), ())
            if not is_retired and any(row.get(key) not in blanks for row in table.rows):
                losses.add("columns that this version of EwE's database does not have", place)
            continue
        for row in rows:
            if key in row and (kind != kinds[key] or isinstance(row[key], str)):
                row[key] = _fitted_cell(row[key], kinds[key], place, losses)
    return rows


def _assumed_value(table: str, key: str) -> Cell:
    """What a column holds once EwE has added it to a database that lacks it."""
    for (filled_table, column), value in FILLED_COLUMNS.items():
        if (filled_table.lower(), column.lower()) == (table.lower(), key):
            return value
    known = schema.columns(table).get(key)
    return upgraded_values(table).get(key, known.default if known else 0)


def _fitted_cell(cell: Cell, kind: CellType, place: str, losses: Losses) -> Cell:
    try:
        fitted = as_type(cell, kind)
    except ValueError:
        fitted = None
    is_rounded = isinstance(cell, float) and isinstance(fitted, int) and cell != fitted
    if is_rounded or (fitted is None and cell not in (None, "")):
        losses.add("values that do not fit the type of their column", place)
    return fitted


def changes_between(stored: DatabaseTable, rows: list[Row]) -> Changes:
    """Rows are paired by their key or, in a table whose key we do not know, by all their cells."""
    columns = [name.lower() for name in stored.columns]
    key = schema.KEYS.get(stored.name.lower(), columns)
    unpaired: dict[tuple[Cell, ...], list[int]] = defaultdict(list)
    for position, row in enumerate(stored.rows):
        unpaired[tuple(_comparable(row.get(column)) for column in key)].append(position)
    changes = Changes()
    for row in rows:
        positions = unpaired.get(tuple(_comparable(row.get(column)) for column in key))
        if not positions:
            changes.inserted.append(row)
            continue
        position = positions.pop(0)
        old = stored.rows[position]
        if old != row and (cells := _differing_cells(old, row)):
            changes.updated[position] = cells
    changes.deleted = sorted(position for left in unpaired.values() for position in left)
    return changes


def _differing_cells(old: Row, new: Row) -> Row:
    return {key: cell for key, cell in new.items() if _comparable(cell) != _comparable(old[key])}


def _comparable(cell: Cell) -> Cell:
    """Not every container tells empty text from NULL, and NaN must equal itself."""
    return None if cell == "" else "NaN" if cell != cell else cell
