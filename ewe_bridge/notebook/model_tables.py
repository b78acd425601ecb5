"""A Model's inputs as labelled tables, and edits of them by name."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ewe_bridge.common.names import distinct, position_of
from ewe_bridge.common.parameters import check_choice
from formats.errors import ModelError
from formats.model import Model
from formats.model_matrices import MATRICES, axis_names, diet_with_import
from formats.parts import Array, Group

TABLES = ("groups", *MATRICES)
#: The last row of the diet.
IMPORT = "Import"

_FIRST = ("biomass", "pb", "qb", "ee", "pq", "unassimilated_share")
_NUMBERS = {field.name: field.default for field in dataclasses.fields(Group) if field.type is float}
# The imported share is in the diet alone, so that two edited tables cannot disagree about it.
_GROUP_COLUMNS = [name for name in dict.fromkeys([*_FIRST, *_NUMBERS]) if "imported" not in name]


@dataclass(frozen=True)
class _Axis:
    #: What the rows or columns are, such as "fleet".
    kind: str
    names: Sequence[str]

    @property
    def labels(self) -> "pd.Index[str]":
        return pd.Index(distinct(self.names), name=self.kind)

    def positions(self, keys: Sequence[Any], source: str) -> list[int]:
        labels = {label: position for position, label in enumerate(distinct(self.names))}
        found = [
            labels[key] if key in labels else position_of(key, self.names, self.kind, source)
            for key in keys
        ]
        if len(set(found)) < len(found):
            name = self.names[next(place for place in found if found.count(place) > 1)]
            raise ModelError(f"{source}: the {self.kind} '{name}' is given twice. Give it once.")
        return found


@dataclass(frozen=True, eq=False)
class _Table:
    rows: _Axis
    columns: _Axis
    values: Array
    #: For each column, what a blank cell stands for.
    blanks: Sequence[Any]


def find(model: Model, kind: str, name: str | int) -> int:
    """The position of a "group" or "fleet" that is given by name, label or number."""
    return _axis(model, kind).positions([name], model.label)[0]


def to_frame(model: Model, name: str) -> pd.DataFrame:
    """As `Model.to_frame`."""
    table = _table(model, name)
    return pd.DataFrame(table.values, table.rows.labels, table.columns.labels, copy=True)


def update(model: Model, edits: Mapping[str, Any]) -> None:
    """As `Model.update`. Every edit is checked before the first is made."""
    steps: list[Callable[[], None]] = []
    for name, edit in edits.items():
        table = _table(model, name)
        for row, column, value in _changes(table, edit, f"{model.label}, {name}"):
            steps.append(partial(_set_cell, model, name, row, column, value))
    for step in steps:
        step()


def _axis(model: Model, kind: str) -> _Axis:
    return _Axis(kind, axis_names(model, kind))


def _table(model: Model, name: str) -> _Table:
    check_choice("table", name, TABLES)
    model.check_shapes()
    if name == "groups":
        values = np.column_stack([model.values(column) for column in _GROUP_COLUMNS])
        blanks = [_NUMBERS[column] for column in _GROUP_COLUMNS]
        return _Table(_axis(model, "group"), _Axis("input", _GROUP_COLUMNS), values, blanks)
    row_kind, column_kind, blank = MATRICES[name]
    rows, columns, values = _axis(model, row_kind), _axis(model, column_kind), getattr(model, name)
    if name == "diet":
        rows, columns = _Axis("prey", [*rows.names, IMPORT]), _Axis("predator", columns.names)
        values = diet_with_import(model)
    return _Table(rows, columns, values, [blank] * len(columns.names))


def _set_cell(model: Model, name: str, row: int, column: int, value: float) -> None:
    if name == "groups":
        setattr(model.groups[row], _GROUP_COLUMNS[column], value)
    elif name == "diet" and row == len(model.groups):
        model.groups[column].imported_diet_share = value
    else:
        getattr(model, name)[row, column] = value


def _changes(table: _Table, edit: Any, source: str) -> Iterator[tuple[int, int, float]]:
    """The row, column and new value of each cell that an edit changes."""
    by_column = _items(edit.to_frame() if isinstance(edit, pd.Series) else edit, source)
    columns = table.columns.positions([key for key, _ in by_column], source)
    for column, (heading, cells) in zip(columns, by_column, strict=True):
        by_row = _items(cells, source)
        rows = table.rows.positions([key for key, _ in by_row], source)
        for row, (key, cell) in zip(rows, by_row, strict=True):
            old = table.values[row, column]
            new = _number(cell, f"{source}, row '{key}', column '{heading}'")
            if new != old and not (math.isnan(new) and math.isnan(old)):
                yield row, column, table.blanks[column] if math.isnan(new) else new


def _items(edit: Any, source: str) -> list[tuple[Any, Any]]:
    """The columns of an edit, or the cells of a column, each with its name or number."""
    if isinstance(edit, Mapping):
        return list(edit.items())
    if not isinstance(edit, pd.DataFrame | pd.Series):
        raise ModelError(
            f"{source}: a {type(edit).__name__} has no row or column names. Give a table like "
            "that of to_frame, or a dictionary such as {column: {row: value}}."
        )
    # pandas counts from 0 and EwE from 1, so its numbers could silently mean the wrong group.
    if unnamed := [key for key, _ in edit.items() if not isinstance(key, str)]:
        raise ModelError(
            f"{source}: {unnamed[0]!r} is not a name. Label the rows and columns with names, as "
            "to_frame does, for example with set_index('group')."
        )
    return list(edit.items())


def _number(cell: Any, place: str) -> float:
    if cell is None or cell is pd.NA:
        return math.nan
    try:
        return float(cell)
    except (TypeError, ValueError):
        raise ModelError(f"{place}: {cell!r} is not a number. Give a number, or None.") from None
