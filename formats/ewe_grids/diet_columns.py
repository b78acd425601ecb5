"""A diet that is typed in the table of groups, in columns that are named after groups."""

import numpy as np

from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.basics import Basics
from formats.tabular.matrix import Matrix, find_matrix
from formats.tabular.prey_side import sum_like_diets
from formats.tabular.sets import TableSet


def diet_in_table_of_groups(basics: Basics, tables: TableSet) -> Matrix | None:
    """None unless several columns are named after groups, and sum to 1 or 100 as diets do.

    In a table of results such columns are usually flows or mortalities, so only inputs count.
    """
    lead, roster = basics.lead.matrix, basics.roster
    known = {place for places in basics.lead.columns.values() for place in places}
    predators = [
        label for label in lead.columns if label.column not in known and roster.named(label.name)
    ]
    if len(predators) < 2 or not tables.of_kind(words.INPUT):
        return None
    # The diet may list the prey again, in another order.
    before = predators[0].column - 1
    cells = [lead.table.cell(label.row, before) for label in lead.rows]
    lists_prey = sum(bool(roster.named(cell)) for cell in cells) > 1
    rows = find_matrix(lead.table, lead.header, before).rows if lists_prey else lead.rows
    matrix = Matrix(lead.table, lead.header, "", list(rows), predators)
    values = matrix.values(roster.without_totals(rows))
    if not sum_like_diets(np.nansum(values, axis=0)):
        return None
    problem = f"the columns from '{predators[0]}' to '{predators[-1]}' are read as the diets."
    tables.warn(lead.table.title, problem, "If they are not diets, remove them.")
    return matrix
