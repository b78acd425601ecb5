"""A model in Rpath's terms, so that `rpath()` gets the balance that EwE gets."""

import math
from dataclasses import replace

import numpy as np

from formats.model import Model
from formats.parts import Fleet, Group, Metadata


def in_rpath_terms(model: Model, balanced: Model) -> Model:
    """A copy with no rates, migration or surviving discards, and only B or EE to estimate."""
    simple = model.copy()
    simple.diet, simple.discard_fate = balanced.diet, balanced.discard_fate
    stages = {stage.group for stanza in model.stanzas for stage in stanza.stages}
    simple.groups = [
        _simple_group(entered, solved, is_stage=position in stages)
        for position, (entered, solved) in enumerate(
            zip(model.groups, balanced.groups, strict=True)
        )
    ]
    simple.discards = model.discards * model.discard_mortality
    # EwE lets surviving discards reach detritus too.
    survivors = (model.discards - simple.discards).sum(axis=0) @ simple.discard_fate
    for pool, position in enumerate(np.flatnonzero(model.is_detritus)):
        simple.groups[position].detritus_import += survivors[pool]
        fates = simple.detritus_fate[position]
        if simple.groups[position].detritus_import and not np.delete(fates, pool).any():
            fates[pool] = 1.0  # Rpath sends the import along this row.
    if not simple.fleets:  # rpath() fails without one.
        simple.add_fleet(Fleet("No fishing"))
    for fleet in simple.fleets:
        fleet.name = fleet.name.strip()  # A space at its end would come before '.disc'.
    return simple


def _simple_group(entered: Group, solved: Group, *, is_stage: bool) -> Group:
    if entered.is_detritus:
        return replace(entered, detritus_import=float(np.nan_to_num(entered.detritus_import)))
    accumulation, emigration, immigration = np.nan_to_num(
        [
            solved.accumulation or solved.accumulation_rate * solved.biomass,
            solved.emigration or solved.emigration_rate * solved.biomass,
            solved.immigration,
        ]
    )
    ee = 1 - entered.other_mortality_share if _has_other_mortality(entered) else entered.ee
    if solved is not entered and not math.isclose(ee, solved.ee):
        ee = solved.ee  # Rpath would keep an entered EE that the other values contradict.
    has_ee = entered.ee >= 0 or _has_other_mortality(entered)
    rpath_finds_biomass = not entered.biomass > 0 and has_ee and ee > 0 and not is_stage
    pq_fills = entered.pq > 0 and (entered.pb >= 0) != (entered.qb >= 0) and not is_stage
    is_producer = entered.producer_share == 1
    return replace(
        entered,
        biomass=math.nan if rpath_finds_biomass else solved.biomass,
        pb=entered.pb if pq_fills else solved.pb,
        qb=entered.qb if pq_fills or is_producer else solved.qb,
        ee=ee if has_ee else math.nan,
        # Rpath would report an entered P/Q that P/B and Q/B contradict.
        pq=entered.pq if pq_fills else math.nan,
        # A stage's accumulation is in its stanza's BAB. Here Rpath would add it to the EE.
        accumulation=emigration - immigration + (0.0 if is_stage else accumulation),
        unassimilated_share=0.0
        if is_producer
        else float(np.nan_to_num(entered.unassimilated_share)),
        imported_diet_share=solved.imported_diet_share,
    )


def _has_other_mortality(group: Group) -> bool:
    return group.other_mortality_share > 0


def changes_for_rpath(model: Model, balanced: Model | None) -> list[str]:
    """A phrase for each thing that is changed, or that Rpath will compute differently."""

    def has(*attributes: str) -> bool:
        return any(
            np.nan_to_num(model.values(name)[~model.is_detritus]).any() for name in attributes
        )

    shares = model.values("producer_share")[~model.is_detritus]
    passed_on = model.detritus_fate[model.is_detritus]
    stages = [model.groups[stage.group] for stanza in model.stanzas for stage in stanza.stages]
    changes = {
        "the accumulation and emigration rates of groups with no biomass, since the model has no "
        "balance": balanced is None and has("accumulation_rate", "emigration_rate"),
        "net migration is added to BioAcc": has("immigration", "emigration", "emigration_rate"),
        "accumulation rates become flows": has("accumulation_rate"),
        "the accumulation of life stages is given only by BAB": any(
            stage.accumulation for stage in stages
        ),
        "habitat areas": (model.values("habitat_area_share") != 1).any(),
        "surviving discards become DetInput": (
            model.discards * (1 - model.discard_mortality)
        ).any(),
        "diets are rescaled to sum to 1": balanced and not np.allclose(balanced.diet, model.diet),
        "values that Rpath cannot estimate are filled in": balanced and _is_filled_in(model),
        "Rpath will let mixotrophs eat less than EwE does": ((shares > 0) & (shares < 1)).any(),
        "Rpath's trophic levels will differ a little for cannibals with imported food": (
            np.diag(model.diet) * model.values("imported_diet_share")
        ).any(),
        "rpath.stanzas() cannot tell groups of the same name apart": any(
            model.group_names.count(stage.name) > 1 for stage in stages
        ),
        "Rpath passes nothing from one detritus group to another, so their EE will differ": (
            passed_on - np.diag(np.diag(passed_on))
        ).any(),
        "a fleet with no catch is added, as Rpath needs one": not model.fleets,
        "there is no detritus group, which rpath() needs": not model.is_detritus.any(),
        "accessibilities": any(
            group.accessibility >= 0 and not group.accessibility_is_default
            for group in model.groups
        ),
        "the costs of fleets": any(
            fleet.fixed_cost_percent or fleet.effort_cost_percent or fleet.sailing_cost_percent
            for fleet in model.fleets
        ),
        "properties such as the description, author and units": _has_properties(model.metadata),
        "prices": ((model.prices != 1) & (model.landings > 0)).any(),
    }
    return [phrase for phrase, applies in changes.items() if applies]


def _has_properties(metadata: Metadata) -> bool:
    """Compared as text, since NaN does not equal itself. Rpath's files keep only the name."""
    return repr(metadata) != repr(Metadata(name=metadata.name))


def _is_filled_in(model: Model) -> bool:
    stages = {stage.group for stanza in model.stanzas for stage in stanza.stages}
    for position, group in enumerate(model.groups):
        known = (group.pb >= 0) + (group.qb >= 0 or group.producer_share == 1) + (group.pq > 0)
        if not group.is_detritus and (known < 2 or (position in stages and not group.biomass > 0)):
            return True
    return False
