"""The list of groups, and their values, from Basic input and Basic estimates."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from formats.errors import FormatError
from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.grid import Grid
from formats.limits import check_counts
from formats.parts import Array, Group
from formats.tabular.labels import is_total, loose_key, unit_of
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.sets import TableSet

DETRITUS_NAME = re.compile(
    r"d[eé]trit(us|os?\b|es?\b|al\b)|discard|rejets|descartes|offal|organic mat"
    r"|\b[dp]o[mc]\b|carrion",
    re.IGNORECASE,
)
_OWN_VALUES = (
    *("trophic_level", "biomass_in_habitat", "biomass", "total_mortality", "pb", "qb", "ee", "pq"),
    "detritus_import",
)
_FLEET_TYPES = ("3", "fleet")
_AS_ENTERED = ("qb", "ee", "pq", "trophic_level", "omnivory_index", "accessibility")
_PRINTED_SHARE = 0.011
# Rounding can change a printed value by this share of it, and by this amount.
_ROUNDED_SHARE, _ROUNDED_AMOUNT = 0.05, 0.005
_UNITS_LABEL = re.compile(r"unit[es]*|unidad(es)?")
_DAY = re.compile(r"\b(day|d|jour|j|d[ií]a)\b")


@dataclass
class Basics:
    """The grids that list a model's groups."""

    #: Basic input, or else Basic estimates.
    lead: Grid
    estimates: Grid | None
    roster: Roster
    #: Rows that look like groups but are none, and may recur in other grids.
    left_out: list[Label]
    has_stanza_headings: bool

    def matched(self, tables: TableSet, kind: str) -> Grid | None:
        table = tables.table(kind)
        return None if table is None else Grid.of(table).match(self.roster, self.left_out)

    def life_stages(self) -> np.ndarray:
        """EwE shows a stage under its stanza's name, with its P/B as total mortality."""
        has_only_z = np.isnan(self.lead.numbers("pb")) & (self.lead.numbers("total_mortality") > 0)
        return has_only_z & self.has_stanza_headings


def read_basics(tables: TableSet, diet_names: set[str]) -> Basics:
    """`diet_names` are those in the diet table, which shows an empty row to be a group."""
    table = tables.table(words.INPUT) or tables.table(words.ESTIMATES)
    assert table is not None
    lead = Grid.of(table)
    matrix = lead.matrix
    is_numbered = sum(label.number is not None for label in matrix.rows) > len(matrix.rows) / 3
    has_types = bool(tables.of_kind(words.GROUPS))
    rows, left_out, headings, fleets = (list[Label]() for _ in range(4))
    for label in matrix.rows:
        cells = {name: table.cell(label.row, places[0]) for name, places in lead.columns.items()}
        values = [cells[name] for name in _OWN_VALUES if not is_blank(cells.get(name, ""))]
        is_sum = is_total(label.name) and not has_types
        # A line of units has no name and no number, as has a row that was never filled in.
        is_named = label.name and not _UNITS_LABEL.fullmatch(loose_key(label.name))
        if is_sum or not (is_named or any(map(is_number, values))):
            continue
        if cells.get("type", "").lower() in _FLEET_TYPES:
            fleets.append(label)
        elif not values and is_numbered and label.number is None:
            headings.append(label)
        elif values or has_types or label.name in diet_names or DETRITUS_NAME.search(label.name):
            rows.append(label)
        else:
            (left_out if is_numbered else headings).append(label)
    if left_out:
        problem = f"the rows {', '.join(map(str, left_out))} have no values for a group."
        tables.warn(
            table.title, problem, "They are ignored. If they are groups, enter their values."
        )
    rows = _in_order(lead, rows)
    if not (headings or has_types):  # Life stages of different stanzas often have the same names.
        _tell_of_repeated_names(lead, rows, tables)
    roster = Roster(rows, "group", table.title)
    lead.place(rows, range(len(rows)), len(rows))
    basics = Basics(lead, lead, roster, [*left_out, *fleets], bool(headings))
    if tables.of_kind(words.INPUT):
        basics.estimates = basics.matched(tables, words.ESTIMATES)
    return basics


def read_groups(basics: Basics, tables: TableSet, *, has_diet: bool) -> list[Group]:
    """The groups as entered. With no diet to estimate from, EwE's estimates fill the blanks."""
    _tell_of_units(basics.lead, tables)
    values = _values(basics.lead, tables)
    if basics.estimates and basics.estimates is not basics.lead:
        filled = values.keys() if not has_diet else ("trophic_level",)
        estimated = _values(basics.estimates, tables)
        _tell_of_conflict(basics.lead, basics.estimates, values, estimated, tables)
        for name in filled:
            values[name] = np.where(np.isnan(values[name]), estimated[name], values[name])
    groups = [Group(str(label)) for label in basics.roster.labels]
    for name, column in values.items():
        assign(groups, name, column)
    return groups


def assign(groups: list[Group], attribute: str, values: Array) -> None:
    """Give each group its value. Where that is blank, the group keeps what it has."""
    for group, value in zip(groups, values.tolist(), strict=True):
        if not np.isnan(value):
            setattr(group, attribute, value)


