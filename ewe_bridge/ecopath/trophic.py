"""Trophic level and omnivory, with EwE's handling of import, mixotrophs and cannibalism."""

import numpy as np

from ewe_bridge.ecopath.inputs import single_precision_sums
from formats.findings import Finding, UnsolvableError
from formats.model import Model
from formats.parts import Array

_WHOLE_DIET_TOLERANCE = 0.0001
_ABSURD_TROPHIC_LEVEL = 100


def trophic_levels(model: Model, diet: Array) -> Array:
    """One more than the mean level of a group's food; import takes that of the rest."""
    producer_share = np.where(model.is_detritus, 1.0, model.values("producer_share"))
    sums = single_precision_sums(diet).astype(float)
    partial = (producer_share == 0) & (sums > 0) & (np.abs(sums - 1) > _WHOLE_DIET_TOLERANCE)
    weights = diet * (1 - producer_share) / np.where(partial, diet.sum(axis=0), 1.0)
    np.fill_diagonal(weights, np.diag(diet) * (producer_share < 1))
    try:
        levels = np.linalg.solve(np.eye(len(diet)) - weights.T, np.ones(len(diet)))
    except np.linalg.LinAlgError:
        levels = np.full(len(diet), np.nan)
    # Exact for groups that eat nothing in the model, whatever the pivoting did.
    levels[~weights.any(axis=0)] = 1.0
    sensible = (levels >= 1 - 1e-9) & (levels < _ABSURD_TROPHIC_LEVEL)
    if not sensible.all():
        raise UnsolvableError(model.label, [_closed_loop(model, weights, ~sensible)])
    return levels


def omnivory_indices(diet: Array, levels: Array) -> Array:
    """The variance of the prey's levels. EwE takes the shares as they are, without import."""
    return np.asarray((diet * (levels[:, None] - levels @ diet) ** 2).sum(axis=0))


def _closed_loop(model: Model, weights: Array, suspects: np.ndarray) -> Finding:
    fed = ~weights.any(axis=0)
    while (more := ~fed & weights[fed].any(axis=0)).any():
        fed |= more
    groups = np.flatnonzero(suspects if fed.all() else ~fed)
    return Finding(
        "error",
        ", ".join(map(model.describe_group, groups)),
        "no trophic level can be computed, because no food chain leads from the diet down to a "
        "producer or to detritus, or only a very small share does.",
        "Add a prey that has such a food chain, or lower the cannibalism.",
    )
