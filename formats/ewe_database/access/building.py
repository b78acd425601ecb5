"""An Access file with EwE's empty tables. Building it takes seconds, so it is cached."""

import functools
import logging
import tempfile
from datetime import datetime
from pathlib import Path
from typing import cast

import pyopenvba
from pyopenvba.access import AccessDatabase, ColumnSpec, IndexSpec

from formats import cache
from formats.ewe_database.access import bulk
from formats.ewe_database.access.patches import patch_pyopenvba
from formats.ewe_database.blank.definitions import ColumnDefinition, TableDefinition
from formats.ewe_database.blank.pedigree import usual_levels
from formats.ewe_database.blank.versions import tables_of
from formats.ewe_database.tables import CellType, Database, DatabaseTable

#: Raise it when this module builds another file from the same tables.
_BUILD_VERSION = 1
_ACCESS_TYPES = {"counter": "long", "date": "datetime"}
_CELL_TYPES = {"counter": "long", "memo": "text"}


@functools.cache
def blank_file(version: float) -> bytes:
    """The content of a database that has only its version and the usual pedigree levels."""
    tables = tables_of(version)
    key = repr((_BUILD_VERSION, pyopenvba.__version__, version, tables, usual_levels()))
    content = cache.load("databases", key)
    if content is None:
        logging.getLogger(__name__).info(
            "Building an empty EwE database. This takes a few seconds, and is done only once."
        )
        content = _build(tables, version)
        cache.store("databases", key, content)
    return content


def blank_tables(version: float) -> Database:
    """The tables of `blank_file`, without the row of its log. It is quicker than reading them."""
    database = Database()
    for table in tables_of(version):
        kinds = {column.name: _CELL_TYPES.get(column.type, column.type) for column in table.columns}
        database.add(DatabaseTable(table.name, cast(dict[str, CellType], kinds)))
    database["Pedigree"].rows = usual_levels().rows
    return database


def _build(tables: tuple[TableDefinition, ...], version: float) -> bytes:
    patch_pyopenvba()
    with tempfile.TemporaryDirectory() as folder:
        database = AccessDatabase.create_new(Path(folder, "blank.accdb"))
    for table in tables:
        columns = list(map(_column, table.columns))
        bulk.create_table(database, table.name, columns, _indexes(table))
    for table in tables:
        for key in table.foreign_keys:
            database.create_relationship(
                f"{table.name}_{key.column}",
                table.name,
                [key.column],
                key.parent_table,
                [key.parent_column],
                cascade_deletes=key.cascades_deletes,
                cascade_updates=key.cascades_updates,
            )
    today = datetime.now().replace(hour=0, minute=0, second=0, microsecond=0)
    database.table("UpdateLog").insert_row(
        {"Version": version, "Date": today, "Remark": "Created by ewe-bridge"}
    )
    pedigree = database.table("Pedigree")
    for row in usual_levels().rows:
        pedigree.insert_row(row)
    return bytes(database.to_bytes())


def _column(column: ColumnDefinition) -> ColumnSpec:
    return ColumnSpec(
        column.name,
        _ACCESS_TYPES.get(column.type, column.type),
        size=column.size,
        autonumber=column.type == "counter",
        required=column.is_required,
        default=column.default,
        allow_zero_length=column.may_be_empty if column.type in ("text", "memo") else None,
    )


def _indexes(table: TableDefinition) -> list[IndexSpec]:
    """EwE's upgrades drop some primary keys by name, so each has one."""
    unique = [IndexSpec(column, (column,), unique=True) for column in table.unique_columns]
    if not table.primary_key:
        return unique
    primary = IndexSpec("PrimaryKey", table.primary_key, unique=True, primary=True, required=True)
    return [primary, *unique]
