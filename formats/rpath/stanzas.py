"""Rpath's two stanza tables."""

import math

import numpy as np

from formats.errors import FormatError
from formats.model import Model
from formats.parts import EWE_GROWTH_EXPONENT, Array, Group, LifeStage, Stanza
from formats.rpath import finding, vocabulary as words
from formats.rpath.growth import relative_biomass_and_qb
from formats.tabular.columns import Columns, find_columns
from formats.tabular.matching import Roster
from formats.tabular.sets import TableSet

_TRUE = {"true", "t", "1", "yes", "vrai", "verdadero"}
_SAME = 1e-3
# Values that were rounded, or computed by an earlier Rpath, still fit within this share.
_FITTING = 0.01


def read_stanzas(model: Model, groups: Roster, tables: TableSet) -> None:
    for member in tables.of_kind(words.OLD_STANZAS):
        problem = "this table of an early Rpath is not read, so its stages are separate groups."
        tables.warn(str(member), problem, "They keep the values in the model table.")
    stanzas = _columns(tables, words.STANZAS, ("nstanzas", "VBGF_d", "Wmat", "BAB", "RecPower"))
    stages = _columns(tables, words.STAGES, ("StanzaNum", "GroupNum", "Last", "Z"))
    if not stanzas and not stages:
        return
    if not stanzas or not stages:
        problem = (
            "the set has only one of Rpath's two stanza tables. Add "
            f"NAME_{'stanzas' if stanzas else 'stanza_groups'}.csv, or move the other away."
        )
        raise finding.missing_table(tables, words.STAGES if stanzas else words.STANZAS, problem)
    owners, numbers = stages.numbers("StGroupNum"), stanzas.numbers("StGroupNum")
    for stray in np.flatnonzero(~np.isin(owners, numbers)):
        raise FormatError(
            f"{stages.where(int(stray), 'StGroupNum')}: there is no such stanza in "
            f"{stanzas.table.title}. Use the same numbers in both tables."
        )
    for record, number in enumerate(numbers):
        records = np.flatnonzero(owners == number).tolist()
        records.sort(key=lambda stage: stages.whole_number(stage, "First"))
        if len(records) > 1:
            _add_stanza(model, (stanzas, record), (stages, records), groups, tables)


def _columns(tables: TableSet, kind: str, optional: tuple[str, ...]) -> Columns | None:
    table = tables.table(kind)
    if table is None:
        return None
    columns = find_columns(table, words.aliases(kind), optional=optional)
    # For a model with no stanzas, Rpath writes one row of NA.
    numbers = zip(columns.rows, columns.numbers("StGroupNum"), strict=True)
    columns.rows = [row for row, number in numbers if number > 0]
    return columns


def _add_stanza(
    model: Model,
    stanza_row: tuple[Columns, int],
    stage_rows: tuple[Columns, list[int]],
    groups: Roster,
    tables: TableSet,
) -> None:
    """Add the stanza, or leave its stages as separate groups that have Rpath's values."""
    (stanzas, record), (stages, records) = stanza_row, stage_rows
    leads = [stages.text(stage, "Leading").lower() in _TRUE for stage in records]
    stanza = _stanza(stanzas, record, leads.index(True) if any(leads) else len(records) - 1)
    stanza.stages = [
        LifeStage(_group(stages, stage, groups), stages.whole_number(stage, "First"))
        for stage in records
    ]
    members = [model.groups[stage.group] for stage in stanza.stages]
    for group, stage in zip(members, records, strict=True):
        group.growth_k_per_year = stanzas.number(record, "VBGF_Ksp")
        group.pb = stages.number(stage, "Z") if math.isnan(group.pb) else group.pb
    mortalities = [
        stages.number(stage, "Z", group.pb) for group, stage in zip(members, records, strict=True)
    ]
    entered = np.array([(group.biomass, group.qb) for group in members])
    computed = _rpath_values(stanza, members, mortalities)
    obstacle = _obstacle(stanza, members, mortalities, sum(leads))
    is_filled = bool((entered > 0).all())
    is_fitting = np.allclose(entered, computed, rtol=_FITTING, atol=0)
    if stanza.growth_exponent != EWE_GROWTH_EXPONENT and is_filled and not is_fitting:
        obstacle = obstacle or (
            f"its VBGF_d is {stanza.growth_exponent:.4g}, and the values of its stages do not "
            "agree with that exponent"
        )
    subject, separate = f"stanza '{stanza.name}'", "so its stages are read as separate groups."
    if obstacle and is_filled:
        remedy = "They keep the biomass and Q/B in the model table."
        tables.warn(subject, f"{obstacle}, {separate}", remedy)
    elif obstacle and sum(leads) == 1 and (computed > 0).all():
        for group, (biomass, qb) in zip(members, computed.tolist(), strict=True):
            group.biomass, group.qb = biomass, qb
        remedy = "They get the biomass and Q/B that rpath.stanzas() gives."
        tables.warn(subject, f"{obstacle}, {separate}", remedy)
    else:
        if obstacle:
            problem = f"{obstacle}. Its stages follow EwE's rules, and so differ from Rpath's."
            tables.warn(subject, problem, "Correct the stanza tables.")
        for group in members:
            _count_accumulation(group)
        model.stanzas.append(stanza)


