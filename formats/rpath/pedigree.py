"""Rpath's pedigree: half the width of a range, as a share of the value. 1 means none given."""

import numpy as np

from formats.model import Model
from formats.parts import PedigreeLevel, PedigreeVariable
from formats.rpath import vocabulary as words
from formats.rpath.flows import holds_notes
from formats.rpath.own_layout import columns_by_position
from formats.tabular.columns import find_columns
from formats.tabular.matching import Roster
from formats.tabular.table import Table

PEDIGREE_COLUMNS: dict[PedigreeVariable, str] = {
    "biomass": "Biomass",
    "pb": "PB",
    "qb": "QB",
    "diet": "Diet",
}


def read_pedigree(model: Model, table: Table, groups: Roster) -> None:
    columns = columns_by_position(table, words.PEDIGREE) or find_columns(
        table, words.aliases(words.PEDIGREE), optional=["Biomass"]
    )
    names = columns.texts("Group")
    in_order = names[: len(model.groups)] == model.group_names
    places = [[row] if in_order else groups.named(name) for row, name in enumerate(names)]
    widths = {
        key: columns.numbers(name) for key, name in PEDIGREE_COLUMNS.items() if name in columns
    }
    fleets = [place for place in columns.others if not holds_notes(columns, place)]
    widths["catch"] = np.nan_to_num(table.numbers(columns.rows, fleets)).max(axis=1, initial=0)
    for variable, column in widths.items():
        for found, width in zip(places, column, strict=True):
            if len(found) == 1 and found[0] < len(model.groups) and 0 < width < 1:
                level = PedigreeLevel(f"±{width:.0%}", confidence_percent=round(width * 100, 9))
                model.groups[found[0]].pedigree[variable] = level
