"""Why the missing values of a model cannot be estimated."""

import numpy as np

from ewe_bridge.ecopath.equations import Equations
from formats.findings import Finding
from formats.model import Model


def estimation_errors(model: Model, equations: Equations) -> list[Finding]:
    """Name the groups that depend on no other unknown group, or else all the unknown groups."""
    unknown = equations.has_unknown_consumption()
    is_unknown_cannibal = (equations.cannibalism != 0) & unknown
    depends_on_others = equations.unknown_predator_count() > is_unknown_cannibal
    at_fault = np.flatnonzero(equations.is_incomplete() & ~depends_on_others).tolist()
    if at_fault:
        return [_group_error(model, equations, group) for group in at_fault]
    return [
        Finding(
            "error",
            ", ".join(map(model.describe_group, np.flatnonzero(unknown))),
            "their unknown biomass or Q/B depend on one another, and the equations have no "
            "single positive solution.",
            "Enter biomass and Q/B for one of them, or lower their predation on each other.",
        )
    ]


def _group_error(model: Model, equations: Equations, group: int) -> Finding:
    inputs = equations.inputs
    demand, left = equations.demand()[group], equations.production_left_per_biomass()[group]
    taken = f"predation, catch, accumulation and net emigration add up to {demand:.4g}"
    if np.isnan(inputs.pb[group]):
        problem = f"its P/B cannot be estimated: its EE is {inputs.ee[group]:.4g}, and {taken}."
        remedy = "Enter its P/B."
    elif np.isnan(inputs.qb[group]):
        problem = (
            "its Q/B is blank, and cannot be estimated from any prey whose B, P/B and EE are all "
            "entered."
        )
        remedy = "Enter its Q/B or P/Q."
    elif not np.isnan(inputs.biomass[group]):
        problem = f"its EE cannot be estimated: its P/B is {inputs.pb[group]:.4g}, and {taken}."
        remedy = "Give it a P/B above 0, and check its immigration and accumulation."
    elif not left > 0:
        used = inputs.pb[group] * inputs.ee[group]
        problem = (
            f"its biomass cannot be estimated: P/B x EE is {used:.4g}, and cannibalism, "
            f"accumulation and emigration rates already take {used - left:.4g}."
        )
        remedy = "Lower its cannibalism, raise its P/B or EE, or enter its biomass."
    else:
        problem = f"its biomass cannot be estimated from its EE, since {taken}."
        remedy = "Enter its biomass, or give it a predator or a catch."
    return Finding("error", model.describe_group(group), problem, remedy)
