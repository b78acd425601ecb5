"""The table of cells: a row for each cell, or for each cell and year."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs.catches import (
    CATCH_HEADINGS,
    CELL_HEADINGS,
    POSITION,
    Records,
    cell_keys,
    years_of,
)
from formats.inputs.layers import NAMED, QUANTITY_HEADINGS, Layer, Places, describe
from formats.inputs.sheets import Sheet, unit_in_heading
from formats.inputs.sources import TableSource, read_sheets
from formats.inputs.years import YEARLY, Years
from formats.parts import Array
from formats.read_options import ReadOptions

_HEADINGS = CELL_HEADINGS | QUANTITY_HEADINGS | {"year": CATCH_HEADINGS["year"]}


def places_in_table(
    records: Records, table: TableSource, years: Years, options: ReadOptions
) -> Places:
    optional = _HEADINGS.keys() - set(records.key_columns)
    sheets = list(read_sheets(table, "The table of cells", _HEADINGS, optional, options))
    first, source = sheets[0], sheets[0].source
    if not records.key_columns and ("year" not in first or "cell" in first or "latitude" in first):
        raise FormatError(
            f"{records.source} has no column for cell, or latitude and longitude, to match with "
            "the table of cells. Add it, or give production and temperature as numbers."
        )
    rows = pd.concat(_described_cells(sheet, records.key_columns) for sheet in sheets)
    if "year" in first and rows.index.has_duplicates:
        rows["year"] = np.concatenate([years_of(sheet) for sheet in sheets]).astype(int)
    elif "year" in first and len({year for sheet in sheets for year in sheet.texts("year")[1]}) > 1:
        warn(
            f"{source} names several years, but has only one row for each cell. That row is used "
            "for all years. If the values vary by year, spell each cell the same in all its rows."
        )
    _refuse_repeats(rows, source)
    if (unknown := records.cells[~records.cells.index.isin(rows.index)]).size:
        raise FormatError(
            f"{source} has no row for {len(unknown):,} cell(s) of {records.source}, such as "
            f"{describe(unknown, 0)}. Add a row for each, with blanks if the cell has no values."
        )
    cells = in_order(rows[~rows.index.duplicated()])
    labels = cells[[name for name in CELL_HEADINGS if name in cells]]

    def values(name: str) -> NDArray[Any]:
        if "year" not in rows:
            return cells[name].to_numpy()
        if name in YEARLY:
            return _by_year(rows, name, labels, years, f"{source}: the {name.replace('_', ' ')}")
        return _in_all_years(rows, name, labels, source)

    layers = {
        name: Layer(source, values(name), unit_in_heading(first.heading(name)))
        for name in QUANTITY_HEADINGS
        if name in cells
    }
    return Places(labels, labels.index.get_indexer(records.cells.index), layers)


def in_order(cells: pd.DataFrame) -> pd.DataFrame:
    """Sorted. Ids become numbers if all are, and would be written the same."""
    if "cell" not in cells:
        return cells.sort_values([name for name in POSITION if name in cells])
    if cells["cell"].str.fullmatch(r"0|-?[1-9][0-9]{0,17}").all():
        cells = cells.assign(cell=cells["cell"].astype(np.int64))
    return cells.sort_values("cell")


def _described_cells(sheet: Sheet, key_columns: tuple[str, ...]) -> pd.DataFrame:
    def texts(name: str) -> NDArray[Any]:
        codes, names = sheet.texts(name)
        return np.array(names, dtype=object)[codes]

    codes, cells = cell_keys(sheet, key_columns)
    readers: dict[str, Callable[[str], NDArray[Any]]] = dict.fromkeys(NAMED, texts)
    names = [*QUANTITY_HEADINGS, *(POSITION if all(name in sheet for name in POSITION) else ())]
    return cells.iloc[codes].assign(
        **{name: readers.get(name, sheet.numbers)(name) for name in names if name in sheet}
    )


def _refuse_repeats(rows: pd.DataFrame, source: str) -> None:
    keys = rows.set_index("year", append=True).index if "year" in rows else rows.index
    if len(repeated := rows[keys.duplicated()]):
        year = f" in {repeated['year'].iloc[0]}" if "year" in rows else ""
        raise FormatError(
            f"{source} has {describe(repeated, 0)} twice{year}. Keep one row for each."
        )


def _by_year(
    rows: pd.DataFrame, name: str, cells: pd.DataFrame, years: Years, subject: str
) -> Array:
    """A year is covered if any cell has a value in it."""
    known = rows.dropna(subset=name)
    by_year = {int(str(year)): values for year, values in known.groupby("year")[name]}
    if not by_year:
        return np.full(len(cells), np.nan)
    return years.values(
        subject, by_year, lambda year: by_year[year].reindex(cells.index).to_numpy()
    )


def _in_all_years(rows: pd.DataFrame, name: str, cells: pd.DataFrame, source: str) -> NDArray[Any]:
    """A value that cannot vary by year. It is enough to give it in one of a cell's rows."""
    by_cell = rows[name].mask(rows[name] == "").groupby(level=0)
    if (varying := np.flatnonzero(by_cell.nunique().reindex(cells.index) > 1)).size:
        raise FormatError(
            f"{source}: {describe(cells, varying[0])} has more than one {name}. Only production "
            "and temperature may vary by year."
        )
    values = by_cell.first().reindex(cells.index)
    return values.to_numpy(object, na_value="") if name in NAMED else values.to_numpy(float)
