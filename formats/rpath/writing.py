"""From a Model to tables from which Rpath's `rpath()` gets the same balance."""

import math
from pathlib import Path

import numpy as np

from formats.errors import FormatError
from formats.format import WriteOptions
from formats.model import Model
from formats.rpath import vocabulary as words
from formats.rpath.pedigree import PEDIGREE_COLUMNS
from formats.rpath.terms import changes_for_rpath, in_rpath_terms
from formats.rpath.vocabulary import ATTRIBUTES, DETRITUS_TYPE, FLEET_TYPE, HEADINGS
from formats.table_losses import beyond_ecopath
from formats.tabular.delimited import Rows, Value, tell_of_formulas, write_rows
from formats.tabular.sets import set_paths

# Rpath replaces the last month of the oldest stage, but needs it to be the largest.
_LAST_MONTH = 1200
_FILE_NAMES = {
    words.MODEL: "model",
    words.DIET: "diet",
    words.PEDIGREE: "pedigree",
    words.STANZAS: "stanza_groups",
    words.STAGES: "stanzas",
}


def write(model: Model, path: Path, options: WriteOptions) -> list[str]:
    tables, changes = rpath_tables(model, options.balanced)
    targets = set_paths(path, [_FILE_NAMES[kind] for kind in tables], "_")
    for rows, target in zip(tables.values(), targets, strict=True):
        write_rows(([_as_real(cell) for cell in row] for row in rows), target, blank="NA")
    stanza_names = [stanza.name for stanza in model.stanzas]
    tell_of_formulas(model.label, [*model.group_names, *model.fleet_names, *stanza_names])
    return changes


def rpath_tables(model: Model, balanced: Model | None) -> tuple[dict[str, Rows], list[str]]:
    """The rows of each kind of table, and a phrase for each thing that is lost or changed."""
    if not model.has_diet:
        raise FormatError(
            f"{model.label}: it has no diet, which Rpath needs. Write it as a group-table instead."
        )
    simple = in_rpath_terms(model, balanced or model)
    tables = {
        words.MODEL: _model_rows(simple),
        words.DIET: _diet_rows(simple),
        words.PEDIGREE: _pedigree_rows(simple),
        words.STANZAS: _stanza_rows(simple),
        words.STAGES: _stage_rows(simple),
    }
    return tables, [*changes_for_rpath(model, balanced), *beyond_ecopath(model)]


def _as_real(cell: Value) -> Value:
    """R takes a column of whole numbers for integers, and rpath() then truncates its estimates."""
    return (
        f"{cell:.1f}"
        if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15
        else cell
    )


def _order(model: Model) -> list[int]:
    """Rpath needs the living groups first."""
    return sorted(range(len(model.groups)), key=lambda group: model.groups[group].is_detritus)


def _model_rows(model: Model) -> Rows:
    pools = [group.name for group in model.groups if group.is_detritus]
    fleets = model.fleet_names
    rows: Rows = [[*HEADINGS[words.MODEL], *words.flow_headings(pools, fleets)]]
    for position in _order(model):
        group = model.groups[position]
        rows.append(
            [
                group.name,
                DETRITUS_TYPE if group.is_detritus else group.producer_share,
                *(getattr(group, attribute) for attribute in ATTRIBUTES.values()),
                *model.detritus_fate[position],
                *model.landings[position],
                *model.discards[position],
            ]
        )
    for name, fates in zip(fleets, model.discard_fate, strict=True):
        blanks = [math.nan] * len(ATTRIBUTES), [math.nan] * 2 * len(fleets)
        rows.append([name, FLEET_TYPE, *blanks[0], *fates, *blanks[1]])
    return rows


def _diet_rows(model: Model) -> Rows:
    living, names = np.flatnonzero(~model.is_detritus), model.group_names
    return [
        ["Group", *(names[predator] for predator in living)],
        *([names[prey], *model.diet[prey, living].tolist()] for prey in _order(model)),
        ["Import", *model.values("imported_diet_share")[living]],
    ]


def _pedigree_rows(model: Model) -> Rows:
    variables = [*PEDIGREE_COLUMNS, *["catch"] * len(model.fleets)]
    rows: Rows = [[*HEADINGS[words.PEDIGREE], *model.fleet_names]]
    for group in (model.groups[position] for position in _order(model)):
        widths = {str(key): level.confidence_percent / 100 for key, level in group.pedigree.items()}
        rows.append(
            [group.name, *np.nan_to_num([widths.get(key, 1.0) for key in variables], nan=1)]
        )
    rows.extend([name, *[1.0] * len(variables)] for name in model.fleet_names)
    return rows


def _stanza_rows(model: Model) -> Rows:
    rows: Rows = [list(HEADINGS[words.STANZAS])]
    for number, stanza in enumerate(model.stanzas, 1):
        leader = model.groups[stanza.stages[stanza.leading_biomass_stage].group]
        growth = leader.growth_k_per_year, stanza.growth_exponent, stanza.maturity_weight_share
        rates = stanza.accumulation_rate, stanza.recruitment_power
        rows.append([number, stanza.name, len(stanza.stages), *growth, *rates])
    return rows


def _stage_rows(model: Model) -> Rows:
    rows: Rows = [list(HEADINGS[words.STAGES])]
    order = _order(model)
    for number, stanza in enumerate(model.stanzas, 1):
        ends = [*(stage.start_age_months - 1 for stage in stanza.stages[1:]), _LAST_MONTH]
        for index, (stage, end) in enumerate(zip(stanza.stages, ends, strict=True)):
            group, leads = model.groups[stage.group], index == stanza.leading_biomass_stage
            place = number, index + 1, order.index(stage.group) + 1
            rows.append(
                [*place, group.name, stage.start_age_months, end, group.pb, str(leads).upper()]
            )
    return rows
