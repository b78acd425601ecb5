"""The findings of a run in which chosen fleets or groups change, in plain words."""

from collections.abc import Iterator

import numpy as np

from ecotroph import Diagnosis
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.plots.sources import band_of
from ewe_bridge.report import wording
from ewe_bridge.report.methods import scenarios_in_words
from ewe_bridge.report.sensitivity import Variant
from ewe_bridge.report.wording import Statement
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.effort_labels import effort_label
from ewe_bridge.workflow.fishing import changing_rows, diagnose_efforts, telling_rows
from formats.phrases import joined

MOST_TOLD = 4


def scenario_statements(
    analysis: Analysis, variants: list[Variant], totals: dict[str, str]
) -> Iterator[Statement]:
    """`totals` has the words for each total to report."""
    multipliers = analysis.diagnosis.effort_by_fleet
    rows = telling_rows(multipliers, MOST_TOLD)
    text = f"Equilibria were computed {scenarios_in_words(analysis)}."
    if not len(rows):
        text += " No scenario changes any effort."
    elif len(rows) < len(changing_rows(multipliers)):
        text += f" Here are {len(rows)} of the {len(multipliers):,}. diagnosis.csv has them all."
    yield Statement("scenarios", "The scenarios of this run.", text)
    with silenced_warnings():
        others = [
            diagnose_efforts(variant.outcome.diagnosis.spectra, variant.settings, multipliers[rows])
            for variant in (variants if len(rows) else ())
        ]
    for place, row in enumerate(rows):
        lead = f"Effort {effort_label(analysis.diagnosis, row)}"
        text = "has no result, because no equilibrium was found."
        if analysis.diagnosis.status[row] == "ok":
            text = wording.paragraph(
                *_effects(analysis, row, totals), *_under_others(others, place, totals)
            )
        yield Statement(f"scenario-{row + 1}", lead, text)
    yield Statement(
        "all-fleets",
        "The findings below are about all fleets together.",
        "For depletion, F0.1, FMSY, and the halving and doubling of effort, all fishing in the "
        "model changes by the same factor. These findings do not depend on the scenarios above.",
    )


def _effects(analysis: Analysis, row: int, totals: dict[str, str]) -> Iterator[str]:
    diagnosis, effects = analysis.diagnosis, []
    for total, words in totals.items():
        effects.append(f"{words} {wording.change(_relative(diagnosis, total, row))}")
        band = band_of(analysis, "diagnosis", f"relative_{total}")
        if band is not None and (band[:, row] > 0).all():
            effects[-1] += f" (range {wording.signed_range(band[:, row])})"
    yield f"would make {joined(effects)}."
    stays = diagnosis.effort_by_fleet[row] == 1
    if before := analysis.spectra.catch_by_fleet[stays].sum():
        change = wording.change(diagnosis.catch_by_fleet[row, stays].sum() / before)
        yield f"The catch of the fleets that keep their effort would {change}."
    kinds = {
        caution.kind
        for caution in diagnosis.cautions()
        if caution.rows[row] and any(map(caution.concerns, totals))
    }
    if "impossible" in kinds:
        yield "This catch depends on an impossible accessible biomass."
    if "step" in kinds:
        yield "Part of this change is not due to fishing, but to a step in EcoTroph's equations."


def _under_others(diagnoses: list[Diagnosis], row: int, totals: dict[str, str]) -> Iterator[str]:
    """The range over the accessibilities and controls of the sensitivity table."""
    solved = [diagnosis for diagnosis in diagnoses if diagnosis.status[row] == "ok"]
    if len(solved) < 2:
        return
    ranges, flips = [], []
    for total, words in totals.items():
        ratios = np.array([_relative(diagnosis, total, row) for diagnosis in solved])
        ends = np.array([ratios.min(), ratios.max()])
        ranges.append(f"{wording.signed_range(ends)} for {words}")
        if ends[0] < 1 - wording.LEAST_CHANGE and ends[1] > 1 + wording.LEAST_CHANGE:
            flips.append(f"Whether {words} rises or falls depends on these assumptions.")
    yield (
        f"Over {len(solved)} combinations of accessibility and top-down control, as in the table "
        f"below, the change is {joined(ranges)}."
    )
    yield from flips


def _relative(diagnosis: Diagnosis, total: str, row: int) -> float:
    return float(diagnosis.totals[total][row] / diagnosis.reference_totals[total])
