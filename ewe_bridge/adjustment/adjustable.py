"""The inputs of a model that may be changed, as one list of numbers."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ewe_bridge.ecopath.balance import Remainder, solve_if_possible
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecopath.inputs import Mask, diets_to_rescale, entered_values
from ewe_bridge.ecopath.stanzas import stage_values, stanza_lack
from formats.model import Model
from formats.model_matrices import diet_with_import
from formats.parts import Array

#: The inputs of which a group has one each.
RATES = ("biomass", "pb", "qb", "ee", "pq")
# A few steps of single precision, for a number near 1.
_NUDGES = (1e-7, -1e-7, 3e-7, -3e-7, 1e-6, -1e-6)


class Adjustable:
    """Every entered B, P/B, Q/B, EE, P/Q, diet share, landing and discard that is above 0.

    Attributes
    ----------
    kind
        For each input: one of `RATES`, "diet", "landings" or "discards".
    group
        The group that it is of. For a diet share, that is the predator.
    other
        The prey or the fleet. Imported food is the prey after the last group.
    entered
        Its value in the model.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        living = ~model.is_detritus
        tables = {name: values[:, None] for name, values in entered_rates(model).items()}
        tables |= {"diet": diet_with_import(model).T}
        tables |= {"landings": model.landings, "discards": model.discards}
        cells = {kind: np.nonzero((table > 0) & living[:, None]) for kind, table in tables.items()}
        self.kind: NDArray[np.str_] = np.repeat(list(cells), [len(at[0]) for at in cells.values()])
        self.group: NDArray[np.intp] = np.concatenate([at[0] for at in cells.values()])
        self.other: NDArray[np.intp] = np.concatenate([at[1] for at in cells.values()])
        self.entered: Array = np.concatenate([tables[kind][at] for kind, at in cells.items()])
        self.is_diet: Mask = self.kind == "diet"

    def __len__(self) -> int:
        return len(self.entered)

    def model_with(self, values: Array) -> Model:
        """The model with other values of the inputs. It shares with the first what is the same."""
        model, is_changed = self.model, values != self.entered
        for at in np.flatnonzero(is_changed & np.isin(self.kind, RATES)):
            model = with_rate(model, str(self.kind[at]), int(self.group[at]), float(values[at]))
        shares = diet_with_import(model)
        shares[self.other[self.is_diet], self.group[self.is_diet]] = values[self.is_diet]
        model = with_diet(model, shares)
        for kind in ("landings", "discards"):
            matrix, chosen = getattr(model, kind).copy(), self.kind == kind
            matrix[self.group[chosen], self.other[chosen]] = values[chosen]
            setattr(model, kind, matrix)
        return model


def entered_rates(model: Model) -> dict[str, Array]:
    """Each of `RATES` by group. NaN where it is estimated, follows another input, or is unused."""
    rates = dict(zip(RATES, entered_values(model, *stage_values(model)[:2]), strict=True))
    is_pq_used = np.isnan(rates["qb"]) | (np.isnan(rates["pb"]) & (rates["qb"] > 0))
    rates["pq"] = np.where(is_pq_used, rates["pq"], np.nan)
    for name in ("biomass", "qb"):
        is_leader = leaders(model, name) == np.arange(len(model.groups))
        rates[name] = np.where(is_leader & ~np.isnan(rates[name]), model.values(name), np.nan)
    return rates


def leaders(model: Model, name: str) -> NDArray[np.intp]:
    """For each group, whose "biomass" or "qb" it follows: its own, or a leading stage's."""
    leader = np.arange(len(model.groups))
    for stanza in model.stanzas:
        if not stanza_lack(model, stanza):
            stages = [stage.group for stage in stanza.stages]
            leading = stanza.leading_biomass_stage if name == "biomass" else stanza.leading_qb_stage
            leader[stages] = stages[leading]
    return leader


def with_rate(model: Model, name: str, group: int, value: float) -> Model:
    """The model with one attribute of one group changed."""
    changes = {name: value}
    if name == "ee" and model.groups[group].other_mortality_share > 0:
        changes["other_mortality_share"] = max(1 - value, 0.0)  # It overrides the EE.
    groups = list(model.groups)
    groups[group] = replace(groups[group], **changes)  # type: ignore[arg-type]
    return replace(model, groups=groups)


def with_diet(model: Model, shares: Array) -> Model:
    """The model with other shares, laid out as by `diet_with_import`, that have the same sums.

    Many real diets sum to exactly 0.999, beyond which EwE rescales them. Rounding must not tip
    such a diet to the other side, since that would move every flow by 0.001.
    """

    def built(shares: Array) -> Model:
        return replace(model.with_values(imported_diet_share=shares[-1]), diet=shares[:-1])

    was_rescaled, changed = diets_to_rescale(model), built(shares)
    largest_changed = np.argmax(shares * (shares != diet_with_import(model)), axis=0)
    nudged = shares.copy()
    for nudge in _NUDGES:
        tipped = np.flatnonzero(diets_to_rescale(changed) != was_rescaled)
        if not tipped.size:
            break
        cells = largest_changed[tipped], tipped
        nudged[cells] = np.maximum(shares[cells] + nudge, 0)
        changed = built(nudged)
    return changed


def solved(model: Model, when_all_entered: Remainder) -> Balanced | None:
    """As `solve_if_possible`, but a balance that is not finite counts as none."""
    with np.errstate(all="ignore"):
        balanced = solve_if_possible(model, when_all_entered)
    is_finite = balanced and np.isfinite(balanced.ee.sum() + balanced.production.sum())
    return balanced if is_finite else None
