"""The matrices of a Model: their axes, their default values and their sizes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from formats.errors import ModelError
from formats.parts import Array

if TYPE_CHECKING:
    from formats.model import Model

#: Each matrix: what its rows are, what its columns are, and the value of an untouched cell.
MATRICES = {
    "diet": ("group", "group", 0.0),
    "detritus_fate": ("group", "detritus", 0.0),
    "landings": ("group", "fleet", 0.0),
    "discards": ("group", "fleet", 0.0),
    "discard_mortality": ("group", "fleet", 1.0),
    "prices": ("group", "fleet", 1.0),
    "discard_fate": ("fleet", "detritus", 0.0),
}

#: The matrices that enter the mass balance.
FLOW_MATRICES = tuple(name for name in MATRICES if name != "prices")


def axis_names(model: Model, kind: str) -> list[str]:
    """The names along an axis, whose kind is "group", "fleet" or "detritus"."""
    if kind == "detritus":
        return [group.name for group in model.groups if group.is_detritus]
    return model.group_names if kind == "group" else model.fleet_names


def axis_lengths(model: Model) -> dict[str, int]:
    """By the kind of axis."""
    detritus_count = int(model.is_detritus.sum())
    return {"group": len(model.groups), "fleet": len(model.fleets), "detritus": detritus_count}


def eaters(model: Model) -> NDArray[np.bool_]:
    """Which groups have a diet: consumers and mixotrophs."""
    return ~model.is_detritus & (model.values("producer_share") < 1)


def diet_with_import(model: Model) -> Array:
    """Prey by predator, with a last row for imported food."""
    return np.vstack([model.diet, model.values("imported_diet_share")])


def default_matrix(model: Model, name: str) -> Array:
    """A matrix that nobody has filled in. All flow to detritus goes to the first such group."""
    rows, columns, fill = MATRICES[name]
    lengths = axis_lengths(model)
    matrix = np.full((lengths[rows], lengths[columns]), fill)
    if columns == "detritus":
        senders = ~model.is_detritus if rows == "group" else slice(None)
        matrix[senders, :1] = 1.0
    return matrix


def as_array(model: Model, name: str, given: Any) -> Array:
    """Users also set a matrix to lists or to a DataFrame. Its cells then count by position."""
    if hasattr(given, "columns") and hasattr(given, "index"):
        rows, columns, _ = MATRICES[name]
        for kind, labels in ((rows, given.index), (columns, given.columns)):
            _check_order(name, list(labels), axis_names(model, kind))
    return np.asarray(given, dtype=float)


def _check_order(matrix: str, labels: list[object], names: list[str]) -> None:
    """A table that was sorted or filtered would give its numbers to the wrong groups."""
    for position, label in enumerate(labels):
        if label in names and names[position : position + 1] != [label]:
            raise ModelError(
                f"The table for {matrix} has '{label}' in place {position + 1}, but the model "
                f"has it in another place. To set cells by name, use model.update({matrix}=table)."
            )


def insert_line(model: Model, kind: str, position: int) -> None:
    """Give every matrix an untouched row or column for a new group, fleet or detritus group."""
    for name, (*axes, fill) in MATRICES.items():
        for axis in (axis for axis in (0, 1) if axes[axis] == kind):
            setattr(model, name, np.insert(getattr(model, name), position, fill, axis=axis))


def delete_line(model: Model, kind: str, position: int) -> None:
    """Take the row or column of a group, fleet or detritus group out of every matrix."""
    for name, (*axes, _) in MATRICES.items():
        for axis in (axis for axis in (0, 1) if axes[axis] == kind):
            setattr(model, name, np.delete(getattr(model, name), position, axis=axis))
