"""The table of results that Rpath's `write.Rpath()` makes. It has trophic levels and no diet."""

from pathlib import Path

import numpy as np

from formats.limits import check_counts
from formats.model import Model
from formats.parts import Fleet
from formats.r_objects.frames import frame_table
from formats.r_objects.values import RValue
from formats.read_options import ReadOptions
from formats.rpath.vocabulary import DETRITUS_TYPE, FLEET_TYPE, group_of_type
from formats.tabular.columns import find_columns, header_row
from formats.tabular.table import Table

_ATTRIBUTES = {"TL": "trophic_level", "Biomass": "biomass", "PB": "pb", "QB": "qb", "EE": "ee"}
_COLUMNS = dict.fromkeys(("Group", "type", *_ATTRIBUTES, "Removals"), ())


def is_result_table(table: Table) -> bool:
    return header_row(table, _COLUMNS, _COLUMNS) is not None


def read(frame: RValue, path: Path, name: str, options: ReadOptions) -> Model:
    columns = find_columns(frame_table(frame, path, name), _COLUMNS)
    types = dict(zip(columns.rows, columns.numbers("type").tolist(), strict=True))
    columns.rows = [row for row in columns.rows if types[row] != FLEET_TYPE]
    columns.rows.sort(key=lambda row: types[row] == DETRITUS_TYPE)
    check_counts(path, len(columns))
    groups = [
        group_of_type(text, types[row])
        for row, text in zip(columns.rows, columns.texts("Group"), strict=True)
    ]
    catch = np.nan_to_num(columns.numbers("Removals"))[:, None]
    model = Model(groups, [Fleet("Catch")], landings=catch)
    return model.with_values(
        **{attribute: columns.numbers(heading) for heading, attribute in _ATTRIBUTES.items()}
    )
