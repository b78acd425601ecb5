"""Tables that are laid out exactly as Rpath makes them, and so can be read by position.

No name then has to be interpreted: a group may be called Import, Total, NA, 1 or # Cod.
"""

import numpy as np

from formats.rpath.vocabulary import DETRITUS_TYPE, FLEET_TYPE, HEADINGS, MODEL, flow_headings
from formats.tabular.columns import Columns
from formats.tabular.numbers import is_number
from formats.tabular.table import Table


def columns_by_position(table: Table, kind: str) -> Columns | None:
    """None unless the first row begins with Rpath's headings, and all rows are as long as it."""
    headings, rows = HEADINGS[kind], table.filled_rows()
    if not rows or tuple(table.rows[rows[0]][: len(headings)]) != headings:
        return None
    if any(len(table.rows[row]) != len(table.rows[rows[0]]) for row in rows):
        return None
    return Columns(table, rows[0], {name: place for place, name in enumerate(headings)}, rows[1:])


def model_in_own_layout(table: Table, diet: Table) -> Columns | None:
    """The model table, if its headings and the diet's repeat its names in Rpath's order."""
    columns = columns_by_position(table, MODEL)
    if columns is None or not all(map(is_number, columns.texts("Type"))):
        return None
    types, names = columns.numbers("Type"), np.array(columns.texts("Group"), dtype=object)
    living, pools, fleets = (
        names[chosen].tolist()
        for chosen in (types <= 1, types == DETRITUS_TYPE, types == FLEET_TYPE)
    )
    diet_rows = [diet.rows[row] for row in diet.filled_rows()]
    is_own = (
        names.tolist() == [*living, *pools, *fleets]
        and table.rows[columns.header][len(columns.positions) :] == flow_headings(pools, fleets)
        and [row[0] for row in diet_rows] == ["Group", *living, *pools, "Import"]
        and diet_rows[0][1:] == living
        and all(len(row) == len(living) + 1 for row in diet_rows)
    )
    return columns if is_own else None
