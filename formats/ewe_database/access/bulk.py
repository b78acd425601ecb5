"""Creating, filling and editing a table quickly, through private names of the pinned pyOpenVBA.

Row by row, the library scans the whole primary key and rewrites a page of every index, which takes
minutes for a dense diet table. Here each index is built afterwards, a leaf at a time. The library
still encodes every key and splits every page.
"""

import bisect
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pyopenvba.access import AccessDatabase, ColumnSpec, IndexSpec, RowId, Table, _props
from pyopenvba.access._btree import BTree, sort_key, stored_size
from pyopenvba.access._index import ENTRY_AREA, IndexEntry
from pyopenvba.access_read import AccessError

_SAME_KEY = "two rows have the same key"


def create_table(
    database: AccessDatabase, name: str, columns: list[ColumnSpec], indexes: list[IndexSpec]
) -> None:
    """The library stores a table's properties again for each column. We store them once."""
    bare = [
        replace(column, required=False, default=None, allow_zero_length=None) for column in columns
    ]
    database.create_table(name, bare, indexes)
    blob = _props.PropertyBlob()
    for column in columns:
        for key, value in column.properties().items():
            kind, flags = _props.ENGINE_PROPERTIES[key]
            stored = _props.PropertyValue(kind, flags, _props.encode_property_value(kind, value))
            blob.column_properties.setdefault(column.name, {})[key] = stored
    if blob.column_properties:
        row_id, _ = database.table(name)._catalog_row()
        properties = {"LvProp": _props.serialize_property_blob(blob)}
        database.table("MSysObjects").update_row(row_id, properties)


def fill(table: Table, rows: Iterable[Mapping[str, object]]) -> None:
    unindexed = _UnindexedTable(table)
    for row in rows:
        unindexed.insert_row(row)
    for position, real in enumerate(table.definition.real_indexes):
        collected = unindexed.collected[position]
        if real.unique and len(collected.keys) < len(collected.entries):
            raise AccessError(_SAME_KEY)
        _build_index(table._btree(position, real), sorted(collected.entries, key=sort_key))


class EditedTable(Table):  # type: ignore[misc]  # pyOpenVBA declares no types.
    """A table that keeps its other rows. It looks a new key up, where the library scans for it."""

    def __init__(self, table: Table) -> None:
        super().__init__(table.database, table.definition, table.name)
        self._rules = table.rules()

    def _check_unique(self, values: Mapping[str, object], exclude: RowId | None) -> None:
        for position, real, columns in self._real_indexes():
            key = self._key(real, columns, values) if real.unique else None
            if key is None:
                continue
            tree = self._btree(position, real)
            leaf = tree._descend(key)[-1]
            following = leaf.page.entries[leaf.position :]
            if not following and leaf.page.next:
                following = tree._load(leaf.page.next).entries
            for entry in following[:1]:
                if entry.key == key and RowId(entry.page, entry.row) != exclude:
                    raise AccessError(_SAME_KEY)


class _EntryCollector:
    """Takes the place of an index's tree while rows are inserted."""

    def __init__(self) -> None:
        self.entries: list[IndexEntry] = []
        self.keys: set[bytes] = set()

    def insert(self, key: bytes, page: int, row: int) -> bool:
        is_new = key not in self.keys
        self.keys.add(key)
        self.entries.append(IndexEntry(key, page, row, None))
        return is_new


class _UnindexedTable(EditedTable):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.collected: dict[int, _EntryCollector] = defaultdict(_EntryCollector)

    def _btree(self, position: int, real: object) -> Any:
        return self.collected[position]

    def _check_unique(self, values: object, exclude: object) -> None:
        """`fill` checks all the keys at once."""


def _build_index(tree: BTree, entries: list[IndexEntry]) -> None:
    start = 0
    while start < len(entries):
        first = entries[start]
        tree.insert(first.key, first.page, first.row)  # After a full leaf, this opens the next.
        path = tree._descend(sort_key(first))
        leaf = _filled_leaf(path[-1].page.entries, entries[start + 1 : start + ENTRY_AREA // 4])
        start += 1 + len(leaf) - len(path[-1].page.entries)
        tree._rewrite(path[-1].page, leaf, prefix=None)
        tree._refresh_separators(path, leaf[-1])


def _filled_leaf(leaf: list[IndexEntry], following: list[IndexEntry]) -> list[IndexEntry]:
    """A leaf's entries, with as many of the following ones as fit in its page."""
    counts = range(1, len(following) + 1)
    count = bisect.bisect(counts, ENTRY_AREA, key=lambda n: stored_size(leaf + following[:n]))
    return leaf + following[:count]
