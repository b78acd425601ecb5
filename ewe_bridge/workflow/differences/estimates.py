"""What the changes did to the estimates of the mass balance."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ewe_bridge.ecopath.balance import BalanceOptions, solve_balance
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecopath.group_table import needs_balance
from ewe_bridge.workflow.differences.matching import Matching
from ewe_bridge.workflow.differences.result import Change
from ewe_bridge.workflow.differences.values import Key, is_same, numbers_differ, plain, seven_digits
from formats.errors import ModelError
from formats.findings import warn
from formats.model import Model
from formats.model_matrices import FLOW_MATRICES
from formats.parts import Array, Group

_ESTIMATES = ("biomass", "pb", "qb", "ee", "trophic_level")
_STATED = ("biomass", "pb", "trophic_level", "omnivory_index")
_NUMBERS = [name for name, field in Group.__dataclass_fields__.items() if field.type is float]


def estimate_changes(
    old: Model, new: Model, groups: Matching, inputs: list[Change], options: BalanceOptions
) -> list[Change]:
    """The verdict if it changed, and then each estimate that moved, the largest change first.

    A value that is among the changed `inputs` is not repeated, unless one model estimates it.
    """
    before, after = _solved(old, options), _solved(new, options)
    changes = []
    if _verdict(before) != _verdict(after):
        changes.append(Change("estimate", "", "balance", _verdict(before), _verdict(after)))
    if before is None or after is None:
        return changes
    entered = {
        Key("estimate", change.item, change.field)
        for change in inputs
        if change.part == "group" and change.field != "ee" and None not in (change.old, change.new)
    }
    # An age structure can magnify the rounding of its inputs a thousand times. Two formats that
    # round the same input differently must not look like a change for that.
    rounded_before = _solved(_rounded(old), options, quietly=True) or before
    rounded_after = _solved(_rounded(new), options, quietly=True) or after
    real = {change[:3] for change in _moved(rounded_before, rounded_after, groups)} - entered
    moved = [change for change in _moved(before, after, groups) if change[:3] in real]
    return changes + sorted(moved, key=_relative_size, reverse=True)


def against_stated_estimates(
    old: Model, new: Model, groups: Matching, inputs: list[Change], options: BalanceOptions
) -> list[Change]:
    """All changes, where one model has no diet and states what the other one estimates."""
    side, model, labels = (
        ("old", old, groups.old_labels) if needs_balance(old) else ("new", new, groups.new_labels)
    )
    balanced = _solved(model, options)
    if balanced is None:
        return inputs
    positions = {label: position for position, label in enumerate(labels)}
    kept, moved = [], []
    for change in inputs:
        is_stated = change.part == "group" and change.field in _STATED and change.item in positions
        if not is_stated or getattr(change, side) is not None:
            kept.append(change)
            continue
        estimate = plain(getattr(balanced, change.field)[positions[change.item]])
        before, after = (estimate, change.new) if side == "old" else (change.old, estimate)
        if not is_same(plain(before), plain(after)):
            moved.append(Change("estimate", change.item, change.field, before, after))
    return kept + sorted(moved, key=_relative_size, reverse=True)


def _solved(model: Model, options: BalanceOptions, quietly: bool = False) -> Balanced | None:
    try:
        return solve_balance(model, **options)
    except ModelError:
        if not quietly:
            warn(
                f"{model.label}: its mass balance cannot be solved, so the estimates are not "
                "compared. `ewe-bridge check` gives the reason."
            )
        return None


def _verdict(balanced: Balanced | None) -> str:
    if balanced is None:
        return "cannot be solved"
    return "balanced" if balanced.is_balanced else "not balanced"


def _moved(before: Balanced, after: Balanced, groups: Matching) -> Iterator[Change]:
    old_positions, new_positions = list(groups.pairs), list(groups.pairs.values())
    is_living = ~after.model.is_detritus[new_positions]
    for name in _ESTIMATES:
        old, new = getattr(before, name)[old_positions], getattr(after, name)[new_positions]
        has_moved = numbers_differ(old, new) & ~np.isnan(old + new) & (is_living | (name == "ee"))
        for pair in np.flatnonzero(has_moved):
            label = groups.new_labels[new_positions[pair]]
            yield Change("estimate", label, name, plain(old[pair]), plain(new[pair]))


def _relative_size(change: Change) -> float:
    """A change from 0 counts as the largest."""
    relative = change.relative
    return np.inf if np.isnan(relative) else abs(relative)


def _rounded(model: Model) -> Model:
    rounded = model.with_values(**{name: _exported(model.values(name)) for name in _NUMBERS})
    for name in FLOW_MATRICES:
        setattr(rounded, name, _exported(getattr(model, name)))
    rounded.stanzas = [
        replace(stanza, accumulation_rate=float(seven_digits(stanza.accumulation_rate)))
        for stanza in model.stanzas
    ]
    return rounded


def _exported(values: Array) -> Array:
    distinct_values, places = np.unique(values.ravel(), return_inverse=True)
    rounded = np.array([float(seven_digits(value)) for value in distinct_values.tolist()])
    return rounded[places].reshape(values.shape)
