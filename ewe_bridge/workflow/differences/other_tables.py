"""The parts of EwE's tables that no Model interprets, such as Ecospace. They are compared whole."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterator

from ewe_bridge.workflow.differences.result import Change
from ewe_bridge.workflow.differences.values import seven_digits
from formats.ewe_database import private, schema
from formats.ewe_database.cells import UNKNOWN
from formats.ewe_database.scenario_reading import is_shared_arena
from formats.ewe_database.tables import Cell, DatabaseTable
from formats.ewe_database.upgrades import upgraded
from formats.model import Model

#: Tables whose content has entries of its own, and tables that only hold EwE's logs.
_COVERED = frozenset(
    """
    EcopathModel EcopathGroup EcopathDietComp EcopathFleet EcopathCatch EcopathDiscardFate Stanza
    StanzaLifeStage Pedigree EcopathGroupPedigree EcosimTimeSeries EcosimTimeSeriesDataset
    EcosimTimeSeriesFleet EcosimTimeSeriesGroup EcosimModel EcosimScenario EcosimScenarioGroup
    EcosimScenarioFleet EcosimScenarioForcingMatrix EcosimScenarioPredPreyShape EcosimStanzaShape
    EcosimScenarioCapacityDrivers EcosimScenarioShapeMedWeightsGroup EcosimShape EcosimShapeTime
    EcosimScenarioShapeMedWeightsFleet EcosimShapeEggProd EcosimShapeMediation EcosimShapeFishRate
    EcosimShapeFishMort EcosimScenarioArena UpdateLog Quote
    """.lower().split()
)
#: The inputs in those tables that have no entries, since no computation of ours uses them.
_UNUSED_INPUTS = {
    "EcopathGroup": ("NonMarketValue", "AinLW", "BinLW", "Loo", "Winf", "t0", "Tcatch", "Tmax"),
    "EcosimScenario": ("NutPBmax",),
    "EcosimScenarioFleet": ("Epower", "PCapBase", "CapDepreciate", "CapBaseGrowth"),
}
_ARENAS = "ecosimscenarioarena"
_BOOKKEEPING_COLUMNS = {"lastsaved", "lastsavedversion", "sequence"}
_REMARKS = "auxillary"


def table_changes(old: Model, new: Model) -> Iterator[Change]:
    """A row for each table that differs in the columns that both models have."""
    old_tables, new_tables = _other_tables(old), _other_tables(new)
    for key in sorted(old_tables.keys() | new_tables.keys()):
        tables = [side[key] for side in (old_tables, new_tables) if key in side]
        columns = set.intersection(*map(_columns, tables))
        before, after = (_rows(side.get(key), columns) for side in (old_tables, new_tables))
        if before != after:
            count = max((before - after).total(), (after - before).total())
            field = f"rows ({count} differ{'s' * (count == 1)})"
            yield Change("table", tables[-1].name, field, before.total(), after.total())


def table_lines(model: Model) -> Iterator[str]:
    """A line for each table, with a checksum that changes when its content does."""
    for _, table in sorted(_other_tables(model).items()):
        rows = sorted(map(repr, _rows(table, _columns(table)).elements()))
        checksum = hashlib.sha256("".join(rows).encode()).hexdigest()[:12]
        yield f"table | {table.name} | rows: {len(rows)}, checksum {checksum}"


def _other_tables(model: Model) -> dict[str, DatabaseTable]:
    if not len(model.database):
        return {}
    tables = {table.name.lower(): table for table in upgraded(model.database, label=model.label)}
    if _REMARKS in tables:
        tables[_REMARKS] = _remarks_on_cells(tables[_REMARKS])
    others = [table for key, table in tables.items() if key not in _COVERED]
    for name, columns in _UNUSED_INPUTS.items():
        if table := tables.get(name.lower()):
            others += [_entered_values(table, column) for column in columns]
    if _ARENAS in tables:
        others.append(_shared_arenas(tables[_ARENAS]))
    return {table.name.lower(): table for table in others if table.rows}


def _entered_values(table: DatabaseTable, column: str) -> DatabaseTable:
    """One column without its blanks and defaults, and without the IDs, which a copy may change."""
    key = column.lower()
    # EwE also stores -1 for a growth input that is blank.
    untouched = ("", _cell(-1.0), _cell(schema.columns(table.name)[key].default))
    rows = [row for row in table.rows if _cell(row.get(key)) not in untouched]
    return DatabaseTable(f"{table.name}.{column}", {column: "single"}, rows)


def _shared_arenas(table: DatabaseTable) -> DatabaseTable:
    """Without the rows that give each link its own arena, which EwE adds when it saves."""
    return DatabaseTable(table.name, table.columns, list(filter(is_shared_arena, table.rows)))


def _remarks_on_cells(table: DatabaseTable) -> DatabaseTable:
    """Without colours, and without the remarks that are entries of their own."""

    def is_entry(key: str) -> bool:
        is_of_member = key.startswith(("EcoPathGroupInput:", "FleetInput:"))
        return key == private.KEY or (is_of_member and key.endswith(":Name"))

    rows = [
        row for row in table.rows if _cell(row.get("remark")) and not is_entry(str(row["valueid"]))
    ]
    return DatabaseTable(table.name, {"ValueID": "text", "Remark": "text"}, rows)


def _columns(table: DatabaseTable) -> set[str]:
    return set(map(str.lower, table.columns)) - _BOOKKEEPING_COLUMNS


def _rows(table: DatabaseTable | None, columns: Collection[str]) -> Counter[tuple[str, ...]]:
    ordered, rows = sorted(columns), table.rows if table else []
    return Counter(tuple(_cell(row.get(column)) for column in ordered) for row in rows)


def _cell(cell: Cell) -> str:
    """Containers disagree on a blank: it may be NULL, 0, -9999 or an empty text."""
    if not cell or cell == UNKNOWN:
        return ""
    if isinstance(cell, int):
        return str(int(cell))
    return seven_digits(cell) if isinstance(cell, float) else " ".join(str(cell).split())
