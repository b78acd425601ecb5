"""Telling which grid a table is: by its content, and by its name where the content cannot."""

import re

import numpy as np

from formats.errors import FormatError
from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.grid import locate_header
from formats.group_table import is_group_table
from formats.tabular.columns import matching_columns
from formats.tabular.diet import has_diet_layout
from formats.tabular.labels import heading_key, is_import, is_total, without_unit
from formats.tabular.layout import ColumnContent
from formats.tabular.matrix import find_matrix
from formats.tabular.naming import spaced
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.outlines import whole_table
from formats.tabular.prey_side import sum_like_diets
from formats.tabular.reading import preview
from formats.tabular.table import Table

_BY_FLEET = {
    *(words.LANDINGS, words.DISCARDS, words.CATCH, words.COMPUTED_LANDINGS, words.PRICES),
    *(words.DISCARD_MORTALITY, words.FISHING_MORTALITY, words.DETRITUS_FATE, words.DISCARD_FATE),
}
# EwE's grids of results by fleet differ only in their last column.
_LAST_COLUMNS = {
    "totalcatch": words.CATCH,
    "discardmortality": words.UNUSED,
    "discardsurvival": words.UNUSED,
    "totalvalue": words.UNUSED,
}
_CATCH_COLUMNS = {"landings", "discards", "catch"}
_BIOMASS = {"biomass", "biomass_in_habitat"}
_SAMPLE = 30
_LABELS = {"group_name", "number"}
_SHARE = re.compile(r"0([.,]\d*)?|1([.,]0*)?")
_PRICE_UNIT = re.compile(r"/\s*(unit )?biomass\)$")


def kind_of(table: Table) -> str | None:
    """The kind of grid that the top of a table shows it to be, or None for any other table."""
    try:
        header, found = locate_header(table)
    except FormatError:
        return None
    if is_group_table(table):
        return None
    if any(words.VERSION_PROPERTY in table.rows[row] for row in table.top_rows()):
        return words.MODEL
    headings = [cell for cell in table.rows[header] if cell]
    titled = titled_kind(table)
    kind = _by_columns(set(found), len(headings), titled) or _by_layout(table, header, titled)
    if kind in (words.INPUT, words.ESTIMATES) and lacks_names(table):
        return None
    if kind is None and "group_name" in found:
        if found.keys() & _CATCH_COLUMNS and not found.keys() & {"diet", "year"}:
            return words.CATCH_COLUMN
        if titled == words.UNUSED:
            return words.UNUSED
    return kind


def lacks_names(table: Table) -> bool:
    """Whether a table has a column of biomass, but no names or numbers of groups."""
    try:
        header, found = locate_header(table)
    except FormatError:
        return False
    if len(found) < 2 or found.keys() & _LABELS or not found.keys() & _BIOMASS:
        return False
    rows = [row for row in table.top_rows() if row > header]
    known = {position for positions in found.values() for position in positions}
    others = [column for column in range(len(table.rows[header])) if column not in known]
    contents = (ColumnContent.of(table, rows, column) for column in others)
    return not any(content.has_names or content.is_serial for content in contents)


def has_groups_in_columns(table: Table) -> bool:
    """Whether the headings of a table of groups run down its first column."""
    found = matching_columns([table.cell(row, 0) for row in table.top_rows()], words.HEADINGS)
    return "pb" in found and bool(found.keys() & _BIOMASS)


def is_rpath_model_table(table: Table) -> bool:
    """Its fates and catches follow DetInput. Read as a grid, it would lose them."""
    keys = [heading_key(cell) for cell in table.rows[locate_header(table)[0]] if cell]
    return "prodcons" in keys and "detinput" in keys[:-1]


def titled_kind(table: Table) -> str | None:
    """By the name of the sheet or file, or by a title above the header.

    The title comes first only where the sheet holds several tables.
    """
    header = locate_header(table)[0] if table.top_rows() else 0
    above = " ".join(cell[:200] for row in table.rows[:header] for cell in row[:3])
    names = [table.sheet, table.path.stem if len(preview(table.path)) == 1 else ""]
    names.insert(0 if table.block else len(names), above)
    return next(filter(None, (words.titled_kind(spaced(name)) for name in names)), None)


