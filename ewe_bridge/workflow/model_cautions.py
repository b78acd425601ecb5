"""Cautions that come from the model, which `ecotroph` does not see."""

import numpy as np

from ecotroph.cautions import Caution
from ecotroph.table import describe_groups
from ewe_bridge.ecopath.balanced import ROUNDING, Balanced, has_negative_respiration, overdrawn
from formats.model import Model


def imbalances(model: Model, balanced: Balanced | None) -> dict[str, list[int]]:
    """The groups that break the mass balance, by their fault in words."""
    faults = {"EE is above 1": model.values("ee") > 1 + ROUNDING}
    if balanced:
        faults = {
            "EE is above 1": overdrawn(balanced),
            "Respiration is negative": has_negative_respiration(balanced),
        }
    return {fault: np.flatnonzero(mask).tolist() for fault, mask in faults.items() if mask.any()}


def model_cautions(model: Model, balanced: Balanced | None, row_count: int) -> list[Caution]:
    """They hold for every row of a table of results."""
    names = tuple(model.group_names)
    causes = [
        f"{fault} for {describe_groups(names, np.array(groups))}."
        for fault, groups in imbalances(model, balanced).items()
    ]
    if not causes:
        return []
    text = " ".join(["The model is not balanced, but EcoTroph assumes that it is.", *causes])
    return [
        Caution("unbalanced", "The model is not balanced", text, np.ones(row_count, dtype=bool))
    ]
