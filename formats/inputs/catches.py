"""Catch records: read, checked, and kept in 15 bytes each until their cells are worked on."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs.sheets import Sheet, require, unit_in_heading
from formats.inputs.sources import TableSource, read_sheets
from formats.parts import Array
from formats.read_options import ReadOptions
from formats.tabular.numbers import is_blank

POSITION = ("latitude", "longitude")
CELL_HEADINGS = {"cell": ["cell id"], "latitude": ["lat"], "longitude": ["lon", "long"]}
CATCH_HEADINGS = {
    "year": ["yr"],
    "taxon": ["taxon name", "species", "group", "group name"],
    "trophic_level": ["TL"],
    "catch": ["catches"],
}
HIGHEST_LEVEL = 5.5
# Two positions are the same if they agree to about ten metres, which single precision does.
_STEPS_PER_DEGREE = 10_000


class Rows(NamedTuple):
    """Records, with positions for their cell, year and trophic level."""

    cell: NDArray[np.int32]
    year: NDArray[np.int16]
    level: NDArray[np.int8]
    catch: Array


class Records:
    """The records of a catch table.

    `floor_to_tenth` puts each trophic level in its class, so that one byte can hold it.

    Attributes
    ----------
    cells
        The distinct cells, indexed by `cell_keys`. It has no columns if the table names no cell.
    years, levels
        The distinct years, and trophic levels floored to a tenth, ascending.
    """

    def __init__(
        self,
        sheets: Iterable[Sheet],
        *,
        on_grid: bool,
        floor_to_tenth: Callable[[Array], Array],
    ) -> None:
        self._floor_to_tenth = floor_to_tenth
        self._batches: list[Rows] = []
        self.cells = pd.DataFrame()
        for sheet in sheets:
            if not self._batches:
                self.source, self.unit = sheet.source, unit_in_heading(sheet.heading("catch"))
                warn_of_unused_columns(sheet)
                self.key_columns = _key_columns(sheet, on_grid)
            self._batches.append(self._read(sheet))
        if not any(len(batch.catch) for batch in self._batches):
            raise FormatError(f"{self.source}: there are no records under the header.")
        self.years = _to_positions([batch.year for batch in self._batches])
        self.levels = _to_positions([batch.level for batch in self._batches]) / 10

    def renumber(self, positions: NDArray[np.intp]) -> None:
        """Give each of `cells` its position in the result, and sort the records by it."""
        for batch in self._batches:
            batch.cell[:] = positions[batch.cell]
            order = np.argsort(batch.cell, kind="stable")
            for column in batch:
                column[:] = column[order]

    def between(self, start: int, stop: int) -> Rows:
        """After `renumber`: the records of a run of cells, which are counted from its start."""
        bounds = np.array([start, stop], dtype=np.int32)
        parts = [
            [column[slice(*np.searchsorted(batch.cell, bounds))] for column in batch]
            for batch in self._batches
        ]
        cell, *others = map(np.concatenate, zip(*parts, strict=True))
        return Rows(cell - start, *others)

    def share_in(self, chosen: NDArray[np.bool_]) -> float:
        """The part of all catch that is in the chosen cells."""
        total = sum(batch.catch.sum() for batch in self._batches)
        inside = sum(batch.catch[chosen[batch.cell]].sum() for batch in self._batches)
        return inside / total if total else 0.0

    def count_unrecorded(self, chosen: NDArray[np.bool_]) -> int:
        """How many years of the chosen cells have no record."""
        unrecorded = np.tile(chosen, (len(self.years), 1))
        for batch in self._batches:
            unrecorded[batch.year, batch.cell] = False
        return int(unrecorded.sum())

    def _read(self, sheet: Sheet) -> Rows:
        year, level, catch = years_of(sheet), levels_of(sheet, HIGHEST_LEVEL), catches_of(sheet)
        keys, labels = cell_keys(sheet, self.key_columns)
        new = labels[~labels.index.isin(self.cells.index)]
        if len(new):
            self.cells = pd.concat([self.cells, new]) if len(self.cells) else new
        return Rows(
            self.cells.index.get_indexer(labels.index).astype(np.int32)[keys],
            year.astype(np.int16),
            np.rint(self._floor_to_tenth(level) * 10).astype(np.int8),
            catch.copy(),
        )


def years_of(sheet: Sheet) -> Array:
    year = sheet.numbers("year")
    valid = (year == np.rint(year)) & (year >= 0) & (year <= 9999)
    return require(sheet, "year", year, valid, "Give a whole year, such as 1987.")


def levels_of(sheet: Sheet, highest: float) -> Array:
    level = sheet.numbers("trophic_level")
    valid = (level >= 1) & (level <= highest)
    return require(sheet, "trophic_level", level, valid, f"Give one from 1 to {highest:g}.")


def catches_of(sheet: Sheet, name: str = "catch") -> Array:
    catch = sheet.numbers(name)
    valid = (catch >= 0) & (catch < np.inf)
    return require(sheet, name, catch, valid, "Give 0 or more, or remove the record.")


def cell_keys(sheet: Sheet, columns: tuple[str, ...]) -> tuple[NDArray[Any], pd.DataFrame]:
    """The distinct cells, indexed by a key that is the same in any table, and each record's."""
    if not columns:
        return np.zeros(len(sheet), dtype=np.intp), pd.DataFrame(index=[0])
    if columns == POSITION:
        return _position_keys(sheet)
    codes, names = sheet.texts("cell")
    named = np.array([not is_blank(name) for name in names], dtype=bool)[codes]
    require(sheet, "cell", np.full(len(sheet), np.nan), named, "Name the cell of every record.")
    merged, distinct = pd.factorize(np.array(names, dtype=object))
    return merged[codes], pd.DataFrame({"cell": distinct}, index=pd.Index(distinct, dtype=object))


