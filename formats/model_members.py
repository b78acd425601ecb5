"""Adding and removing the groups and fleets of a Model, with all that points at them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from formats.model_matrices import delete_line, insert_line
from formats.parts import Fleet, Group, Stanza

if TYPE_CHECKING:
    from formats.model import Model


def add_group(model: Model, group: Group) -> int:
    """As `Model.add_group`."""
    detritus_count = int(model.is_detritus.sum())
    position = len(model.groups) - (0 if group.is_detritus else detritus_count)
    insert_line(model, "group", position)
    if group.is_detritus:
        insert_line(model, "detritus", detritus_count)
    else:
        model.detritus_fate[position, :1] = 1.0
    model.groups.insert(position, replace(group, database_id=None, pedigree=dict(group.pedigree)))
    _shift_references(model, "group", position, +1)
    return position


def remove_group(model: Model, position: int) -> None:
    """As `Model.remove_group`."""
    if model.groups[position].is_detritus:
        delete_line(model, "detritus", int(model.is_detritus[:position].sum()))
    delete_line(model, "group", position)
    del model.groups[position]
    for stanza in model.stanzas:
        _remove_stage(stanza, position)
    model.stanzas = [stanza for stanza in model.stanzas if len(stanza.stages) > 1]
    _shift_references(model, "group", position, -1)


def add_fleet(model: Model, fleet: Fleet) -> int:
    """As `Model.add_fleet`."""
    position = len(model.fleets)
    insert_line(model, "fleet", position)
    model.discard_fate[position, :1] = 1.0
    model.fleets.append(replace(fleet, database_id=None))
    return position


def remove_fleet(model: Model, position: int) -> None:
    """As `Model.remove_fleet`."""
    delete_line(model, "fleet", position)
    del model.fleets[position]
    _shift_references(model, "fleet", position, -1)


def _shift_references(model: Model, kind: str, position: int, step: int) -> None:
    """Keep stages and series pointing at the same group or fleet after one came or went."""
    holders: list[Any] = []
    for dataset in model.time_series:
        if step < 0:
            dataset.series = [
                series for series in dataset.series if getattr(series, kind) != position
            ]
        holders += dataset.series
    if kind == "group":
        holders += [stage for stanza in model.stanzas for stage in stanza.stages]
    for holder in holders:
        target = getattr(holder, kind)
        if target is not None and target >= position:
            setattr(holder, kind, target + step)


def _remove_stage(stanza: Stanza, group: int) -> None:
    """Take a group out of a stanza; its months go to the stage before it, if there is one."""
    for index in reversed(range(len(stanza.stages))):
        if stanza.stages[index].group != group:
            continue
        removed = stanza.stages.pop(index)
        if index == 0 and stanza.stages:
            stanza.stages[0].start_age_months = removed.start_age_months
        if stanza.leading_biomass_stage >= max(index, 1):
            stanza.leading_biomass_stage -= 1
        if stanza.leading_qb_stage >= max(index, 1):
            stanza.leading_qb_stage -= 1
