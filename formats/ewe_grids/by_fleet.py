"""A grid of groups by fleets, and which of its columns are fleets."""

import re
from dataclasses import dataclass, field

import numpy as np

from formats.errors import FormatError
from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.basics import Basics
from formats.ewe_grids.grid import Grid
from formats.parts import Array
from formats.tabular.labels import heading_key, is_total, without_unit
from formats.tabular.layout import ColumnContent
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label
from formats.tabular.sets import TableSet

ALL_FLEETS = "All fleets"
# Printed totals are rounded.
_SAME_TOTAL = 0.02
_NO_FLEET = re.compile(
    r"tl|trophiclevel|biomas+[ea]?|pb|qb|ee|fz|fishingmort\w*|percent\w*|(group)?(code|id|number)"
    r"|(catch|landings?|discards?)?(cv|sd|stdev|min|max|minimum|maximum|lower|upper)|price|pedigree"
)
_MAY_BE_TOTAL = re.compile(r"total|sum|all|overall|combined|ensemble|tou[st]|tod[ao]s|catch$")
# A column with such a heading is the whole catch, so those beside it may be no fleets.
_QUANTITIES = ("catch", "catches", "landings", "discards", "yield")
_YEARS = range(1800, 2200)


@dataclass
class ByFleet:
    """Group by fleet, with NaN for blanks."""

    title: str
    names: list[str]
    values: Array = field(repr=False)

    def arranged(self, fleets: list[str], blank: float = 0.0) -> Array:
        """With a column for each of the fleets."""
        values = np.full((len(self.values), len(fleets)), blank)
        roster, taken = Roster.of(fleets, "fleet", ""), set[int]()
        for name, column in zip(self.names, self.values.T, strict=True):
            places = roster.named(name) or roster.named(without_unit(name))
            place = next((index for index in places if index not in taken), None)
            if place is not None:
                taken.add(place)
                values[:, place] = np.where(np.isnan(column), blank, column)
            elif np.nan_to_num(column).any():
                raise FormatError(
                    f"{self.title}: '{name}' is not a fleet of the model ({', '.join(fleets)}). "
                    "Use the same names in every table."
                )
        return values


def by_fleet(basics: Basics, tables: TableSet, kind: str) -> ByFleet | None:
    grid = basics.matched(tables, kind)
    return fleet_columns(grid, kind, tables) if grid else None


def fleet_columns(grid: Grid, kind: str, tables: TableSet) -> ByFleet:
    matrix = grid.matrix
    matrix.warn_of_unheaded()
    columns = [label for label in matrix.columns if not matrix.is_words(label)]
    has_total = kind not in (words.DISCARD_MORTALITY, words.PRICES)
    totals = [label for label in columns if has_total and _is_sum(label, kind)][-1:]
    columns = [label for label in columns if label not in totals]
    total = grid.block(totals)
    # A total that adds up proves every other column a fleet, whatever it is called.
    if has_total and not (totals and _adds_up(grid, columns, totals[0])):
        columns = _only_fleets(grid, columns, tables)
    if not columns:
        count = int(np.nan_to_num(total).any())
        return ByFleet(matrix.table.label, [ALL_FLEETS][:count], total[:, :count])
    values = grid.block(columns)
    if totals:
        _check_totals(grid, np.nansum(values, axis=1), total[:, 0], tables)
    names = [matrix.text(label) for label in columns]
    return ByFleet(
        matrix.table.label, list(map(without_unit, names)) if has_total else names, values
    )


def _only_fleets(grid: Grid, columns: list[Label], tables: TableSet) -> list[Label]:
    """Papers print other things beside the catches, which must not be added to them."""
    keys = {label: heading_key(label.name) for label in columns}
    # Fleets may be lettered, but not beside a column that is the catch.
    letters = ("b", "f") if "catch" in grid or "landings" in grid else ()
    others = [
        label
        for label, key in keys.items()
        if _NO_FLEET.fullmatch(key) or key in letters or "%" in label.name or is_total(label.name)
    ]
    if others and (table := tables.table(words.FLEETS)):
        defined = {label.name for label in Grid.of(table).matrix.rows if label.number}
        others = [label for label in others if without_unit(label.name) not in defined]
    others += [label for label in columns if label not in others and _numbers_rows(grid, label)]
    fleets = [label for label in columns if label not in others]
    for label in [fleet for fleet in fleets if _MAY_BE_TOTAL.match(keys[fleet])]:
        rest = [fleet for fleet in fleets if fleet != label]
        if rest and _adds_up(grid, rest, label):
            fleets = rest
    if others:
        names = ", ".join(f"'{label}'" for label in others)
        problem = f"its columns {names} are not read as fleets."
        tables.warn(grid.title, problem, "If a column is a fleet, rename it.")
    if sum((label.number or 0) in _YEARS for label in fleets) > 1:
        problem = "its columns are headed by years, but are added up as fleets."
        tables.warn(grid.title, problem, "Keep only the year of the model.")
    elif len(fleets) > 1 and any(keys[label] in _QUANTITIES for label in fleets):
        names = ", ".join(f"'{label}'" for label in fleets[:10])
        problem = f"its columns {names} are added up as fleets."
        tables.warn(grid.title, problem, "Remove any column that is not the catch of a fleet.")
    return fleets


def _numbers_rows(grid: Grid, column: Label) -> bool:
    """Whether a column before the names counts the rows, as R's column X does."""
    if not grid.rows or column.column > grid.rows[0].column:
        return False
    rows = [label.row for label in grid.rows]
    return ColumnContent.of(grid.matrix.table, rows, column.column).is_serial


def _adds_up(grid: Grid, parts: list[Label], total: Label) -> bool:
    sums, totals = np.nansum(grid.block(parts), axis=1), np.nan_to_num(grid.block([total])[:, 0])
    return bool(np.abs(totals - sums).max() <= _SAME_TOTAL * sums.max())


def _is_sum(label: Label, kind: str) -> bool:
    is_computed = kind == words.COMPUTED_LANDINGS and heading_key(label.name) == "landings"
    return is_computed or is_total(label.name)


def _check_totals(grid: Grid, sums: Array, totals: Array, tables: TableSet) -> None:
    gaps = np.nan_to_num(np.abs(totals - sums))
    wrong = (gaps > _SAME_TOTAL * sums.max()) | ((sums == 0) & (totals > 0))
    if wrong.any():
        worst = int(np.argmax(gaps * wrong))
        name = grid.rows[grid.positions.index(worst)]
        problem = (
            f"the fleets of '{name}' add up to {sums[worst]:.4g}, but its total is "
            f"{totals[worst]:.4g} ({wrong.sum()} such rows)."
        )
        tables.warn(
            grid.title, problem, "The values of the fleets are used. Check them and the total."
        )
