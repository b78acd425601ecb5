"""The mass balance from start to end."""

from typing import Literal, TypedDict, get_args

import numpy as np

from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecopath.detritus import detritus_flows
from ewe_bridge.ecopath.estimation import efficiencies, estimate
from ewe_bridge.ecopath.ewe_differences import difference_from_ewe, differences_from_ewe
from ewe_bridge.ecopath.imbalance import result_findings
from ewe_bridge.ecopath.inputs import Inputs, Mask, prepare
from ewe_bridge.ecopath.misspelt_attributes import misspelt_attributes
from ewe_bridge.ecopath.problems import checked_inputs
from ewe_bridge.ecopath.trophic import omnivory_indices, trophic_levels
from ewe_bridge.ecopath.unused_values import unused_values
from formats.errors import ModelError
from formats.findings import Finding, Kind, UnsolvableError, warn_of
from formats.model import Model

Remainder = Literal["ee", "accumulation", "migration"]
_NOTICEABLE_EE_CHANGE = 1e-4


class BalanceOptions(TypedDict, total=False):
    """The keywords of `balance`, for functions that pass them on."""

    rescale_diets: bool
    when_all_entered: Remainder


def balance(
    model: Model, *, rescale_diets: bool = True, when_all_entered: Remainder = "ee"
) -> Balanced:
    """Balance a copy of a model, and warn of its findings. `ewe_bridge.balance` has the details."""
    model = model.copy()  # Later edits must not reach the result.
    balanced = solve_balance(model, rescale_diets=rescale_diets, when_all_entered=when_all_entered)
    warn_of(model.label, balanced.findings)
    return balanced


def solve_balance(
    model: Model, *, rescale_diets: bool = True, when_all_entered: Remainder = "ee"
) -> Balanced:
    """As `balance`, but the findings are only returned."""
    if when_all_entered not in get_args(Remainder):
        choices = ", ".join(get_args(Remainder))
        raise ModelError(f"when_all_entered is '{when_all_entered}'. Choose from: {choices}.")
    inputs, findings = checked_inputs(model, rescale_diets=rescale_diets)
    errors = [finding for finding in findings if finding.severity == "error"]
    if inputs is None or errors:
        raise UnsolvableError(model.label, errors)
    balanced = solve_inputs(model, inputs, when_all_entered)
    balanced.findings.extend([*findings, *inputs.findings, *result_findings(balanced)])
    balanced.findings.extend([*differences_from_ewe(balanced), *unused_values(balanced)])
    balanced.findings.extend(misspelt_attributes(model))
    return balanced


def solve_if_possible(model: Model, when_all_entered: Remainder) -> Balanced | None:
    """For a model whose inputs are sound: its balance without findings, or None if it has none."""
    try:
        return solve_inputs(model, prepare(model), when_all_entered)
    except ModelError:
        return None


def solve_inputs(model: Model, inputs: Inputs, when_all_entered: Remainder) -> Balanced:
    """Balance inputs that are already checked. The result has no findings."""
    all_entered = inputs.living & ~np.isnan(inputs.biomass + inputs.pb + inputs.qb + inputs.ee)
    estimate(model, inputs)
    _close_equations(model, inputs, all_entered, when_all_entered)
    return _derive(model, inputs)


