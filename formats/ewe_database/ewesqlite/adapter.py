"""SQLite files. Only a temporary copy is opened, as even reading can write to a journal."""

import errno
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from formats.errors import FormatError
from formats.ewe_database import schema
from formats.ewe_database.cells import Row, as_type
from formats.ewe_database.changes import Changes
from formats.ewe_database.losses import Losses
from formats.ewe_database.tables import Cell, CellType, Database, DatabaseTable

_SIGNATURE = b"SQLite format 3\0"
#: They hold the last transactions of a file that is open, or whose program was killed.
_JOURNALS = ("-wal", "-journal")
#: SQLite's own tables, and the history of Entity Framework, which stays as it is in a copy.
_BOOKKEEPING = ("sqlite_", "__ef")
_DECLARED_TYPES: dict[str, CellType] = {
    "INT": "long",
    "BOOL": "boolean",
    "BLOB": "binary",
    "REAL": "double",
    "FLOA": "double",
    "DOUB": "double",
}
_NEW_COLUMN_TYPES = {
    "single": "REAL",
    "double": "REAL",
    "text": "TEXT",
    "date": "TEXT",
    "binary": "BLOB",
}


def is_sqlite(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as handle:
        return handle.read(len(_SIGNATURE)) == _SIGNATURE


@contextmanager
def open_copy(path: Path) -> Iterator["SqliteFile"]:
    if not is_sqlite(path):
        raise FormatError(
            f"{path}: this is not an SQLite database, as it does not begin like one. Check that "
            "it is the right file."
        )
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        for suffix in ("", *_JOURNALS):
            if Path(f"{path}{suffix}").exists():
                shutil.copyfile(f"{path}{suffix}", f"{copy}{suffix}")
        try:
            with closing(sqlite3.connect(copy)) as connection:
                yield SqliteFile(connection, copy, path)
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                raise OSError(errno.ENOSPC, f"{error}, in {Path(folder).parent}") from error
            raise _damaged(path, error) from error


def _damaged(path: Path, cause: object) -> FormatError:
    return FormatError(
        f"{path}: the SQLite database is damaged or cut short ({cause}). Copy it again, or save "
        "it again from EwE."
    )


class SqliteFile:
    def __init__(self, connection: sqlite3.Connection, copy: Path, label: Path) -> None:
        self._connection, self._copy, self._label = connection, copy, label
        connection.execute("PRAGMA trusted_schema = OFF")
        connection.execute("PRAGMA foreign_keys = OFF")  # The tables change one at a time.
        connection.execute("PRAGMA journal_mode = DELETE")

    def read(self) -> Database:
        (verdict,) = self._connection.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise _damaged(self._label, " ".join(verdict.split()))
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 ORDER BY name"
        names = [str(name) for (name,) in self._connection.execute(query)]
        return Database(
            self._table(name) for name in names if not name.lower().startswith(_BOOKKEEPING)
        )

    def repair(self, losses: Losses) -> None:
        """There is nothing to repair, as `read` refuses any damage."""

    def create(self, table: DatabaseTable) -> None:
        columns = ", ".join(
            f"{_quoted(name)} {_NEW_COLUMN_TYPES.get(kind, 'INTEGER')}"
            for name, kind in table.columns.items()
        )
        self._connection.execute(f"CREATE TABLE {_quoted(table.name)} ({columns})")

    def change(self, table: DatabaseTable, changes: Changes, losses: Losses) -> None:
        try:
            self._change(table, changes, losses)
        except (sqlite3.IntegrityError, OverflowError) as error:
            raise FormatError(
                f"{self._label}: table {table.name} refuses a value ({error}). "
                "Correct that value, or write .eiixml instead."
            ) from error

    def save(self, path: Path) -> None:
        self._connection.commit()
        shutil.copyfile(self._copy, path)

    def _table(self, name: str) -> DatabaseTable:
        declared = self._connection.execute("SELECT name, type FROM pragma_table_info(?)", [name])
        table = DatabaseTable(
            name, {column: _cell_type(name, column, kind) for column, kind in declared}
        )
        keys = [column.lower() for column in table.columns]
        found = self._select(name, ", ".join(map(_quoted, table.columns)))
        table.rows = [dict(zip(keys, row, strict=True)) for row in found]
        for key, kind in zip(keys, table.columns.values(), strict=True):
            if kind in ("single", "boolean"):
                for row in table.rows:
                    if isinstance(row[key], int | float):
                        row[key] = as_type(row[key], kind) if kind == "single" else bool(row[key])
        return table

    def _select(self, table: str, columns: str) -> sqlite3.Cursor:
        """Without an index, rows come in the same order whichever columns are asked for."""
        return self._connection.execute(f"SELECT {columns} FROM {_quoted(table)} NOT INDEXED")

    def _change(self, table: DatabaseTable, changes: Changes, losses: Losses) -> None:
        name, execute = _quoted(table.name), self._connection.execute
        spelling = {column.lower(): _quoted(column) for column in table.columns}
        row_ids = self._select(table.name, "rowid").fetchall()
        for position in changes.deleted:
            execute(f"DELETE FROM {name} WHERE rowid = ?", row_ids[position])
        for position, row in changes.updated.items():
            assignments = ", ".join(f"{spelling[key]} = ?" for key in row)
            values = [*_values(table, row, losses), *row_ids[position]]
            execute(f"UPDATE {name} SET {assignments} WHERE rowid = ?", values)
        for row in changes.inserted:
            columns, marks = ", ".join(spelling[key] for key in row), ", ".join("?" * len(row))
            execute(
                f"INSERT INTO {name} ({columns}) VALUES ({marks})", [*_values(table, row, losses)]
            )


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _cell_type(table: str, column: str, declared: str) -> CellType:
    """SQLite declares no Boolean and no single precision, so those follow EwE's schema."""
    kind = next((kind for word, kind in _DECLARED_TYPES.items() if word in declared.upper()), None)
    known = schema.columns(table).get(column.lower())
    if known and (kind is None or (kind, known.type) == ("long", "boolean")):
        return "text" if "CHAR" in declared.upper() or "TEXT" in declared.upper() else known.type
    if kind == "double" and schema.is_ewes_own(table) and column.lower() != "lastsaved":
        return "single"
    return kind or "text"


def _values(table: DatabaseTable, row: Row, losses: Losses) -> Iterable[Cell]:
    for key, cell in row.items():
        if isinstance(cell, str):
            text = cell.encode(errors="ignore").decode()
            if text != cell:
                losses.add("characters that are not valid Unicode", f"{table.name}.{key}")
            yield text
        elif cell != cell:
            losses.add("NaN, now NULL", f"{table.name}.{key}")
            yield None
        else:
            yield str(cell) if isinstance(cell, datetime) else cell
