"""What stops a run before it starts, and what the user must know about it."""

import numpy as np

from ewe_bridge.ecopath.balanced import Balanced, overdrawn
from ewe_bridge.ecosim.ages import stanza_remarks, unsupported_stanzas
from ewe_bridge.ecosim.forcing import shape_remarks
from ewe_bridge.ecosim.web import (
    LEAST_FREE_NUTRIENT_SHARE,
    energy_content,
    feeding_links,
    uses_energy,
)
from formats.errors import ModelError
from formats.ewe_database.scenario_parts import Scenario
from formats.findings import warn

# Of each parameter: its name in EwE's "Group info" grid, and the range in which it means something.
_RANGES = {
    "max_feeding_time": ("maximum relative feeding time", 0.0, np.inf),
    "feeding_time_adjustment": ("feeding time adjustment rate", 0.0, 1.0),
    "max_relative_qb": ("QBmax/QBo", np.nextafter(1, 2), np.inf),
    "max_relative_catchability": ("density-dependent catchability", np.nextafter(0, 1), np.inf),
}


def review(balanced: Balanced, scenario: Scenario, *, skip_unsupported: bool) -> None:
    """Refuse what cannot be run, and warn of all that is left out."""
    subject = f"{balanced.model.label}, scenario '{scenario.name}'"
    _check_biomass(balanced)
    _check_parameters(subject, balanced, scenario)
    unsupported = [*scenario.unsupported, *unsupported_stanzas(balanced.model)]
    if unsupported and not skip_unsupported:
        raise ModelError(
            f"{subject} uses what ewe-bridge does not simulate: {'; '.join(unsupported)}. To run "
            "without it, give --skip-unsupported (in Python, skip_unsupported=True)."
        )
    if unsupported:
        warn(f"{subject} is run without {'; '.join(unsupported)}. EwE's numbers will differ.")
    remarks = [
        *scenario.remarks,
        *shape_remarks(balanced, scenario),
        *stanza_remarks(balanced, scenario),
        *_cut_links(balanced, scenario),
        *_group_remarks(balanced, scenario),
        *_setting_remarks(balanced, scenario),
    ]
    for remark in dict.fromkeys(remarks):
        warn(f"{subject}: {remark}.")


def _check_biomass(balanced: Balanced) -> None:
    model = balanced.model
    takes_part = (balanced.predation > 0) | (balanced.catch > 0) | (balanced.immigration > 0)
    is_absent = (balanced.biomass == 0) & ~takes_part
    for group in np.flatnonzero(~model.is_detritus & ~(balanced.biomass > 0) & ~is_absent):
        raise ModelError(
            f"{model.label}: {model.describe_group(group)} has a biomass of "
            f"{balanced.biomass[group]:g}, and Ecosim needs one above 0. Enter its biomass."
        )


def _check_parameters(subject: str, balanced: Balanced, scenario: Scenario) -> None:
    for name, (label, least, most) in _RANGES.items():
        values = scenario.parameters[name]
        usable = np.isfinite(values) & (values >= least) & (values <= most)
        acts_on = balanced.catch if name == "max_relative_catchability" else balanced.consumption
        for group in np.flatnonzero(~usable & (acts_on > 0)):
            rule = f"above {least:.0f}" if most == np.inf else f"from {least:g} to {most:g}"
            raise ModelError(
                f"{subject}: the {label} of {balanced.model.describe_group(group)} is "
                f"{values[group]:g}. Make it a number {rule}."
            )
    if not scenario.free_nutrient_share < 1:
        raise ModelError(
            f"{subject}: the base proportion of free nutrients is "
            f"{scenario.free_nutrient_share:g}. Make it less than 1."
        )
    if not 0 <= scenario.relaxation_weight < 1:
        raise ModelError(
            f"{subject}: the relaxation weight is {scenario.relaxation_weight:g}. Make it at "
            "least 0 and less than 1; 0.5 is EwE's default."
        )


def _cut_links(balanced: Balanced, scenario: Scenario) -> list[str]:
    links, describe = feeding_links(balanced), balanced.model.describe_group
    cut = [
        f"{describe(predator)} on {describe(prey)}"
        for prey, predator in np.transpose(links)[scenario.vulnerability[links] < 1]
    ]
    if not cut:
        return []
    return [
        f"as in EwE, a vulnerability below 1 stops all feeding of {', '.join(cut)}. Use "
        "--vulnerability (in Python, vulnerability=) to set it to 1 or more"
    ]


def _group_remarks(balanced: Balanced, scenario: Scenario) -> list[str]:
    model, remarks = balanced.model, []
    is_living, has_energy = ~model.is_detritus, uses_energy(balanced)
    imports = balanced.imported_diet_share
    for chosen, remark in (
        (
            model.is_detritus & ~(balanced.biomass > 0),
            "with no biomass entered, {} starts at EwE's floor of 1e-20 and cannot fall below it",
        ),
        (
            is_living & (balanced.biomass == 0),
            "with a biomass of 0, {} takes no part in the run, and stays at EwE's floor of 1e-20",
        ),
        (model.is_detritus & (balanced.catch > 0), "the catch of {} is ignored, as in EwE"),
        (
            is_living & overdrawn(balanced) & (balanced.predation > 0),
            "with an EE above 1, {} will decline from the start, as in EwE",
        ),
        (
            (balanced.consumption > 0) & (scenario.parameters["max_feeding_time"] < 1),
            "a maximum relative feeding time below 1 makes {} feed less than in Ecopath from the "
            "start, so the run leaves the Ecopath state",
        ),
        (
            (energy_content(balanced) != 1) & (not has_energy),
            "the energy content of {} has no effect, as in EwE: all living groups have 1",
        ),
        (
            has_energy & (balanced.consumption > 0) & (imports > 0),
            "as in EwE, energy contents and imported food together change the P/Q of {} from "
            "the first month",
        ),
    ):
        if chosen.any():
            groups = ", ".join(map(model.describe_group, np.flatnonzero(chosen)))
            remarks.append(remark.format(groups))
    return remarks


def _setting_remarks(balanced: Balanced, scenario: Scenario) -> list[str]:
    remarks, unit = [], balanced.model.metadata.time_unit
    if scenario.free_nutrient_share < LEAST_FREE_NUTRIENT_SHARE:
        remarks.append(
            "the base proportion of free nutrients is raised from "
            f"{scenario.free_nutrient_share:g} to {LEAST_FREE_NUTRIENT_SHARE:g}, as in EwE"
        )
    if unit != "year":
        remarks.append(
            f"the model's rates are per {unit}, but Ecosim takes them as per year, so a year of "
            f"the results is one {unit}"
        )
    return remarks
