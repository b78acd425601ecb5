"""Accumulation, migration, and the fates of detritus and discards."""

import numpy as np

from formats.errors import FormatError
from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.basics import Basics, assign
from formats.ewe_grids.grid import Grid
from formats.ewe_grids.unread import tell_of_columns
from formats.model import Model
from formats.parts import Array
from formats.tabular.labels import heading_key, is_total
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label
from formats.tabular.sets import TableSet

_ACCUMULATION = ("accumulation", "accumulation_rate")
_MIGRATION = ("immigration", "emigration", "emigration_rate")
_NET_MIGRATION = ("net_migration", "net_migration_rate")
_PERCENT_SUM = 50


def read_other_production(model: Model, basics: Basics, tables: TableSet) -> None:
    """From the input grid, or else from the grids of results that show the same flows."""
    if grid := basics.matched(tables, words.OTHER_PRODUCTION):
        tell_of_columns(grid, tables)
        for name in (*_ACCUMULATION, *_MIGRATION, "energy_content"):
            assign(model.groups, name, grid.numbers(name))
    else:
        results = [basics.matched(tables, kind) for kind in (words.KEY_INDICES, words.MORTALITIES)]
        grids = [grid for grid in (basics.lead, basics.estimates, *results) if grid]
        # The accumulation of detritus is what the balance leaves over, not an input.
        living = np.where(model.is_detritus, np.nan, 1.0)
        for names in (_ACCUMULATION, _MIGRATION):
            if grid := next((grid for grid in grids if any(name in grid for name in names)), None):
                for name in names:
                    assign(model.groups, name, grid.numbers(name) * living)
        if not any(name in grid for name in _MIGRATION for grid in grids):
            _read_net_migration(model, grids, tables)
    _leave_out_stage_accumulation(model, basics, tables)


def read_fates(model: Model, basics: Basics, tables: TableSet) -> None:
    names = [group.name for group in model.groups if group.is_detritus]
    pools = Roster.of(names, "detritus group", basics.roster.source)
    if grid := basics.matched(tables, words.DETRITUS_FATE):
        model.detritus_fate = _fates(grid, pools, model.detritus_fate)
    elif len(names) > 1 and model.has_diet:
        problem = f"there is no Detritus fate grid, so all losses go to '{names[0]}'."
        remedy = "Add the grid for the EE of detritus. Living groups are not affected."
        tables.warn("the detritus", problem, remedy)
    if (table := tables.table(words.DISCARD_FATE)) and model.fleets:
        fleets = Roster.of(model.fleet_names, "fleet", "the table of catches")
        model.discard_fate = _fates(Grid.of(table).match(fleets), pools, model.discard_fate)
    elif len(names) > 1 and model.has_diet and model.discards.any():
        problem = f"there is no Discard fate grid, so all discards go to '{names[0]}'."
        tables.warn("the discards", problem, "Add the grid for the EE of detritus.")


def _fates(grid: Grid, pools: Roster, usual: Array) -> Array:
    matrix = grid.matrix
    labels = [
        Label(matrix.text(label), None, label.row, label.column)
        for label in matrix.columns
        if not matrix.is_words(label)
    ]
    extras = pools.extras(labels, lambda name: is_total(name) or heading_key(name) == "export")
    columns = [label for label in labels if label not in extras]
    fates = np.zeros_like(usual)
    fates[:, pools.positions(columns, matrix)] = np.nan_to_num(grid.block(columns))
    if fates.sum(axis=1).max(initial=0) > _PERCENT_SUM:
        return fates / 100
    return fates


def _read_net_migration(model: Model, grids: list[Grid], tables: TableSet) -> None:
    """EwE's results show emigration less immigration, as a flow or as a rate."""
    found = [(grid, name) for name in _NET_MIGRATION for grid in grids if name in grid]
    for grid, name in found[:1]:
        net = np.nan_to_num(grid.numbers(name)) * ~model.is_detritus
        if name == "net_migration":
            assign(model.groups, "emigration", np.maximum(net, 0))
            assign(model.groups, "immigration", np.maximum(-net, 0))
            return
        inflow = np.where(net < 0, -net * model.values("biomass"), 0.0)
        for position in np.flatnonzero(np.isnan(inflow)):
            raise FormatError(
                f"{grid.where(int(position), name)}: with no biomass, this rate cannot be "
                "converted to an immigration. Add the Other production grid."
            )
        assign(model.groups, "emigration_rate", np.maximum(net, 0))
        assign(model.groups, "immigration", inflow)


def _leave_out_stage_accumulation(model: Model, basics: Basics, tables: TableSet) -> None:
    """EwE does not count it in a stage's EE, and we would once the stage is a group of its own."""
    stages = basics.life_stages()
    stages[[stage.group for stanza in model.stanzas for stage in stanza.stages]] = False
    if stages.any():
        problem = (
            f"its {stages.sum()} life stages are read as separate groups, since the grids hold no "
            "ages. Their biomass accumulation is ignored, because EwE does not count it in the EE "
            "of a life stage."
        )
        tables.note(basics.lead.title, problem)
    for position in np.flatnonzero(stages):
        model.groups[position].accumulation = model.groups[position].accumulation_rate = 0.0
