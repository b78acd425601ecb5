"""The smallest change of inputs that balances a model, from start to end."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ewe_bridge.adjustment.adjustable import RATES, Adjustable, solved
from ewe_bridge.adjustment.bounds import Bounds
from ewe_bridge.adjustment.conditions import Conditions
from ewe_bridge.adjustment.measured_slopes import MeasuredSlopes
from ewe_bridge.adjustment.proof import impossibility
from ewe_bridge.adjustment.search import Point, Search
from ewe_bridge.ecopath.balance import Remainder, solve_balance
from formats.errors import ModelError
from formats.model import Model
from formats.model_matrices import FLOW_MATRICES
from formats.parts import Array

#: How far below a limit the search aims, so that rounding to single precision cannot cross it.
#: The wider ones serve where a small difference of large flows magnifies that rounding.
_MARGINS = (1e-5, 1e-4, 1e-3)
#: A change is negligible if it is below this share of the largest change.
_NEGLIGIBLE_SHARE = 1e-3
_MOST_GROUPS_NAMED = 3
_FLOWS = (
    *("unassimilated_share", "imported_diet_share", "other_mortality_share", "detritus_import"),
    *("accumulation", "accumulation_rate", "immigration", "emigration", "emigration_rate"),
)


class NoAdjustmentError(ModelError):
    """No change within the bounds was found. If `is_impossible`, it is proved that none exists."""

    def __init__(self, message: str, is_impossible: bool = False) -> None:
        super().__init__(message)
        self.is_impossible = is_impossible


def smallest_change(
    inputs: Adjustable, bounds: Bounds, max_ee: float, max_pq: float, when_all_entered: Remainder
) -> Array:
    """The new value of each input. The model must have no error in its inputs."""
    model, start = inputs.model, solved(inputs.model, when_all_entered)
    conditions = [Conditions.of(model, start, max_ee, max_pq, margin) for margin in (0, *_MARGINS)]
    measured = MeasuredSlopes(inputs)
    searches = [Search(inputs, bounds, limits, when_all_entered, measured) for limits in conditions]
    exact = searches[0]
    point = exact.point(np.ones(len(inputs)))
    if point and _is_acceptable(point):
        return inputs.entered
    reason = impossibility(inputs, bounds, exact.conditions, when_all_entered)
    if reason or not bounds.is_free.any():
        raise NoAdjustmentError(
            f"{model.label}: no change within the bounds can balance it: "
            f"{reason or 'every input is fixed'}. Correct the inputs that `ewe-bridge check` "
            "names, widen the bounds, or fix fewer inputs.",
            is_impossible=True,
        )
    factors = point.factors if point else _solvable_start(exact)
    for search in searches[1:]:
        point = search.point(factors)
        assert point is not None
        point = search.best_from(point)
        if point.miss > 0:
            break
        factors = _without_negligible_changes(search, point).factors
        values = _in_single_precision(inputs, bounds, factors)
        if _survives_saving(exact, values):
            return values
    assert point is not None
    raise NoAdjustmentError(
        f"{model.label}: the search found no change within the bounds that balances it, but one "
        f"may exist. At best, {' and '.join(_faults(point)) or 'rounding unbalances it again'}. "
        "Widen the bounds, or fix fewer inputs."
    )


def _is_acceptable(point: Point) -> bool:
    return point.miss == 0 and point.balanced.is_balanced


def _solvable_start(search: Search) -> Array:
    """Groups that eat each other have no estimated biomass if they eat more than they produce."""
    inputs, bounds = search.inputs, search.bounds
    most_efficient = np.select(
        [np.isin(inputs.kind, ("pb", "pq")), inputs.kind == "qb"],
        [bounds.highest, bounds.lowest],
        default=1.0,
    )
    for share in (1 / 16, 1 / 4, 1 / 2, 1):
        if search.point(most_efficient**share):
            return np.asarray(most_efficient**share)
    solve_balance(inputs.model, when_all_entered=search.when_all_entered)  # It says why not.
    raise NoAdjustmentError(f"{inputs.model.label}: its mass balance has no finite solution.")


def _without_negligible_changes(search: Search, point: Point) -> Point:
    """Put back the inputs that hardly moved, if the other changes can make up for them."""
    sizes = np.abs(np.log(point.factors))
    # A share cannot go back alone, since its diet must keep its sum.
    is_reset = (sizes == 0) | ((sizes < _NEGLIGIBLE_SHARE * sizes.max()) & ~search.inputs.is_diet)
    start = search.point(np.where(is_reset, 1.0, point.factors)) if sizes[is_reset].any() else None
    if start is None:
        return point
    lowest, highest = np.where(is_reset, 1.0, [search.bounds.lowest, search.bounds.highest])
    bounds = replace(search.bounds, lowest=lowest, highest=highest)
    tidier = replace(search, bounds=bounds).best_from(start)
    return (
        tidier if tidier.miss == 0 and tidier.cost < point.cost * (1 + _NEGLIGIBLE_SHARE) else point
    )


def _in_single_precision(inputs: Adjustable, bounds: Bounds, factors: Array) -> Array:
    """The changed values as EwE can hold them, and still within their bounds."""
    values = inputs.entered.copy()
    for at in np.flatnonzero(factors != 1):
        entered = inputs.entered[at]
        value = np.float32(entered * factors[at])
        if not bounds.lowest[at] <= float(str(value)) / entered <= bounds.highest[at]:
            value = np.nextafter(value, np.float32(entered))
        values[at] = entered if value == np.float32(entered) else float(str(value))
    return values


def _survives_saving(search: Search, values: Array) -> bool:
    """Whether the model meets the conditions as it is, and also with every number rounded."""
    model = search.inputs.model_with(values)
    for version in (model, _as_saved(model)):
        balanced = solved(version, search.when_all_entered)
        if balanced is None or not balanced.is_balanced:
            return False
        if search.conditions.excess(balanced).max() > _MARGINS[0]:
            return False
    return True


def _as_saved(model: Model) -> Model:
    def single(values: Array) -> Array:
        return values.astype(np.float32).astype(float)

    saved = model.with_values(**{name: single(model.values(name)) for name in (*RATES, *_FLOWS)})
    return replace(saved, **{name: single(getattr(model, name)) for name in FLOW_MATRICES})  # type: ignore[arg-type]


def _faults(point: Point) -> Iterator[str]:
    balanced = point.balanced
    excess = point.excess.reshape(-1, len(balanced.ee))
    for worst in np.argsort(-excess, axis=None)[:_MOST_GROUPS_NAMED]:
        row, group = divmod(int(worst), len(balanced.ee))
        if excess[row, group] > min(_MARGINS[-1], excess.max() / 2) > 0:
            name, values = ("P/Q", balanced.pq) if row == 1 else ("EE", balanced.ee)
            yield f"the {name} of {balanced.model.describe_group(group)} is {values[group]:.6g}"
