"""From EwE's tables to a Model."""

import math
from collections import defaultdict
from pathlib import Path

from formats.errors import FormatError, OtherDatabaseError
from formats.ewe_database import fields, private
from formats.ewe_database.cells import Row
from formats.ewe_database.fields import text, whole_number
from formats.ewe_database.matrices import axis_ids, read_matrices
from formats.ewe_database.series import read_time_series
from formats.ewe_database.source import Source
from formats.ewe_database.tables import Database
from formats.limits import check_counts
from formats.model import Model
from formats.parts import Fleet, Group, LifeStage, Metadata, PedigreeLevel, Stanza

_CORE_TABLES = ("EcopathModel", "EcopathGroup", "EcopathDietComp", "EcopathFleet", "EcopathCatch")
_CORE_COLUMNS = {
    "EcopathGroup": "GroupID Sequence GroupName Type Biomass ProdBiom ConsBiom EcoEfficiency",
    "EcopathDietComp": "PredID PreyID Diet DetritusFate",
    "EcopathFleet": "FleetID FleetName",
    "EcopathCatch": "GroupID FleetID Landing Discards",
    "EcopathDiscardFate": "GroupID FleetID DiscardFate",
    "Stanza": "StanzaID",
    "StanzaLifeStage": "StanzaID GroupID AgeStart",
}


def to_model(database: Database, label: Path | str) -> Model:
    """The typed view of a database, which the model keeps. `label` names the file in messages."""
    source = Source(database, str(label))
    _check_tables(source)
    check_counts(label, len(database.rows("EcopathGroup")), len(database.rows("EcopathFleet")))
    remarks = read_remarks(database)
    model = Model(
        groups=_groups(source, remarks),
        fleets=_fleets(source, remarks),
        metadata=read_metadata(source),
        database=database,
        findings=source.findings,
    )
    read_matrices(source, model)
    model.stanzas = _stanzas(source, model)
    _read_pedigree(source, model)
    model.time_series = read_time_series(source, axis_ids(model))
    private.read_private(source, model, remarks.get(private.KEY, ""))
    return model


def read_remarks(database: Database) -> dict[str, str]:
    return {text(row, "ValueID"): text(row, "Remark") for row in database.rows("Auxillary")}


def _check_tables(source: Source) -> None:
    database = source.database
    if "Group Info" in database or "Database specifications" in database:
        raise FormatError(
            f"{source.label}: this is a database of EwE 5. Open it in EwE 6, which converts it, "
            "and use the new file."
        )
    missing = [table for table in _CORE_TABLES if table not in database]
    if missing:
        raise (OtherDatabaseError if len(missing) == len(_CORE_TABLES) else FormatError)(
            f"{source.label}: this is not a whole EwE model, as it has no table "
            f"{', '.join(missing)}. Check that it is the right file, or save it again from EwE."
        )
    for table, columns in _CORE_COLUMNS.items():
        source.require(table, columns.split())


def _groups(source: Source, remarks: dict[str, str]) -> list[Group]:
    groups = []
    for group_id, row in source.by_id("EcopathGroup", "GroupID", "Sequence").items():
        kind = source.read("EcopathGroup", row, fields.GROUP_TYPE.read)
        if not 0 <= kind <= 2:
            problem = f"Type is {row['type']!s}, but must be from 0 (consumer) to 2 (detritus)"
            raise source.error("EcopathGroup", row, problem)
        groups.append(
            Group(
                producer_share=kind if kind <= 1 else 0.0,
                is_detritus=kind > 1,
                remark=remarks.get(fields.group_remark_key(group_id), ""),
                database_id=group_id,
                **source.fields("EcopathGroup", row, fields.GROUP),
            )
        )
    ordered = sorted(groups, key=lambda group: group.is_detritus)
    if any(stored is not moved for stored, moved in zip(groups, ordered, strict=True)):
        source.notice(
            "warning",
            "table EcopathGroup",
            "A detritus group comes before a living group. It was moved to the end, so the groups' "
            "numbers differ from the file's.",
            "In EwE, move the detritus groups to the end.",
        )
    return ordered


def _fleets(source: Source, remarks: dict[str, str]) -> list[Fleet]:
    return [
        Fleet(
            remark=remarks.get(fields.fleet_remark_key(fleet_id), ""),
            database_id=fleet_id,
            **source.fields("EcopathFleet", row, fields.FLEET),
        )
        for fleet_id, row in source.by_id("EcopathFleet", "FleetID", "Sequence").items()
    ]


