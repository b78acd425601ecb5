"""What the user should know about a finished mass balance."""

from collections.abc import Iterator

import numpy as np

from ewe_bridge.ecopath.balanced import (
    ROUNDING,
    Balanced,
    has_negative_respiration,
    is_absent_but_taken,
    overdrawn,
)
from formats.findings import Finding, Kind

_MOST_CAUSES_NAMED = 4
_NOTICEABLE_LEVEL_CHANGE = 0.1
_OVERDRAWN = Kind(
    "{count} groups are not balanced, as their EE is above 1",
    "grave",
    "`ewe-bridge check` lists their main predators and fleets, and what to change.",
)
_NEGATIVE_RESPIRATION = Kind("{count} groups are not balanced, as respiration is negative", "grave")
_OTHER_LEVEL = Kind(
    "for {count} groups, the trophic level from the diets replaces the level in the file"
)
_GRAVE = Kind(gravity="grave")


def result_findings(balanced: Balanced) -> Iterator[Finding]:
    model = balanced.model
    for group in np.flatnonzero(overdrawn(balanced)):
        yield _overdrawn(balanced, int(group))
    for group in np.flatnonzero(has_negative_respiration(balanced)):
        yield Finding(
            "warning",
            model.describe_group(group),
            f"not balanced: respiration is negative ({balanced.respiration[group]:.4g}), as P/Q "
            f"is {balanced.pq[group]:.3g} and {balanced.unassimilated_share[group]:.3g} of its "
            "food is unassimilated.",
            "Raise its Q/B, or lower its P/B or unassimilated share.",
            _NEGATIVE_RESPIRATION,
            f"respiration {balanced.respiration[group]:.4g}, P/Q {balanced.pq[group]:.3g}, "
            f"unassimilated {balanced.unassimilated_share[group]:.3g}",
            balanced.pq[group] + balanced.unassimilated_share[group],
        )
    for group in np.flatnonzero((balanced.ee < -ROUNDING) & ~model.is_detritus):
        problem = f"its EE is negative ({balanced.ee[group]:.4g})."
        remedy = "Check its immigration and accumulation."
        yield Finding("warning", model.describe_group(group), problem, remedy, _GRAVE)
    yield from _absent_groups(balanced)
    supply = balanced.production + balanced.detritus_inflow
    is_eaten = (balanced.predation > balanced.immigration) & (balanced.biomass != 0)
    for group in np.flatnonzero((supply <= 0) & is_eaten):
        problem = (
            f"{balanced.predation[group]:.4g} of it is eaten, but its production or inflow is "
            f"{supply[group]:.4g}, so its EE has no meaning."
        )
        remedy = "Check the detritus and discard fates, or its P/B."
        yield Finding("warning", model.describe_group(group), problem, remedy, _GRAVE)
    yield from _other_levels_than_stated(balanced)
    for group in np.flatnonzero(np.isnan(balanced.biomass)):
        problem = "its biomass is blank, and the biomass of detritus cannot be estimated."
        remedy = "Enter it if biomass at trophic level 1 matters to you."
        yield Finding("note", model.describe_group(group), problem, remedy)


def _absent_groups(balanced: Balanced) -> Iterator[Finding]:
    is_taken = is_absent_but_taken(balanced)
    for group in np.flatnonzero(balanced.biomass == 0):
        if is_taken[group]:
            taken = balanced.predation[group] + balanced.catch[group]
            problem = f"not balanced: its biomass is 0, but {taken:.4g} of it is eaten or caught."
            remedy = "Enter its biomass or its EE, or remove it from the diets and catches."
        else:
            problem = "its biomass is 0, so it counts as absent and its EE is 0, as in Rpath."
            remedy = "EwE reads 0 as blank. To have the biomass estimated, enter the EE."
        kind = _GRAVE if is_taken[group] else Kind()
        yield Finding("warning", balanced.model.describe_group(group), problem, remedy, kind)


def _other_levels_than_stated(balanced: Balanced) -> Iterator[Finding]:
    """Tables may give trophic levels beside the diet, which shows up a diet that was mistyped."""
    model, ours = balanced.model, balanced.trophic_level
    stated = model.values("trophic_level")
    for group in np.flatnonzero(np.abs(ours - stated) > _NOTICEABLE_LEVEL_CHANGE):
        yield Finding(
            "warning",
            model.describe_group(group),
            f"the file gives a trophic level of {stated[group]:.3g}, but the diets give "
            f"{ours[group]:.3g}. The level from the diets is used.",
            "Check its diet and those of its prey, and whether it is partly a producer.",
            _OTHER_LEVEL,
            f"{ours[group]:.3g}, not {stated[group]:.3g}",
            abs(ours[group] - stated[group]),
        )


def _overdrawn(balanced: Balanced, group: int) -> Finding:
    model = balanced.model
    takers = [
        *zip(model.group_names, balanced.diet[group] * balanced.consumption, strict=True),
        *zip(
            (f"fleet {name}" for name in model.fleet_names),
            balanced.catch_by_fleet[group],
            strict=True,
        ),
        ("accumulation", balanced.accumulation[group]),
        ("emigration", balanced.emigration[group]),
    ]
    takers = sorted((taker for taker in takers if taker[1] > 0), key=lambda taker: -taker[1])
    total = sum(flow for _, flow in takers)
    causes = ", ".join(f"{name} {flow / total:.0%}" for name, flow in takers[:_MOST_CAUSES_NAMED])
    ee = balanced.ee[group]
    if model.groups[group].is_detritus:
        remedy = (
            "Raise its inflow with the detritus fates or an import, or lower its share in diets."
        )
    else:
        remedy = "Raise its biomass or P/B, or lower its share in those diets or its catch."
    shown = f"{ee:.{4 if ee > 1.001 else 7}g}"
    problem = f"not balanced: EE is {shown}. It is taken by: {causes}."
    return Finding("warning", model.describe_group(group), problem, remedy, _OVERDRAWN, shown, ee)
