"""Access files through pyOpenVBA, which no module outside this folder knows."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from pyopenvba.access import AccessDatabase, ColumnSpec, IndexSpec, Table as StoredTable

from formats.errors import EweBridgeError, FormatError
from formats.ewe_database import schema
from formats.ewe_database.access import bulk, patches
from formats.ewe_database.access.damage import DamagedText
from formats.ewe_database.access.header import check_header, damaged
from formats.ewe_database.access.long_texts import TolerantTable
from formats.ewe_database.cells import Row, as_type, single, zero
from formats.ewe_database.changes import Changes
from formats.ewe_database.losses import Losses
from formats.ewe_database.tables import Cell, CellType, Database, DatabaseTable

_TYPES: dict[str, CellType] = {
    "Boolean": "boolean",
    "Byte": "byte",
    "Integer": "integer",
    "Long": "long",
    "BigInt": "long",
    "Single": "single",
    "Double": "double",
    "Currency": "double",
    "Decimal": "double",
    "DateTime": "date",
    "Binary": "binary",
    "OLE": "binary",
}
_CONVERTERS: dict[str, Callable[[Any], Cell]] = {
    "Single": single,
    "Currency": float,
    "Decimal": float,
    "GUID": str,
    # Access counts whole seconds, and stores them as an inexact fraction of a day.
    "DateTime": lambda date: (date + timedelta(seconds=0.5)).replace(microsecond=0),
}
_NEW_COLUMN_TYPES = {"text": "memo", "date": "datetime", "binary": "ole"}
_MEMOS_NEVER_NULL = ("description", "zscale", "timevalues")
#: Required columns that EwE's upgrades leave NULL and that it never sets, so a row with such a
#: NULL could not be saved again.
_NEVER_SAVED = (
    "fishmortmax",
    "kalwt",
    "hatchcode",
    "zmaxscale",
    "variablename",
    "ecosimscenarioid",
)
#: Required columns whose default is also what EwE reads a NULL as. Any other NULL stays, since
#: a default in its place could change results.
_NULL_MEANS_DEFAULT = (
    "othermort",
    "vbk",
    "firstyear",
    "numyears",
    "effortconversionfactor",
    "imedbase",
    "semult",
)
#: The columns in which a new row gets the default in place of a NULL.
_DEFAULT_FOR_NULL = _NEVER_SAVED + _NULL_MEANS_DEFAULT
#: The key of every table of the Value Chain plug-in.
_PLUG_IN_KEY = "DBID"
_INDEX_COUNTS_OFFSET = 0x2F
#: Access allows 32.
_MOST_INDEXES = 1000


class _CheckedDatabase(AccessDatabase):  # type: ignore[misc]  # pyOpenVBA declares no types.
    def definition(self, page: int) -> Any:
        """The library would loop over a damaged count of indexes until memory runs out."""
        if (
            max(struct.unpack_from("<II", self.store.read(page), _INDEX_COUNTS_OFFSET))
            > _MOST_INDEXES
        ):
            raise ValueError(f"the table at page {page} has an impossible number of indexes")
        return super().definition(page)


class AccessFile:
    """An Access database, held in memory. The file itself is never written to.

    If `content` is given, `path` is only what messages call it.
    """

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        if content is None:
            check_header(path)
            content = path.read_bytes()
        self._path = path
        #: The long texts that `read` gave as NULL.
        self.damaged_texts: list[DamagedText] = []
        with self._reading():
            self._file = _CheckedDatabase(content)

    def read(self) -> Database:
        self.damaged_texts = []
        with self._reading():
            self._check_row_count(self._file.table("MSysObjects"), len(self._file.catalog()))
            return Database([self._table(name) for name in self._file.table_names()])

    def repair(self, losses: Losses) -> None:
        """Empty the damaged texts that `read` met, so that the copy is sound."""
        for name in dict.fromkeys(text.table for text in self.damaged_texts):
            with self._writing(name):
                stored = TolerantTable(self._file.table(name))
                encoder = _RowEncoder(stored, losses)
                for _, row_id, column in stored.damaged_cells():
                    stored.update_row(row_id, encoder.cells({column.lower(): ""}))
                    losses.add("damaged texts, now empty", f"{name}.{column}")

    def create(self, table: DatabaseTable) -> None:
        columns = [
            ColumnSpec(name, _NEW_COLUMN_TYPES.get(kind, kind))
            for name, kind in table.columns.items()
        ]
        key = IndexSpec("PrimaryKey", ((_PLUG_IN_KEY, True),), unique=True, primary=True)
        with self._writing(table.name):
            self._file.create_table(table.name, columns, [key] * (_PLUG_IN_KEY in table.columns))

    def change(self, table: DatabaseTable, changes: Changes, losses: Losses) -> None:
        with self._writing(table.name):
            stored = bulk.EditedTable(self._file.table(table.name))
            encoder = _RowEncoder(stored, losses)
            inserted = [encoder.whole_row(row) for row in changes.inserted]
            if len(changes.deleted) == len(table.rows):
                if table.rows:
                    stored.truncate()
                bulk.fill(stored, inserted)
                return
            row_ids = [row_id for row_id, _ in stored.rows_with_ids()]
            for position in changes.deleted:
                stored.delete_row(row_ids[position])
            for position, row in changes.updated.items():
                stored.update_row(row_ids[position], encoder.cells(row))
            for values in inserted:
                stored.insert_row(values)

    def save(self, path: Path) -> None:
        path.write_bytes(self._file.to_bytes())

    def _table(self, name: str) -> DatabaseTable:
        stored = TolerantTable(self._file.table(name))
        table = DatabaseTable(
            name, {column.name: _cell_type(column.type_name) for column in stored.columns}
        )
        keys = [column.lower() for column in table.columns]
        table.rows = [dict(zip(keys, row.values(), strict=True)) for row in stored.rows()]
        for key, column in zip(keys, stored.columns, strict=True):
            if convert := _CONVERTERS.get(column.type_name):
                for row in table.rows:
                    row[key] = None if row[key] is None else convert(row[key])
        self._check_row_count(stored, len(table.rows))
        if stored.has_damage:
            if stored.lacks_pages():
                raise damaged(self._path, f"the file ends before the texts of table {name} do")
            self.damaged_texts += [
                DamagedText(name, position, column)
                for position, _, column in stored.damaged_cells()
            ]
        return table

    def _check_row_count(self, stored: StoredTable, count: int) -> None:
        """The library ignores pages that are gone, so a file cut short would lose rows.

        A table's own count can be stale after a crash, so the count of its primary key decides.
        """
        key = stored.primary_key
        if count < stored.row_count and not (key and count == sum(1 for _ in key.entries())):
            cause = f"table {stored.name} has {count} of its {stored.row_count} rows"
            raise damaged(self._path, cause)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (EweBridgeError, MemoryError):
            raise
        except Exception as error:  # Damaged bytes can raise almost anything in the library.
            raise damaged(self._path, error) from error

    @contextmanager
    def _writing(self, table: str) -> Iterator[None]:
        patches.patch_pyopenvba()
        try:
            yield
        except (EweBridgeError, MemoryError):
            raise
        except Exception as error:  # Reading does not visit the indexes, which may be damaged.
            raise FormatError(
                f"{self._path}: table {table} refuses a value ({error}). Correct that "
                "value, or write .eiixml instead. If this database is an old one, compacting it in "
                "EwE may help."
            ) from error


class _RowEncoder:
    """Converts our rows to the values that one Access table accepts."""

    def __init__(self, table: StoredTable, losses: Losses) -> None:
        self._table, self._losses = table.name, losses
        self._columns = {column.name.lower(): column for column in table.columns}
        rules = table.rules()
        self._required = set(rules.required)
        self._blank: Row = dict.fromkeys(self._columns) | {
            name.lower(): self._default(name.lower(), rules.defaults.get(name, ""))
            for name in rules.required
        }
        # EwE's own files hold NULL in required columns that an upgrade added, and copies keep it.
        rules.required.clear()

    def cells(self, row: Row) -> dict[str, object]:
        return {
            self._columns[key].name: self._text(key, cell) if isinstance(cell, str) else cell
            for key, cell in row.items()
        }

    def whole_row(self, row: Row) -> dict[str, object]:
        """A cell that is not given is NULL, as after an upgrade, unless the table requires one."""
        given = {
            key: cell
            for key, cell in row.items()
            if cell is not None or key not in _DEFAULT_FOR_NULL
        }
        return self.cells(self._blank | given)

    def _default(self, key: str, own_default: str) -> Cell:
        """The library would take the table's own default of 0.3 for a Decimal, and refuse it."""
        kind = _cell_type(self._columns[key].type_name)
        known = schema.columns(self._table).get(key)
        if known and known.default is not None:
            return as_type(known.default, kind)
        try:
            return as_type({"True": "1"}.get(own_default, own_default.strip('="')), kind)
        except ValueError:
            return zero(kind)

    def _text(self, key: str, text: str) -> str | None:
        column = self._columns[key]
        place = f"{self._table}.{column.name} {text[:30]!r}"
        # A leading byte-order mark would be taken for the mark of compressed text.
        units = text.lstrip("\ufeff").encode("utf-16-le", errors="ignore")
        if units.decode("utf-16-le") != text:
            self._losses.add("characters that Access cannot hold", place)
        if not column.is_long_value and len(units) > column.length:
            self._losses.add(f"text cut to {column.length // 2} characters", place)
            units = units[: column.length]
        if units or not column.is_long_value:
            return units.decode("utf-16-le", errors="ignore")
        # The library stores no empty memo, and EwE stops at a NULL where it needs a text.
        is_needed = column.name in self._required or key in _MEMOS_NEVER_NULL
        return " " if is_needed else None


def _cell_type(type_name: str) -> CellType:
    return _TYPES.get(type_name, "text")
