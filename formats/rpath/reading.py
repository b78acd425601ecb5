"""From Rpath's tables to a Model."""

import re
from pathlib import Path

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding
from formats.limits import check_counts
from formats.model import Model
from formats.parts import Array, Fleet
from formats.read_options import ReadOptions
from formats.rpath import finding, vocabulary as words
from formats.rpath.diet import read_diet
from formats.rpath.differences import adapt_to_ewe
from formats.rpath.flow_sheets import flow_sheets, flows_from_sheets
from formats.rpath.flows import flows_by_heading, flows_by_position, has_flow_columns
from formats.rpath.own_layout import model_in_own_layout
from formats.rpath.pedigree import read_pedigree
from formats.rpath.stanzas import read_stanzas
from formats.rpath.vocabulary import ATTRIBUTES, DETRITUS_TYPE, FLEET_TYPE
from formats.tabular.columns import Columns, find_columns, header_row, matching_columns
from formats.tabular.labels import is_total
from formats.tabular.matching import Roster
from formats.tabular.numbers import is_number
from formats.tabular.search import find_set
from formats.tabular.sets import TableSet
from formats.tabular.table import Table

# Rpath reads these as 0 when they are blank, and the other columns as unknown.
_ZERO_IF_BLANK = ("BioAcc", "Unassim", "DetInput")


def read(path: Path, options: ReadOptions) -> Model:
    tables = find_set(path, finding.RPATH, options)
    if tables.lead is None:
        problem = (
            "Rpath's model table is missing. Put NAME_model.csv, with the columns "
            f"{', '.join(words.HEADINGS[words.MODEL])}, beside the other files of the set."
        )
        raise finding.missing_table(tables, words.MODEL, problem)
    others = finding.grids_beside(path) if path.is_dir() else []
    for other in (other for other in others if other not in tables.paths):
        problem = f"this file is ignored, because the Rpath set of {tables.lead} is read."
        tables.warn(other.name, problem, "Give that file if it is the model that you want.")
    model, file = to_model(tables), tables.lead.path
    if not (model.landings.any() or model.discards.any()):
        for catches in finding.catch_tables_beside(tables.lead):
            problem = "this table is ignored, and the model table has no catches."
            remedy = (
                "Rpath keeps each fleet in the model table, as a row of type 3 and two columns."
            )
            model.findings.append(Finding("warning", str(catches), problem, remedy))
    stem = re.sub(r"[_ -]?(model|base|mod)$", "", file.stem)
    model.metadata.name = tables.model_name or stem or file.resolve().parent.name
    return model


def to_model(tables: TableSet) -> Model:
    """The model of a set that has a model table. It has no name yet."""
    table, diet = tables.table(words.MODEL), tables.table(words.DIET)
    assert table is not None
    own_layout = model_in_own_layout(table, diet) if diet else None
    columns = _named_columns(table) if own_layout is None else own_layout
    model = _groups_and_flows(columns, tables, by_position=own_layout is not None)
    if diet is None:
        problem = (
            "Rpath's diet table is missing. Put NAME_diet.csv, with prey in rows and predators in "
            "columns, beside the model table."
        )
        raise finding.missing_table(tables, words.DIET, problem)
    groups = Roster.of(model.group_names, "group", table.title)
    read_diet(model, diet, groups, tables, by_position=own_layout is not None)
    read_stanzas(model, groups, tables)
    if pedigree := tables.table(words.PEDIGREE):
        read_pedigree(model, pedigree, groups)
    model.findings = [*tables.findings, *adapt_to_ewe(model)]
    return model


def _named_columns(table: Table) -> Columns:
    """The rows of groups and fleets, without a last row of sums or the notes under the table."""
    columns = _columns_in_rpath_order(table) or find_columns(table, words.aliases(words.MODEL))
    _drop_notes_below(columns)
    last = len(columns) - 1
    ends_in_total = last >= 0 and is_total(columns.text(last, "Group"))
    if ends_in_total and columns.number(last, "Type") != FLEET_TYPE:
        columns.rows.pop()
    return columns