def _by_columns(found: set[str], column_count: int, titled: str | None) -> str | None:
    has_biomass = found & _BIOMASS
    rates = found & {"pb", "total_mortality", "ee", "pq"}
    if titled in (words.INPUT, words.ESTIMATES):  # Elsewhere, B and Q/B alone are only data.
        rates |= found & {"qb"}
    if has_biomass and rates and ("diet" not in found or "ee" in found) and "year" not in found:
        has_results = found & {"trophic_level", "fishing_mortality"}
        is_results = titled != words.INPUT and (has_results or titled == words.ESTIMATES)
        return words.ESTIMATES if is_results else words.INPUT
    for kind, telling in (
        (words.STANZAS, {"start_age_months", "group_name"}),
        (words.GROUPS, {"type", "accessibility", "growth_k_per_year"}),
        (words.OTHER_PRODUCTION, {"immigration", "emigration"}),
        (words.MORTALITIES, {"pb_or_z"}),
        (words.GROWTH, {"growth_k_per_year"}),
        (words.FLEETS, {"fixed_cost_percent"}),
    ):
        if found >= telling:
            return kind
    others = column_count - len(found & _LABELS)
    if "trophic_level" in found and others <= len(found & {"trophic_level", "omnivory_index"}):
        return words.LEVELS
    if "omnivory_index" in found and "group_name" in found:
        return words.KEY_INDICES
    if titled == words.OTHER_PRODUCTION or (
        found & {"accumulation", "accumulation_rate"} and others < 3
    ):
        return words.OTHER_PRODUCTION
    return None


def _by_layout(table: Table, header: int, titled: str | None) -> str | None:
    headings = _headings_before_notes(table, header)
    keys = [heading_key(cell) for cell in headings]
    if not keys or "year" in keys or not _has_numbers(table, header):
        return None
    if "sourcefate" in keys or keys[-2:] == ["export", "sum"]:
        return (
            words.DISCARD_FATE
            if "fleetname" in keys or titled == words.DISCARD_FATE
            else words.DETRITUS_FATE
        )
    if "fleetgroup" in keys:
        return words.FISHING_MORTALITY
    if (
        len(keys) > 2
        and keys[-1] in _LAST_COLUMNS
        and titled not in (words.LANDINGS, words.DISCARDS)
    ):
        return words.CATCH_COLUMN if "landings" in keys else _LAST_COLUMNS[keys[-1]]
    has_flows = any(without_unit(cell) != cell for cell in headings[1:-1])
    if has_flows and keys[-1] == "landings" and "discards" not in keys:
        return words.COMPUTED_LANDINGS
    if _PRICE_UNIT.search(headings[-1]) and "shadowprice" not in keys:
        return words.PRICES
    if "preypredator" not in keys and titled in _BY_FLEET and "trophiclevel" not in keys:
        return words.CATCH_COLUMN if {"landings", "discards"} <= set(keys) else titled
    if has_diet_layout(table):
        if titled == words.UNUSED:
            return words.UNUSED
        return words.DIET if titled == words.DIET or _holds_diets(table) else None
    if "groupname" in keys and is_total(headings[-1]) and titled != words.UNUSED:
        return words.UNTITLED_CATCH
    return words.UNTITLED_SHARES if titled is None and _holds_shares(table, header) else None


def _headings_before_notes(table: Table, header: int) -> list[str]:
    """Without the last columns, if those hold only words."""
    rows = [row for row in table.top_rows() if row > header]
    columns = [column for column, cell in enumerate(table.rows[header]) if cell]
    while len(columns) > 2:
        content = ColumnContent.of(table, rows, columns[-1])
        if content.numbers or len(content.texts) < 2:
            break
        columns.pop()
    return [table.cell(header, column) for column in columns]


def _holds_shares(table: Table, header: int) -> bool:
    """Whether numbered groups have only values from 0 to 1, under headings that we do not know."""
    found = matching_columns(table.rows[header], words.HEADINGS)
    cells = [cell for row in table.top_rows() if row > header for cell in table.rows[row][2:]]
    return found == {"group_name": [1]} and all(
        is_blank(cell) or _SHARE.fullmatch(cell) for cell in cells
    )


def _has_numbers(table: Table, header: int) -> bool:
    """Whether the cells after the first column are largely numbers, or empty."""
    rows = [table.rows[row][1:_SAMPLE] for row in table.top_rows() if row > header]
    cells = [cell for row in rows for cell in row]
    return sum(is_blank(cell) or is_number(cell) for cell in cells) > len(cells) / 4


def _holds_diets(top: Table) -> bool:
    """Consumption, predation and vulnerability have the same layout, but do not sum to 1."""
    try:
        matrix = find_matrix(whole_table(top))
    except FormatError:
        return False
    rows, columns = (
        [label for label in labels if not is_total(label.name)]
        for labels in (matrix.rows, matrix.columns)
    )
    try:  # Some of the columns, or some of the rows, are enough to tell.
        down = matrix.values(rows, columns[:: len(columns) // _SAMPLE + 1])
        across = matrix.values(rows[:: len(rows) // _SAMPLE + 1], columns)
        return sum_like_diets(np.nansum(down, axis=0)) or sum_like_diets(np.nansum(across, axis=1))
    except FormatError:  # Let the reader name the bad cell, if this may be the diet.
        return any(is_import(label.name) for label in rows)
