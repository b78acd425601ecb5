"""Our own look-up of keys must refuse what the library's scan refuses."""

import pytest
from pyopenvba.access import AccessDatabase, ColumnSpec, IndexSpec
from pyopenvba.access._index import leaf_pages
from pyopenvba.access_read import AccessError

from formats.ewe_database.access import bulk, patches


def test_a_repeated_key_is_refused_at_the_edges_of_every_page(tmp_path):
    patches.patch_pyopenvba()
    database = AccessDatabase.create_new(tmp_path / "keys.accdb")
    key = IndexSpec("PrimaryKey", (("ID", True),), unique=True, primary=True)
    database.create_table("T", [ColumnSpec("ID", "long"), ColumnSpec("Value", "long")], [key])
    bulk.fill(database.table("T"), [{"ID": 2 * number} for number in range(1500)])
    table = bulk.EditedTable(database.table("T"))
    pages = list(leaf_pages(database.store, table.definition.real_indexes[0].root_page))
    assert len(pages) > 2
    rows = {(row_id.page, row_id.slot): (row_id, row) for row_id, row in table.rows_with_ids()}
    for entry in [page.entries[place] for page in pages for place in (0, -1)]:
        row_id, row = rows[entry.page, entry.row]
        with pytest.raises(AccessError, match="same key"):
            table.insert_row({"ID": row["ID"]})
        table.update_row(row_id, {"Value": 1})
        table.insert_row({"ID": row["ID"] + 1})
        with pytest.raises(AccessError, match="same key"):
            table.update_row(row_id, {"ID": row["ID"] + 1})
    assert table.row_count == 1500 + 2 * len(pages)
