"""The tables of a report. The CSV files beside it have every row, column and digit."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ecotroph.cautions import Caution, caution_column, footnotes
from ecotroph.occupancy import no_group_cautions, without_group
from ewe_bridge.plots.cautions import for_points
from ewe_bridge.plots.classes import shown_classes
from ewe_bridge.plots.scenarios import spread_scenarios
from ewe_bridge.report.outcome import POINT_NAMES
from ewe_bridge.report.pages import HtmlTable, cell
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.effort_labels import effort_label
from ewe_bridge.workflow.fishing import Rows, telling_rows
from ewe_bridge.workflow.settings import is_all_fleets_together

#: More scenarios than this are thinned, in the table and on the slider.
MOST_EFFORTS = 101
# The default grid of two efforts is shown whole.
_MOST_SCENARIOS = 121
_STATUSES = {
    "ok": "",
    "not_fished": "not fished",
    "no_equilibrium": "no equilibrium",
    "not_converged": "not converged",
}


@dataclass(frozen=True)
class Section:
    """`name` is that of the table's CSV file."""

    name: str
    heading: str
    note: str
    table: HtmlTable


def sections(analysis: Analysis) -> list[Section]:
    found = [_groups(analysis), _spectra(analysis)]
    if analysis.spectra.catch.any():
        found = [_diagnosis(analysis), _reference_points(analysis), *found]
    return found


def shown_scenarios(analysis: Analysis) -> Rows:
    """The rows of the diagnosis that the table and the slider show."""
    diagnosis = analysis.diagnosis
    if is_all_fleets_together(analysis.settings):
        return spread_scenarios(diagnosis.effort, MOST_EFFORTS)
    if len(diagnosis.effort) <= _MOST_SCENARIOS:
        return np.arange(len(diagnosis.effort))
    return np.union1d(telling_rows(diagnosis.effort_by_fleet, _MOST_SCENARIOS - 1), [0])


def _diagnosis(analysis: Analysis) -> Section:
    rows, is_all_fleets = shown_scenarios(analysis), is_all_fleets_together(analysis.settings)
    indicators = analysis.to_frame("indicators")
    shown = indicators.filter(regex="^(predator_biomass_depletion|whole_catch_trophic_level)")
    frame = analysis.to_frame("diagnosis").join(shown).iloc[rows]
    # Rounding leaves such values as -2e-16 at effort 0.
    frame["predator_biomass_depletion"] = frame["predator_biomass_depletion"].round(9)
    frame["status"] = frame["status"].map(_STATUSES)
    if not is_all_fleets:
        frame["effort"] = [effort_label(analysis.diagnosis, row) for row in rows]
    headings = {
        "effort": "Effort",
        "biomass": "Consumer biomass",
        "predator_biomass": "Predator biomass",
        "catch": "Catch",
        "predator_biomass_depletion": "Predator depletion",
        "whole_catch_trophic_level": "Mean level of the catch",
        **({"status": "Status"} if frame["status"].any() else {}),
    }
    note = (
        "Depletion is 1 minus the biomass divided by the unfished biomass. The mean trophic level "
        "is for the whole catch, as in EwE. It is whole_catch_trophic_level in indicators.csv."
    )
    if not is_all_fleets:
        note += " An effort with no name is for all fleets. Fleets that are not named stay at 1."
    if len(rows) < len(analysis.diagnosis.effort):
        note += f" These are {len(rows)} of the {len(analysis.diagnosis.effort):,} efforts."
    every = [*analysis.cautions("diagnosis"), *analysis.indicators.cautions()]
    by_text = {
        caution.text: caution for column in headings for caution in for_points(every, column, rows)
    }
    table = _marked(_with_bands(frame, headings), list(by_text.values()))
    table = replace(table, is_numeric=[is_all_fleets, *table.is_numeric[1:]])
    return Section("diagnosis", "Equilibria by effort", note, table)