def _close_equations(model: Model, inputs: Inputs, all_entered: Mask, remainder: Remainder) -> None:
    """Turn rates into flows, and make every living group's equation hold exactly."""
    biomass = np.nan_to_num(inputs.biomass)
    inputs.accumulation += inputs.accumulation_rate * biomass
    inputs.emigration += inputs.emigration_rate * biomass
    inputs.accumulation_rate[:] = inputs.emigration_rate[:] = 0.0

    entered_ee, ee = inputs.ee, efficiencies(inputs)
    ee = np.where(np.isnan(ee), entered_ee, ee)
    keeps_ee = all_entered & (remainder != "ee")
    unexplained = np.where(keeps_ee, (entered_ee - ee) * biomass * inputs.pb, 0.0)
    # Unlike EE, the remainder does count a life stage's accumulation.
    unexplained -= np.where(keeps_ee & inputs.in_stanza, inputs.accumulation, 0.0)
    if remainder == "accumulation":
        inputs.accumulation += unexplained
    elif remainder == "migration":
        net_emigration = inputs.emigration - inputs.immigration + unexplained
        replaced_flow = np.where(net_emigration > 0, inputs.immigration, inputs.emigration)
        for group in np.flatnonzero(keeps_ee & (replaced_flow != 0)):
            inputs.findings.append(_migration_differs_from_ewe(model, int(group)))
        inputs.emigration[keeps_ee] = np.maximum(net_emigration, 0)[keeps_ee]
        inputs.immigration[keeps_ee] = np.maximum(-net_emigration, 0)[keeps_ee]
    inputs.ee = np.where(keeps_ee, entered_ee, ee)
    inputs.ee[inputs.biomass == 0] = 0.0  # As in Rpath.

    for group in np.flatnonzero(np.abs(ee - entered_ee) > _NOTICEABLE_EE_CHANGE):
        if keeps_ee[group]:
            detail = f"{unexplained[group]:.4g}"
            outcome = f"{detail} is counted as {remainder}"
            for_many = f"the difference is counted as {remainder}"
        else:
            outcome = f"its EE of {entered_ee[group]:.4g} is replaced by {ee[group]:.4g}"
            detail, for_many = f"{entered_ee[group]:.4g} by {ee[group]:.4g}", "its EE is replaced"
        if all_entered[group]:
            cause = "its B, P/B, Q/B and EE are all entered"
            remedy = "Leave one blank, or choose what is estimated with --when-all-entered."
        else:
            cause = "the entered values contradict each other"
            remedy = "Leave blank the EE of groups whose biomass and P/B are entered."
        problem = f"{cause}, so {outcome}."
        kind = Kind(f"in each of {{count}} groups, {cause}, so {for_many}")
        subject, size = model.describe_group(group), abs(ee[group] - entered_ee[group])
        inputs.findings.append(Finding("warning", subject, problem, remedy, kind, detail, size))


def _migration_differs_from_ewe(model: Model, group: int) -> Finding:
    return difference_from_ewe(
        model.describe_group(group),
        "another net migration",
        "it estimates only one of immigration and emigration, and keeps the other as entered, "
        "so the group's equation does not hold. ewe-bridge replaces both flows",
        "Clear both flows to get the same numbers in both programs.",
    )


def _derive(model: Model, inputs: Inputs) -> Balanced:
    pools = ~inputs.living
    consumption = np.nan_to_num(inputs.biomass * inputs.qb)
    predation = inputs.diet @ consumption
    flows = detritus_flows(model, inputs, predation)
    inflow, export = np.zeros((2, len(pools)))
    inflow[pools], export[pools] = flows.inflow, flows.export
    inputs.accumulation[pools] = flows.accumulation
    supplied = np.where(flows.inflow == 0, np.inf, flows.inflow)
    inputs.ee[pools] = predation[pools] / supplied

    levels = trophic_levels(model, inputs.diet)
    # For its omnivory, the "diet" of detritus is what flows into it.
    food = inputs.diet.copy()
    food[:, pools] = flows.sources / supplied
    assimilated = consumption * (1 - inputs.unassimilated_share)
    respires = (inputs.qb > 0) & (not model.metadata.is_nutrient_currency)
    return Balanced(
        model=model,
        trophic_level=levels,
        biomass=inputs.biomass,
        pb=np.where(pools, model.values("pb"), inputs.pb),
        qb=np.where(pools, model.values("qb"), inputs.qb),
        ee=inputs.ee,
        pq=np.where(inputs.qb > 0, inputs.pq, np.nan),
        omnivory_index=omnivory_indices(food, levels),
        accumulation=inputs.accumulation,
        immigration=inputs.immigration,
        emigration=inputs.emigration,
        predation=predation,
        respiration=np.where(respires, assimilated - inputs.biomass * inputs.pb, 0.0),
        flow_to_detritus=flows.sources.sum(axis=1),
        detritus_inflow=inflow,
        detritus_export=export,
        diet=inputs.diet,
        imported_diet_share=inputs.imported_diet_share,
        unassimilated_share=inputs.unassimilated_share,
        discard_fate=inputs.discard_fate,
        catch_by_fleet=inputs.catch_by_fleet,
    )
