"""From a Model to grids in which every cell is where EwE's own grid has it.

EwE imports a grid by position alone, so rows and columns must match its own, stanza headings and
the hidden column of total mortality included.
"""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from formats.ewe_grids.names import for_ewe_import, shown_name
from formats.ewe_grids.properties import LONGEST_TEXT, property_rows, stage_rows
from formats.ewe_grids.roles import DETRITUS
from formats.format import WriteOptions
from formats.model import Model
from formats.model_matrices import eaters
from formats.parts import Array
from formats.table_losses import beyond_ecopath
from formats.tabular.delimited import Rows, Value, tell_of_formulas, write_rows
from formats.tabular.sets import set_paths
from formats.tabular.workbook import write_sheets


def write_files(model: Model, path: Path, options: WriteOptions) -> list[str]:
    layout = _Layout(model, for_ewe_import, zero=0.0)
    grids = layout.grids()
    for rows, target in zip(grids.values(), set_paths(path, list(grids), "-"), strict=True):
        write_rows(rows, target, quote_spaces=True)
    names = [*layout.groups, *layout.fleets, *layout.stanzas]
    tell_of_formulas(model.label, [*names, model.metadata.name, model.metadata.description])
    exact = [*model.group_names, *model.fleet_names, *(stanza.name for stanza in model.stanzas)]
    is_changed = any(for_ewe_import(name) != name.strip() for name in exact)
    phrase = (
        "commas, semicolons and quotes in names, in the grids that EwE imports (the model's "
        "properties keep them)"
    )
    return [*[phrase] * is_changed, *_left_out(model)]


def write_workbook(model: Model, path: Path, options: WriteOptions) -> list[str]:
    write_sheets(workbook_grids(model), path)
    return _left_out(model)


def workbook_grids(model: Model) -> dict[str, Rows]:
    """The cells of each sheet, by its title."""
    # A large diet is nearly all zeros, which a workbook stores at great cost.
    return _Layout(model, str, zero=math.nan).grids()


def grid_order(model: Model, stanza_names: list[str] | None = None) -> list[int | str]:
    """The rows of EwE's grids: each group's position, with a stanza's name above its stages."""
    names = stanza_names or [stanza.name for stanza in model.stanzas]
    stages = [sorted(stage.group for stage in stanza.stages) for stanza in model.stanzas]
    stanza_of = {group: index for index, groups in enumerate(stages) for group in groups}
    order: list[int | str] = []
    for position in range(len(model.groups)):
        if position not in stanza_of:
            order.append(position)
        elif position == stages[index := stanza_of[position]][0]:
            order += [names[index], *stages[index]]
    return order


