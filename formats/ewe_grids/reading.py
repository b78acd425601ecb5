"""From a set of grids to a Model."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from formats.errors import FormatError
from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.basics import Basics, assign, read_basics, read_groups
from formats.ewe_grids.by_fleet import by_fleet
from formats.ewe_grids.catches import read_catches
from formats.ewe_grids.diet_columns import diet_in_table_of_groups
from formats.ewe_grids.finding import GRIDS
from formats.ewe_grids.flows import read_fates, read_other_production
from formats.ewe_grids.grid import Grid
from formats.ewe_grids.properties import read_properties, read_stanzas
from formats.ewe_grids.roles import set_roles
from formats.ewe_grids.unread import tell_of_columns, tell_of_misnamed
from formats.faulty_tables import fault_of_named_file
from formats.findings import Finding
from formats.model import Model
from formats.model_matrices import eaters
from formats.parts import Group
from formats.read_options import ReadOptions
from formats.tabular.diet import Diet, find_diet
from formats.tabular.labels import is_import, is_total
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label, Matrix, find_matrix
from formats.tabular.prey_side import labelled_prey_side, sum_like_diets
from formats.tabular.reading import read_tables
from formats.tabular.search import find_set
from formats.tabular.sets import TableSet

# The attributes of Group that each lesser grid holds.
_TRAITS = {
    words.LEVELS: ("trophic_level", "omnivory_index"),
    words.KEY_INDICES: ("omnivory_index",),
    words.GROWTH: ("growth_k_per_year",),
    words.GROUPS: ("growth_k_per_year", "trophic_level", "omnivory_index", "accessibility"),
}
_COSTS = ("fixed_cost_percent", "effort_cost_percent", "sailing_cost_percent")
# Rpath's names are included: without its model table, an Rpath set looks like a lone diet grid.
_TITLE_OF_GROUPS = re.compile(r"\b(basic|groups$|(model|base|mod)$)")


def read(path: Path, options: ReadOptions) -> Model:
    tables = find_set(path, GRIDS, options)
    if tables.lead is None:
        raise _no_groups(tables)
    table = tables.table(words.DIET)
    matrix = find_matrix(table) if table else None
    basics = read_basics(tables, {label.name for label in matrix.rows} if matrix else set())
    matrix = matrix or diet_in_table_of_groups(basics, tables)
    diet = _diet(matrix, basics, tables) if matrix else None
    _tell_of_unread_columns(basics, matrix, tables)
    groups = read_groups(basics, tables, has_diet=diet is not None)
    _read_traits(groups, basics, tables, has_diet=diet is not None)
    set_roles(
        groups, basics, diet.shares.any(axis=0) | (diet.imported != 0) if diet else None, tables
    )

    model = Model(groups, stanzas=read_stanzas(basics.roster, tables))
    if diet:
        model.diet = diet.shares
        assign(groups, "imported_diet_share", diet.imported)
        _tell_of_unassimilated(model, basics, tables)
    read_catches(model, basics, tables)
    tell_of_misnamed(model, tables)
    read_other_production(model, basics, tables)
    read_fates(model, basics, tables)
    _read_economics(model, basics, tables)
    read_properties(model, basics, tables)
    _put_detritus_last(model, tables)
    model.findings = tables.findings
    return model


def _no_groups(tables: TableSet) -> FormatError:
    if tables.path.is_file():
        read_tables(tables.path, tables.options)  # A file that cannot be opened is told why.
    if fault := fault_of_named_file(tables, _TITLE_OF_GROUPS):
        return FormatError(f"{tables.path}: the table of groups cannot be read. {fault}")
    return FormatError(
        f"{tables.path}: the Basic input or Basic estimates grid is missing. This is a table with "
        "each group's name and columns headed Biomass, P/B, Q/B and EE. Export it from EwE, or "
        "type it, and put it with the other tables."
    )


def _diet(matrix: Matrix, basics: Basics, tables: TableSet) -> Diet | None:
    roster = basics.roster
    roster.drop_rows_below(matrix)
    # An empty row that is no group is a heading, or was never filled in.
    matrix.rows = [
        label for label in matrix.rows if roster.named(label.name) or not matrix.is_empty(label)
    ]
    matrix.columns = [label for label in matrix.columns if not _is_aside(matrix, label, roster)]
    eats = (basics.lead.numbers("qb") > 0) | (basics.lead.numbers("pq") > 0)
    non_eaters = np.flatnonzero(~eats).tolist()
    diet = find_diet(matrix, tables.options.prey_in, roster, non_eaters=non_eaters).arranged(roster)
    return diet if diet.shares.any() or diet.imported.any() else None


def _tell_of_unread_columns(basics: Basics, diet: Matrix | None, tables: TableSet) -> None:
    read = [label for labels in basics.lead.captioned().values() for label in labels]
    if diet and diet.table is basics.lead.matrix.table:
        read += diet.columns
    tell_of_columns(basics.lead, tables, [label.column for label in read])


def _is_aside(matrix: Matrix, column: Label, groups: Roster) -> bool:
    """A column such as a pedigree or notes. Shares under an unknown name stay, as an error."""
    name = column.name
    if not name[:1].isalpha() or groups.named(name) or is_total(name) or is_import(name):
        return False
    if matrix.is_words(column):
        return True
    rows = groups.without_totals(matrix.rows)
    with suppress(FormatError):
        values = np.nan_to_num(matrix.values(rows, [column]))
        may_be_prey = labelled_prey_side(matrix) != "rows"
        if not values.any() or may_be_prey or sum_like_diets(values.sum(axis=0)):
            return False
    problem = f"its column '{name}' is neither a group nor a diet, and is ignored."
    matrix.table.findings.append(Finding("warning", matrix.table.title, problem, "Remove it."))
    return True


@contextmanager
def _dispensable(tables: TableSet, kind: str) -> Iterator[None]:
    """A fault in a grid that the balance does not need must not stop the model from being read."""
    try:
        yield
    except FormatError as error:
        tables.warn(f"the table of {kind}", "it is ignored.", str(error))


def _read_traits(groups: list[Group], basics: Basics, tables: TableSet, *, has_diet: bool) -> None:
    def read_grid(kind: str) -> None:
        if grid := basics.matched(tables, kind):
            for attribute in _TRAITS[kind]:
                assign(groups, attribute, grid.numbers(attribute))

    for kind in _TRAITS:
        if kind == words.GROUPS or (kind == words.LEVELS and not has_diet):
            read_grid(kind)
        else:
            with _dispensable(tables, kind):
                read_grid(kind)


def _tell_of_unassimilated(model: Model, basics: Basics, tables: TableSet) -> None:
    consumers = eaters(model)
    if count := (consumers & np.isnan(basics.lead.numbers("unassimilated_share"))).sum():
        problem = f"{count} consumers have no unassimilated share, and get EwE's default of 0.2."
        tables.note(basics.lead.title, problem, "It affects respiration and the EE of detritus.")


def _read_economics(model: Model, basics: Basics, tables: TableSet) -> None:
    with _dispensable(tables, words.PRICES):
        if prices := by_fleet(basics, tables, words.PRICES):
            model.prices = prices.arranged(model.fleet_names, blank=1.0)
    with _dispensable(tables, words.FLEETS):
        if table := tables.table(words.FLEETS):
            grid = Grid.of(table).match(
                Roster.of(model.fleet_names, "fleet", "the table of catches")
            )
            for cost in _COSTS:
                for fleet, value in zip(
                    model.fleets, np.nan_to_num(grid.numbers(cost)), strict=True
                ):
                    setattr(fleet, cost, float(value))


def _put_detritus_last(model: Model, tables: TableSet) -> None:
    order = np.argsort(model.is_detritus, kind="stable")
    if (order == np.arange(len(order))).all():
        return
    problem = "it is moved after the living groups, as EwE needs, so their numbers change."
    tables.warn("the detritus", problem, "List it last to keep your own numbers.")
    model.groups = [model.groups[position] for position in order]
    model.diet = model.diet[np.ix_(order, order)]
    for name in ("detritus_fate", "landings", "discards", "discard_mortality", "prices"):
        setattr(model, name, getattr(model, name)[order])
    for stage in (stage for stanza in model.stanzas for stage in stanza.stages):
        stage.group = order.tolist().index(stage.group)
