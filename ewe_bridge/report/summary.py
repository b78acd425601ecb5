"""The findings of an analysis, in plain words."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ecotroph.occupancy import has_group_from
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.plots.sources import band_of
from ewe_bridge.report import alerts, wording
from ewe_bridge.report.methods import accessibility_in_words, top_down_in_words
from ewe_bridge.report.outcome import DOUBLED, EFFORTS, HALVED, UNFISHED, Outcome
from ewe_bridge.report.overfishing import past_point
from ewe_bridge.report.scenario_findings import scenario_statements
from ewe_bridge.report.sensitivity import Variant, reversal, variants
from ewe_bridge.report.wording import Statement
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.settings import is_all_fleets_together
from formats.phrases import joined

_TOTALS = {
    "catch": "the catch",
    "predator_biomass": "the biomass of predators",
    "biomass": "the biomass of all consumers",
}


def statements(analysis: Analysis, rows: list[Variant] | None = None) -> list[Statement]:
    """`rows` are the analysis's `variants`, if the caller has them already."""
    found = list(alerts.imbalance(analysis))
    if analysis.spectra.catch.any():
        rows = rows or variants(analysis)
        own = rows[0].outcome
        found += [
            *alerts.failures(analysis, own),
            *alerts.impossibilities(analysis, own),
        ]
        if not is_all_fleets_together(analysis.settings):
            found += scenario_statements(analysis, rows, totals_told(analysis))
        found += [
            _depletion(analysis, rows),
            past_point(analysis, rows, "01"),
            past_point(analysis, rows, "msy"),
            _other_effort(analysis, rows, HALVED, "Halving"),
            _other_effort(analysis, rows, DOUBLED, "Doubling"),
            *_step(analysis, own),
            _assumptions(analysis),
        ]
    else:
        found.append(_unfished(analysis))
    if analysis.uncertainty:
        found.append(_draws(analysis))
    return found


def totals_told(analysis: Analysis) -> dict[str, str]:
    """The totals that the findings report, and the words for each."""
    now = analysis.diagnosis.reference_totals
    return {
        total: words
        for total, words in _TOTALS.items()
        if now[total] > 0 and (total != "predator_biomass" or _has_predators(analysis))
    }


def _assumptions(analysis: Analysis) -> Statement:
    controls = analysis.diagnosis.controls
    feedback = controls.biomass_input_control
    text = wording.paragraph(
        "The food web settles at an equilibrium"
        + (
            ", and all fleets change together."
            if is_all_fleets_together(analysis.settings)
            else "."
        ),
        f"Accessibility is {accessibility_in_words(analysis)}.",
        f"Top-down control has {top_down_in_words(analysis)}.",
        f"Biomass input control is {feedback:g}." if feedback else "",
        "Foraging-arena control is on." if (controls.omega < 1).any() else "",
        "Ecopath does not estimate accessibility or top-down control. The table below shows the "
        "findings with other values of both.",
    )
    return Statement("assumptions", "These findings depend on assumptions.", text)


def _unfished(analysis: Analysis) -> Statement:
    totals, unit = analysis.diagnosis.reference_totals, analysis.model.metadata.biomass_unit
    text = (
        "No living group has a catch, so nothing is depleted, no trophic level is fished past F0.1 "
        "or FMSY, and halving or doubling effort changes nothing. Consumers have a biomass of "
        f"{wording.amount(totals['biomass'])} {unit}"
    )
    if _has_predators(analysis):
        text += (
            f", of which {_predators(analysis)} have {wording.amount(totals['predator_biomass'])}."
        )
    else:
        text += f". {_no_predators(analysis)}"
    return Statement("depletion", "This model is unfished.", text)


def _depletion(analysis: Analysis, rows: list[Variant]) -> Statement:
    own, told = rows[0].outcome, totals_told(analysis)
    if own.diagnosis.status[UNFISHED] != "ok":
        text = "No equilibrium was found without fishing."
        return Statement("depletion", "Depletion cannot be estimated.", text)
    consumers = ""
    if "biomass" in told:
        state, amounts = _against_unfished(analysis, own, "biomass")
        consumers = f"All consumers together are {state}. Their biomass is {amounts}."
    flips = [
        _reversal(rows, f"fishing has lowered {words}", total, UNFISHED)
        for total, words in told.items()
        if total != "catch"
    ]
    if not _has_predators(analysis):
        text = wording.paragraph(_no_predators(analysis), consumers, *flips)
        return Statement("depletion", "There are no predators.", text)
    state, amounts = _against_unfished(analysis, own, "predator_biomass")
    text = wording.paragraph(
        f"The biomass of {_predators(analysis)} is {amounts}.", consumers, *flips
    )
    return Statement("depletion", f"Predators are {state}.", text)


