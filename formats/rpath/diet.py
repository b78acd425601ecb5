"""Rpath's diet table: prey in rows, with the import last, and living groups in columns."""

from dataclasses import replace

import numpy as np

from formats.model import Model
from formats.model_matrices import eaters
from formats.tabular.diet import find_diet
from formats.tabular.long_diet import LongDiet
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label, Matrix, find_matrix
from formats.tabular.sets import TableSet
from formats.tabular.table import Table


def read_diet(
    model: Model, table: Table, groups: Roster, tables: TableSet, *, by_position: bool
) -> None:
    if by_position:
        matrix, groups = _with_plain_names(table, groups)
    else:
        matrix = _named_matrix(model, table, groups, tables)
    non_eaters = np.flatnonzero(~eaters(model)).tolist()
    diet = find_diet(matrix, tables.options.prey_in, groups, "rows", non_eaters).arranged(groups)
    model.diet = diet.shares
    for group, share in zip(model.groups, diet.imported, strict=True):
        group.imported_diet_share = float(share)


def _with_plain_names(table: Table, groups: Roster) -> tuple[Matrix, Roster]:
    """The table and the groups under names that cannot be mistaken for anything else."""
    header, *rows = table.filled_rows()
    names = [f"group {number}" for number in range(1, len(groups.labels) + 1)]
    prey = [Label(name, None, row, 0) for name, row in zip([*names, "Import"], rows, strict=True)]
    predator_count = len(table.rows[header]) - 1
    predators = [Label(names[index], None, header, index + 1) for index in range(predator_count)]
    headings = ["", *map(str, predators)]
    table = replace(table, rows=[*table.rows[:header], headings, *table.rows[header + 1 :]])
    return Matrix(table, header, "", prey, predators), Roster.of(names, "group", groups.source)


def _named_matrix(model: Model, table: Table, groups: Roster, tables: TableSet) -> Matrix:
    matrix = find_matrix(table)
    if isinstance(table, LongDiet):  # It has only the groups that eat or are eaten, in any order.
        return matrix
    groups.drop_rows_below(matrix)
    # Numbers beside the names are R's row names, which need not be the groups' numbers.
    matrix.rows = [replace(label, number=None) if label.name else label for label in matrix.rows]
    living = model.group_names[: int((~model.is_detritus).sum())]
    predators = [
        label for label in matrix.columns if groups.named(label.name) or not matrix.is_words(label)
    ]
    matrix.columns = _by_position_if_renamed(predators, living, groups, tables)
    has_a_column_for_each = len(matrix.columns) >= len(living)
    if has_a_column_for_each and max(len(matrix.rows), len(matrix.columns)) < len(model.groups):
        problem = f"it has {len(matrix.rows)} rows for {len(model.groups)} groups."
        tables.warn(table.title, problem, "Check that the file was not cut short.")
    return matrix


def _by_position_if_renamed(
    columns: list[Label], living: list[str], groups: Roster, tables: TableSet
) -> list[Label]:
    """Rpath takes predators by position, so real headings are abbreviated or mangled by R."""
    found = [groups.named(label.name) for label in columns]
    in_place = all(not places or index in places for index, places in enumerate(found))
    unsure = [index for index, places in enumerate(found) if len(places) != 1]
    if len(columns) != len(living) or not unsure or not in_place:
        return columns
    index = unsure[0]
    problem = f"its columns are matched by position, so '{columns[index]}' is '{living[index]}'."
    tables.note("the diet", problem)
    return [replace(label, name="", number=number) for number, label in enumerate(columns, 1)]