def _stanza(stanzas: Columns, record: int, leading_stage: int) -> Stanza:
    """A stanza that has no stages yet. 0.667 and the like stand for EwE's exponent of 2/3."""
    exponent = stanzas.number(record, "VBGF_d", EWE_GROWTH_EXPONENT)
    is_ewe_exponent = abs(exponent - EWE_GROWTH_EXPONENT) <= _SAME
    return Stanza(
        name=stanzas.text(record, "StanzaGroup"),
        stages=[],
        leading_biomass_stage=leading_stage,
        leading_qb_stage=leading_stage,
        accumulation_rate=stanzas.number(record, "BAB", 0.0),
        recruitment_power=stanzas.number(record, "RecPower", 1.0),
        maturity_weight_share=stanzas.number(record, "Wmat", Stanza.maturity_weight_share),
        growth_exponent=EWE_GROWTH_EXPONENT if is_ewe_exponent else exponent,
    )


def _rpath_values(stanza: Stanza, members: list[Group], mortalities: list[float]) -> Array:
    """A row for each stage, with the biomass and Q/B that `rpath.stanzas()` gives it."""
    leader = members[stanza.leading_biomass_stage]
    biomass, qb = relative_biomass_and_qb(stanza, leader.growth_k_per_year, mortalities)
    with np.errstate(all="ignore"):
        return np.column_stack([leader.biomass * biomass, leader.qb * qb])


def _obstacle(
    stanza: Stanza, members: list[Group], mortalities: list[float], leading_count: int
) -> str | None:
    """Why a Stanza cannot have the age structure that Rpath gives these stages."""
    for group, mortality in zip(members, mortalities, strict=True):
        if abs(group.pb - mortality) > _SAME * group.pb:
            return f"'{group.name}' has a Z of {mortality:.4g} but a P/B of {group.pb:.4g}"
    if (age := stanza.stages[0].start_age_months) > 1:
        return f"its youngest stage starts at {age} months, not at 0"
    return None if leading_count == 1 else f"it has {leading_count} leading stages instead of 1"


def _count_accumulation(stage: Group) -> None:
    """Rpath counts a stage's BioAcc in its EE. EwE does so only for migration."""
    stage.emigration = max(stage.accumulation, 0.0)
    stage.immigration = max(-stage.accumulation, 0.0)
    stage.accumulation = 0.0


def _group(stages: Columns, record: int, groups: Roster) -> int:
    name, number = stages.text(record, "Group"), stages.number(record, "GroupNum")
    named = groups.named(name)
    in_place = [index for index, label in enumerate(groups.labels) if label.name == name]
    if number - 1 in in_place:  # Also for a name of signs only, which `named` cannot find.
        return int(number) - 1
    if len(named) == 1:
        return named[0]
    if number - 1 in named:
        return int(number) - 1
    raise FormatError(
        f"{stages.where(record, 'Group')}: '{name}' is not the name of exactly one group in "
        f"{groups.source}. Use the same names in both tables."
    )
