"""Fates, landings and discards on sheets of their own, as in the workbooks of ECOTRAN."""

from dataclasses import replace

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding
from formats.parts import Array
from formats.rpath.finding import flow_sheet_kind
from formats.rpath.flows import Flows
from formats.rpath.vocabulary import DISCARDS, FATES, LANDINGS
from formats.tabular.columns import header_row, matching_columns
from formats.tabular.labels import is_total, loose_key, without_unit
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label, Matrix, find_matrix
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.sets import TableSet
from formats.tabular.table import Table

_NAME_COLUMN = {"Group": ("Group name", "Name")}


def flow_sheets(tables: TableSet) -> dict[str, Table]:
    """The sheets of the model's workbook that are titled as one of the three kinds."""
    sheets: dict[str, Table] = {}
    for table in tables.unread():
        kind = flow_sheet_kind(table)
        if kind in sheets:
            raise FormatError(
                f"{tables.path}: '{sheets[kind].title}' and '{table.title}' are each a table of "
                f"{kind}. Keep only the right one in the workbook."
            )
        if kind:
            sheets[kind] = table
    return sheets


def flows_from_sheets(
    sheets: dict[str, Table], rows: Roster, pools: list[str], fleets: list[str], tables: TableSet
) -> Flows:
    """`rows` are the groups and fleets of the model table."""
    flows = []
    for kind, names in ((FATES, pools), (LANDINGS, fleets), (DISCARDS, fleets)):
        values = np.zeros((len(rows.labels), len(names)))
        if kind in sheets:
            tables.use(sheets[kind])
            owner = "detritus group" if kind == FATES else "fleet"
            _fill(values, _matrix(sheets[kind]), rows, Roster.of(names, owner, rows.source))
        elif names:
            outcome = "there are none"
            if kind == FATES:
                values[[label.name not in pools for label in rows.labels], 0] = 1.0
                outcome = f"all detritus goes to '{pools[0]}'"
            problem = f"no sheet or columns give the {kind}, so {outcome}."
            tables.warn("the model", problem, f"Add a sheet called {kind.capitalize()}.")
        flows.append(values)
    return flows


def _matrix(table: Table) -> Matrix:
    header = header_row(table, _NAME_COLUMN, _NAME_COLUMN)
    if header is None:
        return find_matrix(table)
    name_column = matching_columns(table.rows[header], _NAME_COLUMN)["Group"][0]
    return find_matrix(table, header, name_column, name_column - 1 if name_column else None)


def _fill(values: Array, matrix: Matrix, rows: Roster, columns: Roster) -> None:
    def is_aside(column: Label) -> bool:
        is_remainder = is_total(column.name) or loose_key(column.name) == "export"
        is_unused = all(is_blank(matrix.table.cell(row.row, column.column)) for row in matrix.rows)
        return not columns.named(column.name) and (
            is_remainder or is_unused or matrix.is_words(column)
        )

    def is_note(row: Label) -> bool:
        return not row.name and not any(map(is_number, matrix.table.rows[row.row]))

    rows.drop_rows_below(matrix)
    matrix.rows = [row for row in matrix.rows if not is_note(row)]
    row_labels = [row for row in rows.without_totals(matrix.rows) if not matrix.is_empty(row)]
    headings = [
        column if columns.named(column.name) else replace(column, name=without_unit(column.name))
        for column in matrix.columns
    ]
    column_labels = [column for column in headings if not is_aside(column)]
    column_positions = columns.positions(column_labels, matrix)
    places = np.ix_(rows.positions(row_labels, matrix), column_positions)
    values[places] = np.nan_to_num(matrix.values(row_labels, column_labels))
    for position, label in enumerate(columns.labels):
        if position not in column_positions:
            problem = f"it has no column for {columns.kind} '{label}', which gets 0."
            matrix.table.findings.append(
                Finding("warning", matrix.table.title, problem, "Add the column.")
            )