def _drop_notes_below(columns: Columns) -> None:
    """After the last row with a type, text is a note. So is all that follows an empty line."""
    table, rows = columns.table, columns.rows
    typed = [row for row, kind in zip(rows, columns.texts("Type"), strict=True) if is_number(kind)]
    below = [row for row in rows if typed and row > typed[-1]]
    places = [place for name, place in columns.positions.items() if name != "Group"]
    numeric = [row for row in below if any(is_number(table.cell(row, place)) for place in places)]
    if numeric and numeric[0] == typed[-1] + 1:
        return  # A row of sums, or a group whose type is missing.
    if numeric:
        problem = (
            f"the numbers from line {table.line(numeric[0])} on have no type, and are not read."
        )
        remedy = "If they are groups, enter their Type."
        table.findings.append(Finding("warning", table.title, problem, remedy))
    del rows[len(rows) - len(below) :]


def _columns_in_rpath_order(table: Table) -> Columns | None:
    """Where a heading is repeated, Rpath's columns are those that stand together in its order."""
    aliases = words.aliases(words.MODEL)
    header = header_row(table, aliases, aliases)
    found = {} if header is None else matching_columns(table.rows[header], aliases)
    if header is None or all(len(places) == 1 for places in found.values()):
        return None
    positions = {name: place for place, name in enumerate(aliases, found["Group"][0])}
    if not all(place in found[name] for name, place in positions.items()):
        return None
    return Columns(table, header, positions, table.data_rows(header))


def _groups_and_flows(columns: Columns, tables: TableSet, *, by_position: bool) -> Model:
    types, names = _types(columns), columns.texts("Group")
    living, pools = np.flatnonzero(types <= 1), np.flatnonzero(types == DETRITUS_TYPE)
    order, fleets = np.concatenate([living, pools]), np.flatnonzero(types == FLEET_TYPE)
    check_counts(columns.table.label, len(order), len(fleets))
    if not len(order):
        raise FormatError(f"{columns.table.label}: there is no group. Add a row for each.")
    pool_names, fleet_names = [names[row] for row in pools], [names[row] for row in fleets]
    has_columns = by_position or has_flow_columns(columns, pool_names, fleet_names)
    sheets = {} if has_columns else flow_sheets(tables)
    if sheets:
        rows = Roster.of(names, "group", columns.table.title)
        fates, landings, discards = flows_from_sheets(sheets, rows, pool_names, fleet_names, tables)
    elif by_position:
        fates, landings, discards = flows_by_position(columns, len(pools), len(fleets))
    else:
        fates, landings, discards = flows_by_heading(columns, pool_names, fleet_names)
    model = Model(
        groups=[words.group_of_type(names[row], float(types[row])) for row in order],
        fleets=list(map(Fleet, fleet_names)),
        detritus_fate=fates[order],
        discard_fate=fates[fleets],
        landings=landings[order],
        discards=discards[order],
    )
    values = {}
    for heading, attribute in ATTRIBUTES.items():
        column = columns.numbers(heading)
        values[attribute] = np.nan_to_num(column) if heading in _ZERO_IF_BLANK else column
    if sheets:  # Unlike Rpath, ECOTRAN estimates a biomass of 0 from its EE.
        values["biomass"][(values["biomass"] == 0) & (values["ee"] > 0) & (types <= 1)] = np.nan
    return model.with_values(**{name: column[order] for name, column in values.items()})


def _types(columns: Columns) -> Array:
    types = columns.numbers("Type")
    for record in np.flatnonzero(~words.is_valid_type(types)):
        raise FormatError(
            f"{columns.where(int(record), 'Type')}: '{columns.texts('Type')[record]}' is not a "
            "valid type. Enter 0 for a consumer, 1 for a producer, 2 for detritus or 3 for a "
            "fleet."
        )
    return types
