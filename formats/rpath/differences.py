"""Inputs that mean one thing in Rpath and another in EwE."""

import math

import numpy as np

from formats.findings import Finding
from formats.model import Model


def adapt_to_ewe(model: Model) -> list[Finding]:
    """Change a model that is in Rpath's terms so that it keeps its meaning, or else say so."""
    findings = []
    for position, group in enumerate(model.groups):
        subject = model.describe_group(position)
        if 0 < group.producer_share < 1:
            problem = "Rpath reduces the consumption of a mixotroph. EwE and ewe-bridge do not."
            remedy = "Expect its prey's EE or biomass to be higher than in Rpath."
            findings.append(Finding("warning", subject, problem, remedy))
        if group.biomass == 0 and not group.is_detritus:
            if group.ee > 0:
                problem = f"its EE of {group.ee:.4g} is not used, as Rpath keeps a biomass of 0."
                remedy = "To have the biomass estimated, enter NA instead of 0."
                findings.append(Finding("warning", subject, problem, remedy))
            group.ee = math.nan
    for pool, position in enumerate(np.flatnonzero(model.is_detritus).tolist()):
        if model.groups[position].detritus_import:
            # In Rpath this cell routes the import. In EwE it would make the surplus accumulate.
            if model.detritus_fate[position, pool] != 1:
                problem = (
                    "its whole import is added to this group, as in EwE. Rpath shares it out "
                    "according to this group's detritus fates."
                )
                findings.append(Finding("note", model.describe_group(position), problem, ""))
            model.detritus_fate[position, pool] = 0.0
    return findings
