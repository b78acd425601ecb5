"""A model's inputs as arrays, prepared as EwE prepares them before it estimates anything."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ewe_bridge.ecopath.stanzas import stage_values
from formats.findings import Finding
from formats.model import Model
from formats.model_matrices import eaters
from formats.parts import Array

Mask = NDArray[np.bool_]
_DIET_TOLERANCE = np.float32(0.001)


@dataclass
class Inputs:
    """One value per group. Estimation fills the NaNs of the first five in place."""

    biomass: Array
    pb: Array
    qb: Array
    ee: Array
    pq: Array
    living: Mask
    in_stanza: Mask
    #: Prey by predator, and zero for detritus.
    diet: Array
    imported_diet_share: Array
    unassimilated_share: Array
    catch_by_fleet: Array
    discard_fate: Array
    accumulation: Array
    immigration: Array
    emigration: Array
    #: The two rates are zero where a flow was entered.
    accumulation_rate: Array
    emigration_rate: Array
    findings: list[Finding]

    def apply_pq(self) -> None:
        """Let P/Q give whichever of P/B and Q/B is missing; with both known, it follows them."""
        usable = self.pq > 0
        np.multiply(self.pq, self.qb, out=self.pb, where=usable & np.isnan(self.pb) & (self.qb > 0))
        np.divide(self.pb, self.pq, out=self.qb, where=usable & np.isnan(self.qb))
        np.divide(self.pb, self.qb, out=self.pq, where=(self.qb > 0) & ~np.isnan(self.pb))


def blank_as_zero(values: Array) -> Array:
    """On short arrays this is several times as fast as `np.nan_to_num`."""
    return np.where(np.isnan(values), 0.0, values)


def single_precision_sums(shares: Array) -> NDArray[np.float32]:
    """Column sums as EwE adds them. Real diets sit exactly on its thresholds, so this matters."""
    return np.asarray(np.cumsum(shares.astype(np.float32), axis=0, dtype=np.float32)[-1])


def is_life_stage(model: Model) -> Mask:
    """Which groups belong to a multi-stanza group."""
    mask = np.zeros(len(model.groups), dtype=bool)
    mask[[stage.group for stanza in model.stanzas for stage in stanza.stages]] = True
    return mask


def diets_to_rescale(model: Model) -> Mask:
    """Which diets, with their import, are further from 1 than EwE allows."""
    sums = single_precision_sums(np.vstack([model.values("imported_diet_share"), model.diet]))
    is_off: Mask = np.abs(sums - np.float32(1)) > _DIET_TOLERANCE
    return eaters(model) & is_off


def dead_catch(model: Model) -> Array:
    """Group by fleet: landings, and the discards that die."""
    return model.landings + model.discards * model.discard_mortality


def entered_values(model: Model, biomass: Array, qb: Array) -> tuple[Array, ...]:
    """B, P/B, Q/B, EE and P/Q, with NaN for all that counts as missing."""
    other_mortality = model.values("other_mortality_share")
    ee = np.where(other_mortality > 0, 1 - other_mortality, model.values("ee"))
    pb, qb, ee, pq = (
        np.where((values >= 0) & ~model.is_detritus, values, np.nan)
        for values in (model.values("pb"), qb, ee, model.values("pq"))
    )
    qb[np.isnan(qb) & ~eaters(model) & ~model.is_detritus] = 0.0
    # With an EE, a biomass of 0 is a blank to estimate, as in EwE. Without, it is a value.
    is_absent = (biomass == 0) & np.isnan(ee) & ~model.is_detritus
    return np.where((biomass > 0) | is_absent, biomass, np.nan), pb, qb, ee, pq


def prepare(model: Model) -> Inputs:
    """The inputs of a model in which `checked_inputs` finds no impossible number or stanza."""
    living = ~model.is_detritus
    biomass, qb, findings = stage_values(model)

    imported = model.values("imported_diet_share")
    totals = model.diet.sum(axis=0) + imported
    divisor = np.where(diets_to_rescale(model) & (totals > 0), totals, 1.0)

    def flow(name: str) -> Array:
        return blank_as_zero(model.values(name))

    biomass, pb, qb, ee, pq = entered_values(model, biomass, qb)
    inputs = Inputs(
        biomass=biomass,
        pb=pb,
        qb=qb,
        ee=ee,
        pq=pq,
        living=living,
        in_stanza=is_life_stage(model),
        diet=model.diet * living / divisor,
        imported_diet_share=imported * living / divisor,
        unassimilated_share=flow("unassimilated_share") * eaters(model),
        catch_by_fleet=dead_catch(model),
        discard_fate=_discard_fate(model),
        accumulation=flow("accumulation"),
        immigration=flow("immigration"),
        emigration=flow("emigration"),
        accumulation_rate=flow("accumulation_rate") * (flow("accumulation") == 0) * living,
        emigration_rate=np.maximum(flow("emigration_rate"), 0) * (flow("emigration") == 0),
        findings=findings,
    )
    inputs.apply_pq()
    return inputs


def _discard_fate(model: Model) -> Array:
    """With one detritus group and no fate entered for any discards, they all go to it."""
    discarding = model.discards.sum(axis=0) > 0
    fate = model.discard_fate
    if fate.shape[1] == 1 and discarding.any() and not fate[discarding].any():
        return np.ones_like(fate)
    return fate.copy()
