"""Values that are entered in a model, and that the mass balance does not use.

Each gets a warning. A value that is still as EwE saved it gets only a note: EwE keeps old results
and hidden cells in its files, and ignores them as we do.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import isclose, isnan

import numpy as np

from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecopath.saved_model import saved_group, saved_model
from ewe_bridge.ecopath.stanzas import stage_values, stanza_lack
from formats.findings import Finding, Kind, Severity
from formats.model import Model
from formats.parts import Group, Stanza

# Wide enough for the ratio of two values that were typed with two or three digits.
_SAME_RATIO = 0.05
# Wide enough for the stages that Rpath computes, whose Q/B is up to 2% from EwE's.
_SAME_STAGE_VALUE = 0.02
# The stages that EwE stores are within 4e-4 of ours.
_EDITED = 1e-3
_NAMES = {
    "pb": "P/B",
    "qb": "Q/B",
    "ee": "EE",
    "pq": "P/Q",
    "growth_k_per_year": "growth rate K",
}
_FLOWS_OF_LIVING_GROUPS = ("accumulation_rate", "immigration", "emigration", "emigration_rate")


@dataclass(frozen=True)
class Unused:
    """An attribute of a group, and why its value is not used."""

    attribute: str
    cause: str
    remedy: str = "Clear it."

    def finding(self, model: Model, position: int, severity: Severity = "warning") -> Finding:
        name = _NAMES.get(self.attribute, self.attribute.replace("_", " "))
        value = getattr(model.groups[position], self.attribute)
        problem = f"its {name} of {value:.4g} is not used, as {self.cause}."
        kind = Kind(f"in each of {{count}} groups, the {name} is not used", "minor")
        subject, detail = model.describe_group(position), f"{value:.4g}, as {self.cause}"
        return Finding(severity, subject, problem, self.remedy, kind, detail)


def unused_values(balanced: Balanced) -> Iterator[Finding]:
    model = balanced.model
    found = [
        (position, unused)
        for position, group in enumerate(model.groups)
        for unused in (*overridden_values(group), *_inapplicable_values(group))
    ]
    for stanza in model.stanzas:
        if not stanza_lack(model, stanza):
            found += _values_of_stages(balanced, stanza)
            yield from _biomass_and_qb_of_stages(balanced, stanza)
            yield from _youngest_start_age(stanza)
    for position, unused in found:
        saved, attribute = saved_group(model, position), unused.attribute
        is_saved = saved and getattr(saved, attribute) == getattr(model.groups[position], attribute)
        yield unused.finding(model, position, "note" if is_saved else "warning")
    yield from _diets_of_groups_that_do_not_eat(balanced)
    yield from _cells_that_tables_fill(balanced)


def overridden_values(group: Group) -> Iterator[Unused]:
    """Where two entries say the same thing differently, and EwE uses the other one."""
    if group.is_detritus:
        return
    implied = {}
    if group.qb > 0:
        implied["pq"] = "P/B divided by its Q/B", group.pb / group.qb
    if group.other_mortality_share > 0:
        implied["ee"] = "other mortality", 1 - group.other_mortality_share
    for flow in ("accumulation", "emigration"):
        if getattr(group, flow) and group.biomass > 0:
            rate = getattr(group, flow) / group.biomass
            implied[f"{flow}_rate"] = f"{flow} divided by its biomass", rate
    for attribute, (source, used) in implied.items():
        if _differs(getattr(group, attribute), used, _SAME_RATIO):
            remedy = "Clear whichever of the two is out of date."
            yield Unused(attribute, f"its {source} gives {used:.4g}", remedy)


def _differs(entered: float, used: float, tolerance: float) -> bool:
    return abs(entered) > 0 and not isnan(used) and not isclose(entered, used, rel_tol=tolerance)


def _inapplicable_values(group: Group) -> Iterator[Unused]:
    if group.is_detritus:
        for attribute in _FLOWS_OF_LIVING_GROUPS:
            if abs(getattr(group, attribute)) > 0:
                remedy = "Clear it. Detritus can have an import and an accumulation, as flows."
                yield Unused(attribute, "it applies only to living groups", remedy)
        return
    if group.detritus_import > 0:
        yield Unused("detritus_import", "it applies only to detritus", "Enter it as immigration.")
    if group.emigration_rate < 0 and not group.emigration:
        yield Unused("emigration_rate", "it is negative", "Enter it as a flow of immigration.")


def _values_of_stages(balanced: Balanced, stanza: Stanza) -> Iterator[tuple[int, Unused]]:
    model = balanced.model
    leader = stanza.stages[stanza.leading_biomass_stage].group
    for position in (stage.group for stage in stanza.stages):
        group, growth_k = model.groups[position], model.groups[leader].growth_k_per_year
        if group.growth_k_per_year > 0 and _differs(group.growth_k_per_year, growth_k, _EDITED):
            yield position, _led_value(model, stanza, "growth_k_per_year", leader, growth_k)
        attribute = "accumulation" if group.accumulation else "accumulation_rate"
        used = stanza.accumulation_rate * (balanced.biomass[position] if group.accumulation else 1)
        if _differs(getattr(group, attribute), used, _SAME_RATIO):
            cause = "the EE of a life stage does not include accumulation"
            remedy = f"Set the accumulation rate of stanza '{stanza.name}' instead."
            yield position, Unused(attribute, cause, remedy)


def _biomass_and_qb_of_stages(balanced: Balanced, stanza: Stanza) -> Iterator[Finding]:
    """Files hold computed values for all stages, so only those that do not fit are reported."""
    model = balanced.model
    leaders = {"biomass": stanza.leading_biomass_stage, "qb": stanza.leading_qb_stage}
    for position, attribute in product((stage.group for stage in stanza.stages), leaders):
        entered = getattr(model.groups[position], attribute)
        used = getattr(balanced, attribute)[position]
        if not (entered > 0 and _differs(entered, used, _EDITED)):
            continue
        saved = saved_group(model, position)
        is_edited = saved is not None and getattr(saved, attribute) != entered
        # After an edit of the leading stage, the stored values of the others are merely old.
        fitting = used if saved is None else _fitting_value_in_file(model, saved, attribute)
        if is_edited or _differs(entered, fitting, _SAME_STAGE_VALUE):
            leader = stanza.stages[leaders[attribute]].group
            yield _led_value(model, stanza, attribute, leader, used).finding(model, position)


def _fitting_value_in_file(model: Model, stage: Group, attribute: str) -> float:
    saved = saved_model(model) or model
    biomass, qb, _ = stage_values(saved)
    position = [group.database_id for group in saved.groups].index(stage.database_id)
    return float((biomass if attribute == "biomass" else qb)[position])


def _led_value(model: Model, stanza: Stanza, attribute: str, leader: int, used: float) -> Unused:
    cause = f"it follows the leading stage of stanza '{stanza.name}', which gives {used:.4g}"
    remedy = f"Change the value of {model.describe_group(leader)}, or let this stage lead."
    return Unused(attribute, cause, remedy)


def _cells_that_tables_fill(balanced: Balanced) -> Iterator[Finding]:
    """Published tables often fill these with results or defaults, so only an edit is warned of."""
    model = balanced.model
    for position, group in enumerate(model.groups):
        found = []
        if group.is_detritus:
            cause = "it applies only to living groups"
            found = [Unused(name, cause) for name in ("pb", "qb") if getattr(group, name) > 0]
            if group.ee > 0 and _differs(group.ee, balanced.ee[position], _SAME_RATIO):
                found.append(Unused("ee", f"its flows give {balanced.ee[position]:.4g}"))
        elif group.producer_share == 1 and _differs(
            group.unassimilated_share, Group.unassimilated_share, _EDITED
        ):
            found.append(Unused("unassimilated_share", "a producer eats nothing"))
        for unused in found:
            saved = saved_group(model, position)
            if saved is None:
                yield unused.finding(model, position, "note")
            elif getattr(saved, unused.attribute) != getattr(group, unused.attribute):
                yield unused.finding(model, position)


def _youngest_start_age(stanza: Stanza) -> Iterator[Finding]:
    age = stanza.stages[0].start_age_months
    if age > 1:  # Fish of age 0 weigh nothing, so month 1 gives the same numbers.
        problem = f"the start age of {age} months is not used, as the youngest stage starts at 0."
        yield Finding("warning", f"stanza '{stanza.name}'", problem, "Set it to 0.")


def _diets_of_groups_that_do_not_eat(balanced: Balanced) -> Iterator[Finding]:
    model = balanced.model
    is_producer = model.values("producer_share") == 1
    eats_nothing = model.is_detritus | (is_producer & ~(balanced.qb > 0))
    for group in np.flatnonzero(eats_nothing & model.diet.any(axis=0)):
        kind = "detritus" if model.groups[group].is_detritus else "a producer"
        problem = f"its diet is not used, as it is {kind}."
        remedy = "Clear its diet, or change the type of the group."
        yield Finding("warning", model.describe_group(group), problem, remedy)