def _reference_points(analysis: Analysis) -> Section:
    frame = analysis.to_frame("reference_points")
    frame = frame[frame["status_msy"] != "not_fished"]
    frame = frame.assign(trophic_level=[cell(level) or "All" for level in frame["trophic_level"]])
    headings = {"trophic_level": "Trophic level"}
    for suffix, name in POINT_NAMES.items():
        headings |= {
            f"effort_{suffix}": f"Effort at {name}",
            f"fishing_mortality_{suffix}": name,
            f"catch_{suffix}": f"Catch at {name}",
        }
        reasons = _STATUSES | {"beyond_max_effort": f"over {analysis.settings.max_effort:g}"}
        cells = zip(frame[f"effort_{suffix}"], frame[f"status_{suffix}"], strict=True)
        frame[f"effort_{suffix}"] = [reasons[status] or cell(effort) for effort, status in cells]
    note = (
        "An effort below 1 means that the model's fishing is already heavier than that reference "
        'point. The row "All" is for the total catch of the ecosystem.'
    )
    if analysis.uncertainty:
        note += " A range has no upper end if too many draws do not reach the reference point."
    if not is_all_fleets_together(analysis.settings):
        note += " These efforts are for all fleets together, unlike the scenarios."
    rows = frame.index.to_numpy()
    cautions = [
        replace(caution, rows=caution.rows[rows])
        for caution in analysis.cautions("reference_points")
    ]
    table = _marked(_with_bands(frame, headings), cautions)
    return Section("reference_points", "Reference points", note, table)


def _groups(analysis: Analysis) -> Section:
    frame = analysis.to_frame("groups")
    frame["catch"] = analysis.spectra.transposed_groups()[0].catch.sum(axis=1)
    frame.loc[analysis.model.is_detritus, ["pb", "qb"]] = np.nan
    headings = {
        "number": "No.",
        "group": "Group",
        "trophic_level": "Trophic level",
        "biomass": "Biomass",
        "pb": "P/B",
        "qb": "Q/B",
        "ee": "EE",
        "catch": "Catch",
        "accessibility": "Accessibility",
    }
    note = "Catch is landings and dead discards."
    if not analysis.balanced:
        note += " The model has no diet, so its values are used as stated, with no balance."
    return Section("groups", "Groups", note, HtmlTable.of(frame, headings))


def _spectra(analysis: Analysis) -> Section:
    shown = shown_classes(analysis.spectra)
    shown[0] = True
    headings = {
        "trophic_level": "Trophic level",
        "biomass": "Biomass",
        "production": "Production",
        "catch": "Catch",
        "kinetics": "P/B",
        "fishing_mortality": "Fishing mortality",
    }
    table = _with_bands(analysis.to_frame("spectra")[shown], headings)
    table = _marked(table, no_group_cautions(without_group(analysis.spectra)[shown]))
    note = "Each class is named by its lowest trophic level. Level 1 includes detritus."
    return Section("spectra", "Spectra", note, table)


def _marked(table: HtmlTable, cautions: list[Caution]) -> HtmlTable:
    """With the cautions' marks in the second column, where a phone shows them without scrolling."""
    marks, notes = footnotes(caution_column(cautions, len(table.rows)))
    if not notes:
        return table
    return HtmlTable(
        [table.headings[0], "Caution", *table.headings[1:]],
        [True, *table.is_numeric],
        [[row[0], mark, *row[1:]] for row, mark in zip(table.rows, marks, strict=True)],
        notes,
    )


def _with_bands(frame: pd.DataFrame, headings: dict[str, str]) -> HtmlTable:
    """A band goes under its value, in brackets: side by side they overflow a page."""
    frame = frame.copy()
    for name in headings:
        if f"{name}_low" in frame:
            values = frame[[name, f"{name}_low", f"{name}_high"]].to_numpy().tolist()
            frame[name] = [cell(value) + _band_text(low, high) for value, low, high in values]
    table = HtmlTable.of(frame, headings)
    # Aligned as numbers, though some cells hold words too.
    return HtmlTable(table.headings, [True] * len(table.headings), table.rows)


def _band_text(low: float, high: float) -> str:
    if high > 0:
        return f"\n({cell(low)} to {cell(high)})"
    return f"\n({cell(low)} or more)" if low > 0 else ""