def _in_order(lead: Grid, rows: list[Label]) -> list[Label]:
    if not rows:
        raise FormatError(f"{lead.matrix.table.label}: there is no group. Add a row for each.")
    check_counts(lead.matrix.table.label, len(rows))
    for label in rows:
        if not label.name and label.number is None:
            raise lead.matrix.unnamed_row_error(label)
    if any(label.number is None for label in rows):
        return rows
    rows = sorted(rows, key=lambda label: label.number or 0)
    for first, second in itertools.pairwise(rows):
        if first.number == second.number:
            raise FormatError(
                f"{lead.matrix.where(second)}: '{first}' and '{second}' are both number "
                f"{first.number}. Give each group its own number."
            )
    return rows


def _tell_of_repeated_names(lead: Grid, rows: list[Label], tables: TableSet) -> None:
    counts = Counter(label.name for label in rows if label.name)
    if len(repeated := [name for name, count in counts.items() if count > 1]) > 1:
        problem = (
            f"{len(repeated)} names, such as '{repeated[0]}', are on more than one row. Each row "
            "is read as a group of the same model."
        )
        remedy = "If the table holds several models, give each model its own file or sheet."
        tables.warn(lead.title, problem, remedy)


def _tell_of_units(grid: Grid, tables: TableSet) -> None:
    units = [unit_of(grid.heading(name)) for name in ("pb", "qb") if name in grid]
    if all(units) and len({bool(_DAY.search(unit)) for unit in units}) > 1:
        problem = f"P/B is in {units[0]}, but Q/B is in {units[1]}."
        tables.warn(grid.title, problem, "Units are not converted. Use the same unit.")


def _tell_of_conflict(
    inputs: Grid,
    estimates: Grid,
    entered: dict[str, Array],
    estimated: dict[str, Array],
    tables: TableSet,
) -> None:
    """Results repeat their inputs. If these do not, they are from another version of the model."""
    for name, symbol in {"biomass": "biomass", "pb": "P/B", "qb": "Q/B"}.items():
        given, repeated = entered[name], estimated[name]
        gaps = np.abs(given - repeated) - _ROUNDED_SHARE * given - _ROUNDED_AMOUNT
        if (differing := np.flatnonzero((gaps > 0) & (given > 0) & (repeated > 0))).size:
            first = int(differing[0])
            group = inputs.rows[inputs.positions.index(first)]
            problem = (
                f"its values differ from those in {inputs.title}, which are used. For example, the "
                f"{symbol} of '{group}' is {repeated[first]:g} here, and {given[first]:g} there."
            )
            remedy = (
                "To use its values instead, move that other table out of the folder or workbook."
            )
            tables.warn(estimates.title, problem, remedy)
            return


def _values(grid: Grid, tables: TableSet) -> dict[str, Array]:
    def entered(name: str) -> Array:
        values = grid.numbers(name)
        for position in np.flatnonzero((values < 0) & (values != -1)):
            problem = f"{values[position]:g} is read as unknown, as EwE reads any negative input."
            tables.warn(grid.where(int(position), name), problem, "Correct it, or leave it blank.")
        return np.where(values < 0, np.nan, values)

    values = {name: entered(name) for name in _AS_ENTERED}
    if "ee" in grid and "%" in grid.heading("ee") and (values["ee"] > 1).any():
        values["ee"] /= 100
    habitat = values["habitat_area_share"] = _shares(grid, "habitat_area_share", tables)
    whole, pb = entered("biomass"), entered("pb")
    within = entered("biomass_in_habitat") * np.where(np.isnan(habitat), 1.0, habitat)
    values["biomass"] = np.where(np.isnan(whole), within, whole)
    if "biomass_in_habitat" not in grid and (habitat < 1).any():
        problem = f"'{grid.heading('biomass')}' is read as biomass in the whole model area."
        tables.warn(
            grid.title,
            problem,
            "If it refers to the habitat, use the heading 'Biomass in habitat area'.",
        )
    values["pb"] = np.where(np.isnan(pb), entered("total_mortality"), pb)
    values["unassimilated_share"] = _shares(grid, "unassimilated_share", tables)
    values["other_mortality_share"] = _other_mortality(grid, values["ee"], tables)
    values["detritus_import"] = grid.numbers("detritus_import")
    return values


def _shares(grid: Grid, name: str, tables: TableSet) -> Array:
    values = grid.numbers(name)
    if name not in grid or not (values > 1).any():
        return values
    if (values[values > 0] < 1).any() and "%" not in grid.heading(name):
        position = int(np.nanargmax(values))
        problem = f"{values[position]:g} is above 1, but other shares in the column are below."
        tables.warn(grid.where(position, name), problem, "The value is used unchanged. Check it.")
        return values
    tables.note(grid.title, f"'{grid.heading(name)}' is read as percentages.")
    return values / 100


def _other_mortality(grid: Grid, ee: Array, tables: TableSet) -> Array:
    """In EwE's input it is 1 - EE, and overrides EE. Papers give a rate under the same name."""
    shares = grid.numbers("other_mortality_share")
    if (shares > 1).any() or (not np.isnan(shares).all() and "fishing_mortality" in grid):
        tables.note(grid.title, "its other mortality is a rate, which is a result and is not read.")
        return np.full(len(shares), np.nan)
    clashes = np.flatnonzero((shares > 0) & (np.abs(1 - shares - ee) > _PRINTED_SHARE))
    if clashes.size:
        first = int(clashes[0])
        tables.warn(
            grid.where(first, "other_mortality_share"),
            f"as in EwE, an other mortality of {shares[first]:g} stands for 1 - EE, and overrides "
            f"the EE of {ee[first]:g} ({clashes.size} such groups).",
            "If it is a rate, remove the column.",
        )
    return np.where(shares < 0, np.nan, shares)
