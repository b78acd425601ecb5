"""Access files through an ODBC driver: Microsoft's on Windows, or that of mdbtools."""

import shutil
import struct
import tempfile
from contextlib import closing
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from formats.errors import FormatError, import_extra
from formats.ewe_database.access.adapter import AccessFile
from formats.ewe_database.access.header import check_header, is_ace
from formats.ewe_database.cells import as_type
from formats.ewe_database.changes import Changes, changes_between
from formats.ewe_database.tables import Cell, CellType, Database, DatabaseTable
from formats.findings import warn

_WITHOUT_ODBC = "Leave out --engine odbc: the built-in engine needs no driver."
_MDBTOOLS = "mdbtools"
_TYPES: dict[type, CellType] = {
    bool: "boolean",
    int: "long",
    float: "double",
    Decimal: "double",
    datetime: "date",
    bytes: "binary",
    bytearray: "binary",
}
#: Drivers give the size of a number in bytes, digits or bits.
_NARROW_TYPES: dict[tuple[type, int], CellType] = {
    (int, 1): "byte",
    (int, 3): "byte",
    (int, 2): "integer",
    (int, 5): "integer",
    (float, 4): "single",
    (float, 7): "single",
    (float, 24): "single",
}


def read_database(path: Path) -> Database:
    """The tables as a driver gives them, which must be as the built-in engine gives them."""
    pyodbc = import_extra("pyodbc", "odbc")
    check_header(path)
    driver = _driver(path, pyodbc.drivers())
    try:
        expected = _sound_tables(path)
    except FormatError:
        if _MDBTOOLS in driver.lower():  # It can crash on a damaged file, or ignore the damage.
            raise
        expected = None
        warn(
            f"{path}: only the ODBC driver can read this file, so its values could not be checked "
            "with the built-in engine."
        )
    try:
        database = _through_driver(pyodbc, driver, path)
    except (pyodbc.Error, ValueError, struct.error) as error:
        raise FormatError(
            f"{path}: the ODBC driver '{driver}' cannot read it ({error}). {_WITHOUT_ODBC}"
        ) from error
    if expected is not None:
        _check_agreement(f"{path}: the ODBC driver '{driver}'", database, expected)
    return database


def _sound_tables(path: Path) -> Database:
    file = AccessFile(path)
    database = file.read()
    if file.damaged_texts:
        raise FormatError(
            f"{path}: a text in table {file.damaged_texts[0].table} is damaged. {_WITHOUT_ODBC}"
        )
    return database


def _driver(path: Path, installed: list[str]) -> str:
    for word in ("*.accdb", _MDBTOOLS, "microsoft access driver"):
        for name in installed:
            if word in name.lower():
                return name
    raise FormatError(
        f"{path}: no ODBC driver for Access is installed. Install Microsoft's Access Database "
        f"Engine (64-bit for a 64-bit Python), or on Linux odbc-mdbtools. {_WITHOUT_ODBC}"
    )


def _through_driver(pyodbc: Any, driver: str, path: Path) -> Database:
    # A driver may write to the file or lock it, and a name may hold the `;` that ends a setting.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, "copy.accdb" if is_ace(path) else "copy.mdb")
        shutil.copyfile(path, copy)
        settings = f"DRIVER={{{driver}}};DBQ={copy}"
        with closing(pyodbc.connect(settings, readonly=True, autocommit=True)) as connection:
            is_mdbtools = _MDBTOOLS in driver.lower()
            names = [row[2] for row in connection.cursor().tables() if row[3] == "TABLE"]
            return Database(
                _table(connection, name, pyodbc.SQL_FLOAT if is_mdbtools else None)
                for name in sorted(names)
                if not name.startswith("MSys")
            )


def _table(connection: Any, name: str, raw_single_type: int | None) -> DatabaseTable:
    """`raw_single_type` is the SQL type whose bytes we must decode, for mdbtools only."""
    with closing(connection.cursor()) as cursor:
        connection.clear_output_converters()  # With one in place, pyodbc calls the column text.
        cursor.execute("SELECT * FROM " + (f"[{name}]" if raw_single_type is None else f'"{name}"'))
        columns = {
            column: _NARROW_TYPES.get((kind, size), _TYPES.get(kind, "text"))
            for column, kind, _, size, *_ in cursor.description
        }
        if raw_single_type is not None:
            connection.add_output_converter(raw_single_type, _decode_single)
        found = cursor.fetchall()
    keys, kinds = [column.lower() for column in columns], list(columns.values())
    rows = [dict(zip(keys, map(_cell, row, kinds), strict=True)) for row in found]
    return DatabaseTable(name, columns, rows)


def _decode_single(raw: bytes | None) -> float | None:
    """mdbtools gives a Single's four bytes to a caller that asked for eight."""
    return None if raw is None else float(struct.unpack("<f", raw)[0])


def _cell(value: Any, kind: CellType) -> Cell:
    if kind == "integer" and value is not None and value >= 2**15:
        return int(value) - 2**16  # mdbtools reads -1 as 65535.
    return as_type(float(value) if isinstance(value, Decimal) else value, kind)


def _check_agreement(subject: str, database: Database, expected: Database) -> None:
    for table in expected:
        is_same = (
            table.name in database
            and database[table.name].columns.keys() == table.columns.keys()
            and changes_between(table, database[table.name].rows) == Changes()
        )
        if not is_same:
            raise FormatError(
                f"{subject} reads table {table.name} differently from the built-in engine does, so "
                f"its values were not used (mdbtools cuts text at 16 kB). {_WITHOUT_ODBC}"
            )
