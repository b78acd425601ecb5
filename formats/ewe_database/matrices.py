"""The tables that hold a Model's matrices, a row for each pair of IDs."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from formats.ewe_database.source import Source
from formats.model import Model
from formats.parts import Array

Axis = Literal["group", "detritus", "fleet"]
Ids = dict[Axis, list[int]]


@dataclass(frozen=True)
class MatrixTable:
    """Where one of a Model's matrices is stored. Each axis is a kind and its ID column."""

    attribute: str
    table: str
    column: str
    rows: tuple[Axis, str]
    columns: tuple[Axis, str]
    #: The value of a pair that has no row.
    untouched: float = 0.0


_GROUP: tuple[Axis, str] = ("group", "GroupID")
_FLEET: tuple[Axis, str] = ("fleet", "FleetID")
_PREDATOR: tuple[Axis, str] = ("group", "PredID")

MATRICES = (
    MatrixTable("diet", "EcopathDietComp", "Diet", ("group", "PreyID"), _PREDATOR),
    MatrixTable(
        "detritus_fate", "EcopathDietComp", "DetritusFate", _PREDATOR, ("detritus", "PreyID")
    ),
    MatrixTable("landings", "EcopathCatch", "Landing", _GROUP, _FLEET),
    MatrixTable("discards", "EcopathCatch", "Discards", _GROUP, _FLEET),
    MatrixTable("discard_mortality", "EcopathCatch", "DiscardMortality", _GROUP, _FLEET, 1.0),
    MatrixTable("prices", "EcopathCatch", "Price", _GROUP, _FLEET, 1.0),
    MatrixTable(
        "discard_fate", "EcopathDiscardFate", "DiscardFate", _FLEET, ("detritus", "GroupID")
    ),
)
_FLOWS = ("diet", "landings", "discards")


def axis_ids(model: Model) -> Ids:
    """The database IDs along each kind of axis, for a model whose parts all have one."""
    groups = [(group.database_id or 0, group.is_detritus) for group in model.groups]
    return {
        "group": [group_id for group_id, _ in groups],
        "detritus": [group_id for group_id, is_detritus in groups if is_detritus],
        "fleet": [fleet.database_id or 0 for fleet in model.fleets],
    }


def read_matrices(source: Source, model: Model) -> None:
    """Fill the matrices of a model whose groups and fleets have been read."""
    ids = axis_ids(model)
    for matrix in MATRICES:
        setattr(model, matrix.attribute, read_matrix(source, matrix, ids))
    model.diet[:, model.is_detritus] = 0.0


def read_matrix(source: Source, matrix: MatrixTable, ids: Ids) -> Array:
    shape = (len(ids[matrix.rows[0]]), len(ids[matrix.columns[0]]))
    result = np.full(shape, matrix.untouched)
    if not source.database.rows(matrix.table):
        return result
    rows, columns = (
        source.positions(matrix.table, column, ids[kind])
        for kind, column in (matrix.rows, matrix.columns)
    )
    values = _values(source, matrix)
    known = (rows >= 0) & (columns >= 0)
    result[rows[known], columns[known]] = values[known]  # Of repeated rows the last counts.
    if matrix.attribute in (*_FLOWS, "discard_fate"):
        _notice_dangling(source, matrix, ~known, values)
    if np.any(result[rows[known], columns[known]] != values[known]):
        source.notice(
            "warning",
            f"table {matrix.table}",
            f"Some rows have the same IDs but a different {matrix.column}. The last row is used.",
            "Check these values in EwE, and save the model again.",
        )
    return result


def _values(source: Source, matrix: MatrixTable) -> Array:
    values = source.column(matrix.table, matrix.column)
    fallback = matrix.untouched
    if matrix.attribute == "discard_mortality":
        # EwE takes NULL as 0, but gives 1 to a file from before the column existed.
        fallback = float("discardmortality" not in source.database.rows(matrix.table)[0])
    return np.where(np.isnan(values), fallback, values)


def _notice_dangling(
    source: Source, matrix: MatrixTable, dangling: NDArray[np.bool_], values: Array
) -> None:
    lost = np.flatnonzero(dangling & (values != 0))
    if lost.size:
        row = source.database.rows(matrix.table)[lost[0]]
        pair = " and ".join(
            f"{column} {row.get(column.lower())}" for _, column in (matrix.rows, matrix.columns)
        )
        source.notice(
            "warning" if matrix.attribute in _FLOWS else "note",
            f"table {matrix.table}",
            f"{lost.size} row(s) with a {matrix.column} name a {matrix.rows[0]} or "
            f"{matrix.columns[0]} that does not exist, and were left out (the first has {pair}).",
            "Check the model in EwE, and save it again.",
        )
    elif dangling.any() and matrix.attribute != "discards":
        source.notice(
            "note",
            f"table {matrix.table}",
            f"{dangling.sum()} row(s) with no {matrix.column} name an ID that does not exist.",
            "They change no result. Saving the model in EwE removes them.",
        )