def read_metadata(source: Source) -> Metadata:
    rows = source.database.rows("EcopathModel")
    if not rows:
        return Metadata()
    values = source.fields("EcopathModel", rows[0], fields.METADATA + fields.BOUNDS)
    metadata = Metadata(time_unit=source.read("EcopathModel", rows[0], _time_unit), **values)
    if metadata.south_degrees > metadata.north_degrees:
        metadata.south_degrees, metadata.north_degrees = (
            metadata.north_degrees,
            metadata.south_degrees,
        )
    if not any(values[bound.attribute] for bound in fields.BOUNDS):  # All 0: never entered.
        for bound in fields.BOUNDS:
            setattr(metadata, bound.attribute, math.nan)
    return metadata


def _time_unit(row: Row) -> str:
    code = whole_number(row, "UnitTime", 1)
    return fields.TIME_UNITS.get(code) or text(row, "UnitTimeCustom") or "year"


def _stanzas(source: Source, model: Model) -> list[Stanza]:
    stanza_rows = source.by_id("Stanza", "StanzaID", "StanzaID")
    stages = _stages(source, model, list(stanza_rows))
    stanzas = []
    for position, (stanza_id, row) in enumerate(stanza_rows.items()):
        values = source.fields("Stanza", row, fields.STANZA)
        stanza = Stanza(stages=stages[position], database_id=stanza_id, **values)
        if stanza.stages:
            read_leading_stages(source, stanza, row)
            stanzas.append(stanza)
        else:
            remedy = "It changes no result; delete it in EwE."
            source.notice("note", f"stanza '{stanza.name}'", "It has no life stage.", remedy)
    return stanzas


def _stages(source: Source, model: Model, stanza_ids: list[int]) -> dict[int, list[LifeStage]]:
    """The life stages, youngest first, by the position of their stanza."""
    table = "StanzaLifeStage"
    owners = source.positions(table, "StanzaID", stanza_ids).tolist()
    groups = source.positions(table, "GroupID", axis_ids(model)["group"]).tolist()
    stages: dict[int, list[LifeStage]] = defaultdict(list)
    for row, owner, group in zip(source.database.rows(table), owners, groups, strict=True):
        if owner < 0 or group < 0:
            source.notice(
                "note" if owner < 0 else "warning",
                f"table {table}",
                f"The stage with StanzaID {row['stanzaid']!s} and GroupID {row['groupid']!s} was "
                f"left out, as there is no such {'stanza' if owner < 0 else 'group'}.",
                "Check the multi-stanza groups in EwE, and save the model again.",
            )
            continue
        stages[owner].append(LifeStage(group, **source.fields(table, row, fields.LIFE_STAGE)))
    for members in stages.values():
        members.sort(key=lambda stage: stage.start_age_months)
    return stages


def leading_stage_numbers(row: Row) -> tuple[int, int]:
    """Of the stages that lead for biomass and for Q/B, from 1. Below 1 means that none is named."""
    biomass = whole_number(row, "LeadingLifeStage")
    return biomass, whole_number(row, "LeadingCB", biomass)


def read_leading_stages(source: Source, stanza: Stanza, row: Row) -> None:
    """Where a file names no leading stage, we take the oldest, whose values people usually enter.

    EwE takes the youngest. That gives other numbers if the stored stages do not fit one another.
    """
    count = len(stanza.stages)
    biomass, qb = source.read("Stanza", row, leading_stage_numbers)
    if count > 1 and min(biomass, qb) < 1:
        source.notice(
            "warning",
            f"stanza '{stanza.name}'",
            f"The file names no leading stage for {'biomass' if biomass < 1 else 'Q/B'}. EwE "
            "then takes the youngest stage, so its biomass and Q/B can differ from ours.",
            "Choose the leading stage in EwE, or convert the model to a new file, which names it.",
        )
    if max(biomass, qb) > count:
        source.notice(
            "warning",
            f"stanza '{stanza.name}'",
            f"The file names stage {max(biomass, qb)} as the leading stage, but there are only "
            f"{count} stages. The oldest stage is used.",
            "Choose the leading stage again in EwE.",
        )
    stanza.leading_biomass_stage = (min(biomass, count) if biomass > 0 else count) - 1
    stanza.leading_qb_stage = min(qb, count) - 1 if qb > 0 else stanza.leading_biomass_stage


def _read_pedigree(source: Source, model: Model) -> None:
    table = "EcopathGroupPedigree"
    level_rows = source.by_id("Pedigree", "LevelID", "LevelID")
    levels = [
        PedigreeLevel(**source.fields("Pedigree", row, fields.PEDIGREE_LEVEL))
        for row in level_rows.values()
    ]
    groups = source.positions(table, "GroupID", axis_ids(model)["group"])
    chosen = source.positions(table, "LevelID", level_rows)
    for row, group, level in zip(source.database.rows(table), groups, chosen, strict=True):
        variable = fields.pedigree_variable(row)
        if variable and group >= 0 and level >= 0:
            model.groups[group].pedigree[variable] = levels[level]
