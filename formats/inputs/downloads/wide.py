"""FAO's layout with a column for each year, turned into records."""

import re

import numpy as np
import pandas as pd

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs.downloads import headings
from formats.inputs.downloads.symbols import NOT_AVAILABLE, is_sum, without_symbol
from formats.inputs.downloads.tables import find_table
from formats.inputs.sheets import FrameSheet, unit_in_heading
from formats.inputs.sources import TableSource
from formats.inputs.years import spans
from formats.parts import Array
from formats.read_options import ReadOptions
from formats.tabular.columns import is_units_row
from formats.tabular.labels import loose_key
from formats.tabular.table import Table

_FLAG_HEADING = re.compile(r"\d*(s|flags?|status|symbols?)\d*")
_STARTS_WITH_YEAR = re.compile(r"\W*(18|19|20)\d\d(?!\d)")
_CITATION = re.compile(r"\W*(©|FAO[.,]?\s*\(?\d{4})")


def wide_records(source: TableSource, options: ReadOptions) -> FrameSheet:
    """A record for each value that is available. Rows of totals and citations are ignored."""
    needs = "a column of taxa and a column for each year"
    table, header = find_table(source, "The catch table", headings.is_wide_header, needs, options)
    titles = table.rows[header]
    labels = headings.columns_of(titles)
    labels |= headings.further_names(titles, labels)
    labels |= headings.breakdowns(titles, labels)
    for name in ("year", "catch", "status"):
        labels.pop(name, None)
    years = _year_columns(table, header)
    rows = _rows_of_taxa(table, header, labels, years)
    values = _values(table, header, rows, list(years))
    if absent := [
        year
        for year, of_year in zip(years.values(), values.T, strict=True)
        if np.isnan(of_year).all()
    ]:
        warn(f"{table.label} has no data for {spans(absent)}. These years are not in the result.")

    row_of, column_of = np.nonzero(~np.isnan(values))
    records = pd.DataFrame({"year": np.array(list(years.values()))[column_of]})
    records["catch"] = values[row_of, column_of]
    for name, column in labels.items():
        if name in ("trophic_level", "latitude", "longitude"):
            records[name] = table.numbers(rows, [column])[row_of, 0]
        else:
            records[name] = pd.Categorical([table.cell(row, column) for row in rows])[row_of]

    def locate(record: int, name: str) -> str:
        return table.where(rows[row_of[record]], labels.get(name, list(years)[column_of[record]]))

    unused = [
        title
        for column, title in enumerate(titles)
        if title and column not in {*labels.values(), *years} and not _is_flag_heading(title)
    ]
    heading = f"quantity {_unit_below(table, header, list(years))}".strip()
    return FrameSheet(records, table.label, {"catch": heading}, unused, locate)


def _unit_below(table: Table, header: int, columns: list[int]) -> str:
    """In brackets, if there is a row of units under the header."""
    rows = table.data_rows(header)
    if not (rows and is_units_row(table.rows[rows[0]])):
        return ""
    units = {unit_in_heading(table.cell(rows[0], column)) for column in columns} - {None}
    if len(units) > 1:
        raise FormatError(
            f"{table.where(rows[0], columns[0])}: the years have different units. Give all "
            "catches in one unit."
        )
    return f"({units.pop()})" if units else ""


def _year_columns(table: Table, header: int) -> dict[int, int]:
    """The year of each column that has one."""
    years: dict[int, int] = {}
    for column, title in enumerate(table.rows[header]):
        if year := headings.year_of(title):
            if year in years.values():
                raise FormatError(
                    f"{table.where(header, column)}: this is a second column for {year}. Keep one."
                )
            years[column] = year
        elif _STARTS_WITH_YEAR.match(title) and not _is_flag_heading(title):
            raise FormatError(
                f"{table.where(header, column)}: the heading '{title}' is not a plain year. Write "
                "only the year, or remove the column."
            )
    return years


def _is_flag_heading(title: str) -> bool:
    return bool(_FLAG_HEADING.fullmatch(loose_key(title)))


def _rows_of_taxa(
    table: Table, header: int, labels: dict[str, int], years: dict[int, int]
) -> list[int]:
    rows = []
    label_columns = [
        column
        for column, title in enumerate(table.rows[header])
        if column not in years and not _is_flag_heading(title)
    ]
    for row in table.data_rows(header):
        texts = [text for column in label_columns if (text := table.cell(row, column))]
        if sums := [text for text in texts if is_sum(text)]:
            if "unit" not in labels and "number" in sums[0].lower():
                _refuse_counts(table, header, row, list(years))
        elif not (any(map(_CITATION.match, texts)) or is_units_row(table.rows[row])):
            rows.append(row)
    return rows


def _refuse_counts(table: Table, header: int, total_row: int, columns: list[int]) -> None:
    """Whales and seals are counted, and only the column of units tells their rows from tonnes."""
    if (_values(table, header, [total_row], columns) > 0).any():
        raise FormatError(
            f"{table.where(total_row, 0)}: some rows are numbers of animals, and there is no "
            "column of units to tell which. Export the table with its units, or remove those rows "
            "and this total."
        )


def _values(table: Table, header: int, rows: list[int], columns: list[int]) -> Array:
    """As [row, column], with NaN where there are no data. The table's cells lose their symbols."""
    plain: dict[str, str] = {}  # Most cells repeat.
    for row in rows:
        cells = table.rows[row]
        for column in columns:
            if column < len(cells) and not cells[column].isdecimal():
                if (cell := cells[column]) not in plain:
                    plain[cell] = without_symbol(cell)
                if plain[cell] != cell:
                    cells[column] = plain[cell]
    values = table.numbers(rows, columns)
    # FishStatJ writes 0 where there are no data, and says so in the column beside it.
    side = -1 if columns[0] and _is_flag_heading(table.cell(header, columns[0] - 1)) else 1
    for position, column in enumerate(columns):
        beside = table.cell(header, column + side)
        if not beside or _is_flag_heading(beside):
            flagged = np.array(
                [table.cell(row, column + side) in NOT_AVAILABLE for row in rows], bool
            )
            values[flagged & (values[:, position] == 0), position] = np.nan
    return values
