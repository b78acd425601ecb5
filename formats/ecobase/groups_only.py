"""Completing a model that was saved with its groups alone, without its fleets and stanzas.

Each function takes the record of every group, in the order of the model.
"""

from math import isnan

from formats.ecobase.record import EcoBaseRecord
from formats.findings import Finding
from formats.model import Model
from formats.parts import Fleet, Group
from formats.phrases import listed

FLEET_NAME = "All fleets"
_MOST_NAMED = 3
#: A catch below this share of the flows that it is computed from is rounding.
_ROUNDING_SHARE = 1e-5


def add_catches_from_exports(model: Model, records: list[EcoBaseRecord]) -> None:
    """A living group's `export` is its catch plus its net emigration. One fleet lands it all."""
    catches = [
        0.0 if group.is_detritus else _catch(group, record)
        for group, record in zip(model.groups, records, strict=True)
    ]
    if any(catch > 0 for catch in catches):
        fleet = model.add_fleet(Fleet(FLEET_NAME))
        model.landings[:, fleet] = [max(catch, 0.0) for catch in catches]
        problem = (
            f"the file has no fleets, so one fleet, '{FLEET_NAME}', was added. Its landings of "
            "each living group are the group's export minus its net emigration."
        )
        remedy = "For fleets and discards, use the model's XML from EcoBase."
        model.findings.append(Finding("warning", "the model", problem, remedy))
    elif all(isnan(record.number("export")) for record in records):
        problem = "the file has neither fleets nor exports, so it counts as unfished."
        remedy = "If it is fished, use the model's XML from EcoBase."
        model.findings.append(Finding("warning", "the model", problem, remedy))
    if negative := [position for position, catch in enumerate(catches) if catch < 0]:
        problem = "the export is less than the net emigration, so the catch is taken as 0."
        remedy = "Check the export and the migration."
        model.findings.append(Finding("warning", _named(model, negative), problem, remedy))


def _catch(group: Group, record: EcoBaseRecord) -> float:
    export = record.number("export", 0.0)
    if not export:  # It was left empty: a catch never cancels the immigration exactly.
        return 0.0
    emigration = group.emigration or group.emigration_rate * record.number("biomass", 0.0)
    catch = export - emigration + group.immigration
    return catch if abs(catch) > _ROUNDING_SHARE * (emigration + group.immigration) else 0.0


def keep_needed_estimates(model: Model, records: list[EcoBaseRecord]) -> None:
    """Take EwE's stored values for groups that the mass balance alone cannot complete.

    These are life stages, whose biomass and Q/B came from a stanza that the file lacks.
    """
    completed = []
    for position, (group, record) in enumerate(zip(model.groups, records, strict=True)):
        if group.is_detritus:
            continue
        stored = {name: record.amount(name) for name in _needed_inputs(group)}
        if found := {name: value for name, value in stored.items() if not isnan(value)}:
            completed.append(position)
            for name, value in found.items():
                setattr(group, name, value)
    if completed:
        problem = (
            "too few values are marked as inputs, as in life stages whose stanza is not in the "
            "file, so EwE's stored estimates are taken as inputs."
        )
        remedy = (
            "The EE of a life stage with biomass accumulation can then differ from EwE's: for the "
            "stanzas, use the model's XML from EcoBase."
        )
        model.findings.append(Finding("warning", _named(model, completed), problem, remedy))


def _needed_inputs(group: Group) -> list[str]:
    """The unknown values that are more than the group's one equation can give."""
    has_ratio = not isnan(group.pq)
    unknown = ["biomass"] if isnan(group.biomass) else []
    if isnan(group.pb) and not (has_ratio and not isnan(group.qb)):
        unknown.append("pb")
    if isnan(group.qb) and not has_ratio and group.producer_share < 1:
        unknown.append("qb")
    lacks_ee = isnan(group.ee) and not group.other_mortality_share > 0
    return unknown if len(unknown) + lacks_ee > 1 else []


def _named(model: Model, positions: list[int]) -> str:
    return listed([model.describe_group(position) for position in positions], _MOST_NAMED)