def _position_keys(sheet: Sheet) -> tuple[NDArray[Any], pd.DataFrame]:
    north, east = (sheet.numbers(name) for name in POSITION)
    require(sheet, "latitude", north, np.abs(north) <= 90, "Give degrees north, from -90 to 90.")
    require(sheet, "longitude", east, np.abs(east) <= 360, "Give degrees east, such as -12.25.")
    row, column = (
        np.rint(degrees * _STEPS_PER_DEGREE).astype(np.int64) for degrees in (north, east)
    )
    circle = 360 * _STEPS_PER_DEGREE
    codes, keys = pd.factorize(row * circle + column % circle)
    example = np.empty(len(keys), dtype=np.intp)
    example[codes] = np.arange(len(codes))
    return codes, pd.DataFrame({"latitude": north[example], "longitude": east[example]}, index=keys)


def plain_sheets(source: TableSource, options: ReadOptions) -> Iterator[Sheet]:
    """Of a table that has the columns year, trophic_level and catch."""
    optional = ["taxon", *CELL_HEADINGS]
    return read_sheets(source, "The catch table", CATCH_HEADINGS | CELL_HEADINGS, optional, options)


def warn_of_unused_columns(sheet: Sheet) -> None:
    if sheet.unused:
        warn(
            f"{sheet.source}: records that differ only in these columns are added up: "
            f"{', '.join(sheet.unused)}. If one of these columns names different places, give it "
            "the heading 'cell'."
        )


def _key_columns(sheet: Sheet, on_grid: bool) -> tuple[str, ...]:
    present = [name for name in POSITION if name in sheet]
    if "cell" in sheet and not on_grid:
        return ("cell",)
    if len(present) == 1 or (on_grid and not present):
        raise FormatError(
            f"{sheet.source} needs both a latitude and a longitude column, to place its catches."
        )
    return tuple(present)


def _to_positions(columns: list[NDArray[Any]]) -> NDArray[np.intp]:
    """Replace small whole numbers by their rank among the distinct ones, which are returned."""
    seen = np.zeros(max(int(column.max(initial=0)) for column in columns) + 1, dtype=bool)
    for column in columns:
        seen[column] = True
    rank = np.cumsum(seen) - 1
    for column in columns:
        column[:] = rank[column]
    return np.flatnonzero(seen)