def _against_unfished(analysis: Analysis, own: Outcome, total: str) -> tuple[str, str]:
    """How a biomass compares with its unfished value, and the two amounts."""
    now, unfished = own.diagnosis.reference_totals[total], own.diagnosis.totals[total][UNFISHED]
    band, unit = _band(analysis, total, 0, inverted=True), analysis.model.metadata.biomass_unit
    return (
        f"{wording.difference(now / unfished)} their unfished biomass{band}",
        f"{wording.amount(now)} {unit}, and would be {wording.amount(unfished)} with no fishing",
    )


def _reversal(rows: list[Variant], claim: str, total: str, row: int) -> str:
    """A sentence if the total moves the other way in some variant."""

    def rises(outcome: Outcome) -> bool | None:
        change = outcome.relative(total, row) - 1
        return change > 0 if abs(change) >= wording.LEAST_CHANGE else None

    return reversal(rows, claim, rises)


def _has_predators(analysis: Analysis) -> bool:
    """Without such a group, the predators' classes hold only the tails of others' curves."""
    diagnosis = analysis.diagnosis
    is_reached = has_group_from(analysis.spectra, diagnosis.predator_trophic_level)
    return is_reached and diagnosis.reference_totals["predator_biomass"] > 0


def _predators(analysis: Analysis) -> str:
    return f"predators (trophic level {analysis.diagnosis.predator_trophic_level:g} and above)"


def _no_predators(analysis: Analysis) -> str:
    return (
        f"No group reaches trophic level {analysis.diagnosis.predator_trophic_level:g}, from which "
        "predators are counted. The predator totals in this report hold only biomass that the "
        "smoothing spreads up from lower groups."
    )


def _other_effort(analysis: Analysis, rows: list[Variant], row: int, verb: str) -> Statement:
    topic, own, told = verb.lower(), rows[0].outcome, totals_told(analysis)
    lead = f"{verb} {'effort' if is_all_fleets_together(analysis.settings) else 'all effort'}"
    if own.diagnosis.status[row] != "ok":
        return Statement(topic, lead, "has no result, because no equilibrium was found.")
    effects = [
        f"{words} {wording.change(own.relative(total, row))}" + _band(analysis, total, EFFORTS[row])
        for total, words in told.items()
    ]
    text = wording.paragraph(
        f"would make {joined(effects)}.",
        "This catch depends on an impossible accessible biomass." * bool(own.impossible_at(row)),
        *(_reversal(rows, f"{words} rises or falls", total, row) for total, words in told.items()),
    )
    return Statement(topic, lead, text)


def _band(analysis: Analysis, total: str, effort: float, *, inverted: bool = False) -> str:
    """The range of a change over the draws, if they were solved at that effort."""
    band = band_of(analysis, "diagnosis", f"relative_{total}")
    rows = _rows_at(analysis, effort)
    if band is None or not rows.size or not (band[:, rows[0]] > 0).all():
        return ""
    ratios = band[:, rows[0]]
    return f" (range {wording.signed_range(1 / ratios if inverted else ratios)})"


def _rows_at(analysis: Analysis, effort: float) -> NDArray[np.intp]:
    """The scenarios that put the whole catch at an effort."""
    is_at = (analysis.diagnosis.effort_by_fleet == effort).all(axis=1)
    return np.flatnonzero(is_at & (analysis.settings.groups is None))


def _step(analysis: Analysis, own: Outcome) -> Iterator[Statement]:
    """Any effort but 1 brings in the extension to the top classes, which moves the totals too."""
    stepped = [caution for caution in own.diagnosis.cautions() if caution.kind == "step"]
    told = {
        total: words
        for total, words in totals_told(analysis).items()
        if any(caution.concerns(total) for caution in stepped)
    }
    if not told:
        return
    with silenced_warnings():
        beside = analysis.at_effort([1 + 1e-9])
    steps = [
        f"{words} {wording.change(beside.totals[total][0] / beside.reference_totals[total])}"
        for total, words in told.items()
    ]
    text = (
        f"Even the smallest change of effort makes {joined(steps)}. The reason is that "
        "EcoTroph extrapolates the classes above level 5.6 at every effort except 1. The changes "
        "above include this step. To remove it, use --extrapolation relative."
    )
    yield Statement("step", "Some of these changes are not due to fishing.", text)


def _draws(analysis: Analysis) -> Statement:
    uncertainty, text = analysis.uncertainty, str(analysis.uncertainty)
    assert uncertainty is not None
    if failed := uncertainty.sample_count - uncertainty.solved_count.min():
        text += f" At some efforts, {failed:,} of the draws had no equilibrium."
    missing = [f"{effort:g}" for effort in EFFORTS if not _rows_at(analysis, effort).size]
    if missing and analysis.spectra.catch.any():
        remedy = "add it to --effort"
        if not is_all_fleets_together(analysis.settings):
            remedy = "run all fleets together at that effort"
        text += f" For a range at effort {joined(missing, most=6)}, {remedy}."
    return Statement("draws", "Ranges come from redrawing the inputs.", text)