class _Layout:
    def __init__(self, model: Model, shown: Callable[[str], str], zero: float) -> None:
        def listed(kind: str, names: list[str]) -> list[str]:
            return [shown_name(shown(name), kind, number) for number, name in enumerate(names, 1)]

        self.model, self.zero = model, zero
        self.groups = listed("Group", model.group_names)
        self.fleets = listed("Fleet", model.fleet_names)
        self.stanzas = listed("Stanza", [stanza.name for stanza in model.stanzas])
        self.order = grid_order(model, self.stanzas)
        self.pools = [self.groups[pool] for pool in np.flatnonzero(model.is_detritus)]
        self.unit = shown(model.metadata.biomass_unit)
        self.rate = f"/{shown(model.metadata.time_unit)}"
        self.flow = self.unit + self.rate

    def grids(self) -> dict[str, Rows]:
        """Every grid is always written, so that none is left over from an earlier model."""
        model = self.model
        fates = ["Source / fate", *self.pools, "Export", "Sum"]
        return {
            "Basic input": self.basic_input(),
            "Diet composition": self.diet(),
            "Detritus fate": self.by_group(fates, _with_export(model.detritus_fate)),
            "Other production": self.other_production(),
            "Definition of fleets": self.fleet_costs(),
            "Landings": self.catches(model.landings),
            "Discards": self.catches(model.discards),
            "Discard mortality rate": self.by_group(
                ["Group name", *self.fleets], model.discard_mortality
            ),
            "Discard fate": self.by_fleet(fates[1:], _with_export(model.discard_fate)),
            "Off-vessel price": self.by_group(
                ["Group name", *(f"{name} (1/biomass)" for name in self.fleets)], model.prices
            ),
            "Group types": self.group_types(),
            "Multi-stanza": stage_rows(model, self.groups, self.stanzas),
            "Model properties": property_rows(model),
        }

    def by_group(self, headings: list[str], values: Array) -> Rows:
        rows: Rows = [["", *headings]]
        for entry in self.order:
            if isinstance(entry, str):
                rows.append(["", entry, *[""] * values.shape[1]])
            else:
                rows.append([entry + 1, self.groups[entry], *values[entry].tolist()])
        return rows

    def by_fleet(self, headings: list[str], values: Iterable[Iterable[float]]) -> Rows:
        return [["", "Fleet name", *headings], *_numbered(self.fleets, values)]

    def by_heading(self, name_heading: str, columns: dict[str, Array]) -> Rows:
        return self.by_group([name_heading, *columns], np.column_stack(list(columns.values())))

    def basic_input(self) -> Rows:
        model, values = self.model, self.model.values
        is_stage = np.zeros(len(model.groups), dtype=bool)
        is_stage[[stage.group for stanza in model.stanzas for stage in stanza.stages]] = True
        habitat = np.where(_has_habitat(model), values("habitat_area_share"), 1.0)
        unassimilated = np.nan_to_num(values("unassimilated_share"))
        columns = {
            "Hab area (proportion)": habitat,
            f"Biomass in habitat area ({self.unit})": values("biomass") / habitat,
            f"Total mortality ({self.rate})": np.where(is_stage, values("pb"), np.nan),
            f"Production / biomass ({self.rate})": np.where(is_stage, np.nan, values("pb")),
            f"Consumption / biomass ({self.rate})": values("qb"),
            "Ecotrophic Efficiency": values("ee"),
            "Other mortality": values("other_mortality_share"),
            "Production / consumption": values("pq"),
            "Unassim. consumption": np.where(eaters(model), unassimilated, np.nan),
            f"Detritus import ({self.flow})": np.where(
                model.is_detritus, values("detritus_import"), np.nan
            ),
        }
        return self.by_heading("Group name", columns)

    def other_production(self) -> Rows:
        headings = {
            "immigration": f"Immigration ({self.flow})",
            "emigration": f"Emigration ({self.flow})",
            "emigration_rate": f"Emig. rate ({self.rate})",
            "accumulation": f"Biomass accumulation ({self.unit})",
            "accumulation_rate": f"BA rate ({self.rate})",
            "energy_content": "Energy",
        }
        return self.by_heading(
            "Name", {text: self.model.values(name) for name, text in headings.items()}
        )

    def diet(self) -> Rows:
        predators = np.flatnonzero(eaters(self.model))
        shares, imported = (
            self.model.diet[:, predators],
            self.model.values("imported_diet_share")[predators],
        )
        sums = shares.sum(axis=0) + imported
        return [
            ["", "Prey \\ predator", *(predators + 1).tolist()],
            *_numbered(self.groups, np.where(shares == 0, self.zero, shares).tolist()),
            ["", "Import", *imported],
            ["", "Sum", *sums],
            ["", "(1 - Sum)", *(1 - sums)],
        ]

    def catches(self, values: Array) -> Rows:
        headings = ["Group name", *(f"{name} ({self.flow})" for name in self.fleets), "Total"]
        values = np.column_stack([values, values.sum(axis=1)])
        return [*self.by_group(headings, values), ["", "Sum", *values.sum(axis=0)]]

    def fleet_costs(self) -> Rows:
        costs = [
            (fleet.fixed_cost_percent, fleet.effort_cost_percent, fleet.sailing_cost_percent)
            for fleet in self.model.fleets
        ]
        headings = (
            "Fixed cost",
            "Effort related cost",
            "Sailing related cost",
            "Profit",
            "Total value",
        )
        return self.by_fleet(
            [f"{heading} (%)" for heading in headings],
            ([*row, 100 - sum(row), 100] for row in costs),
        )

    def group_types(self) -> Rows:
        header: list[Value] = ["", "Group name", "Type", "K in VBGF", "Trophic level"]
        rows = [[*header, "Omnivory index", "Accessibility"]]
        for number, group in enumerate(self.model.groups, 1):
            role = DETRITUS if group.is_detritus else group.producer_share
            stated = group.growth_k_per_year, group.trophic_level, group.omnivory_index
            chosen = math.nan if group.accessibility_is_default else group.accessibility
            rows.append([number, self.groups[number - 1], role, *stated, chosen])
        return rows


def _numbered(names: list[str], values: Iterable[Iterable[float]]) -> Rows:
    pairs = zip(names, values, strict=True)
    return [[number, name, *row] for number, (name, row) in enumerate(pairs, 1)]


def _has_habitat(model: Model) -> np.ndarray:
    shares = model.values("habitat_area_share")
    return (shares > 0) & (shares <= 1)


def _with_export(fates: Array) -> Array:
    kept = fates.sum(axis=1)
    return np.column_stack([fates, np.maximum(1 - kept, 0), np.maximum(kept, 1)])


def _left_out(model: Model) -> list[str]:
    losses = {
        "pedigrees": any(group.pedigree for group in model.groups),
        "the diets of producers and detritus": model.diet[:, ~eaters(model)].any(),
        "habitat areas outside 0 to 1": not _has_habitat(model).all(),
        "nominal efforts": any(fleet.nominal_effort != 1 for fleet in model.fleets),
        "the end of the description": len(model.metadata.description) > LONGEST_TEXT,
    }
    return [phrase for phrase, is_lost in losses.items() if is_lost] + beyond_ecopath(model)
