"""Rpath's parameter object as one table, which is what R's `write.csv(params)` makes of it.

The object's tables stand side by side, with headings such as `model.Biomass` and `diet.Group`.
R repeats the rows of each table until it is as long as the longest.
"""

from dataclasses import replace
from pathlib import Path

from formats.errors import FormatError
from formats.format import Format
from formats.model import Model
from formats.read_options import ReadOptions
from formats.rpath.reading import to_model
from formats.rpath.vocabulary import DIET, MODEL, PLACES_IN_OBJECT
from formats.tabular.layout import in_usual_layout
from formats.tabular.reading import preview, read_only_table
from formats.tabular.sets import GivenTables
from formats.tabular.table import Table

_TELLING_HEADINGS = {"model.group", "model.type"}


def is_one_table(table: Table) -> bool:
    return _header(table) is not None


def _recognise(path: Path) -> bool:
    return any(map(is_one_table, preview(path)))


def _read(path: Path, options: ReadOptions) -> Model:
    model = from_one_table(read_only_table(path, options), options)
    model.metadata.name = path.stem
    return model


def from_one_table(whole: Table, options: ReadOptions) -> Model:
    """The model of such a table, which may also be a data frame of R. It has no name yet."""
    tables, header = GivenTables(whole.path, [], options), _header(whole)
    for kind, place in PLACES_IN_OBJECT.items():
        prefix = ".".join(place) + "."
        if header is not None and (part := _part(whole, header, prefix)):
            tables.given[kind] = part
        elif kind in (MODEL, DIET):
            raise FormatError(
                f"{whole.label}: it has no columns such as {prefix}Group. In R, save Rpath's "
                "parameter object with saveRDS(), and give that file."
            )
    return to_model(tables)


def _header(table: Table) -> int | None:
    rows = table.top_rows()
    return next(
        (row for row in rows if {*map(str.lower, table.rows[row])} >= _TELLING_HEADINGS), None
    )


def _part(whole: Table, header: int, prefix: str) -> Table | None:
    """The columns whose headings have this prefix, as a table of their own."""
    headings = whole.rows[header]
    columns = [column for column, text in enumerate(headings) if text.lower().startswith(prefix)]
    if not columns:
        return None
    part = whole.with_columns(columns, header)
    names = [text[len(prefix) :] for text in part.rows[header]]
    rows = [names, *_without_repeats(part.rows[header + 1 :])]
    return in_usual_layout(replace(part, rows=rows, first_line=part.line(header)))


def _without_repeats(rows: list[list[str]]) -> list[list[str]]:
    filled = list(filter(any, rows))
    for count in range(1, len(filled)):
        if len(filled) % count == 0 and filled[count:] == filled[:-count]:
            return filled[:count]
    return rows


FORMAT = Format(
    name="rpath-table",
    description="Rpath parameters as one table, from R's write.csv()",
    recognise=_recognise,
    read=_read,
)
