"""What casts doubt on the other findings of a report."""

from collections.abc import Iterator

import numpy as np

from ecotroph import Diagnosis
from ecotroph.arrays import Mask
from ewe_bridge.report.outcome import Outcome
from ewe_bridge.report.wording import Statement
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.effort_labels import effort_label
from ewe_bridge.workflow.model_cautions import imbalances
from ewe_bridge.workflow.settings import is_all_fleets_together
from formats.phrases import joined


def imbalance(analysis: Analysis) -> Iterator[Statement]:
    model = analysis.model
    causes = [
        f"{fault} for {joined([model.describe_group(group) for group in groups], most=6)}."
        for fault, groups in imbalances(model, analysis.balanced).items()
    ]
    if causes:
        advice = "EcoTroph assumes a balance, so balance the model before you use these results."
        yield Statement("balance", "This model is not balanced.", " ".join([*causes, advice]), True)


def failures(analysis: Analysis, outcome: Outcome) -> Iterator[Statement]:
    failed = [
        (diagnosis, diagnosis.status != "ok")
        for diagnosis in (outcome.diagnosis, analysis.diagnosis)
    ]
    if marked := _marked(failed):
        efforts, (diagnosis, row) = _efforts(marked, analysis), marked[0]
        text = f"{diagnosis.message[row]} The results at other efforts are doubtful too."
        yield Statement("failures", f"No equilibrium was found at effort {efforts}.", text, True)


def impossibilities(analysis: Analysis, outcome: Outcome) -> Iterator[Statement]:
    """The gravest impossible accessible biomass, and catch above the accessible production."""
    found = [
        (caution, diagnosis)
        for diagnosis in (outcome.diagnosis, analysis.diagnosis)
        for caution in diagnosis.cautions()
    ]
    if impossible := [pair for pair in found if pair[0].kind == "impossible"]:
        listed = _efforts(
            _marked([(source, caution.rows) for caution, source in impossible]), analysis
        )
        text = (
            f"{impossible[0][0].text} The total biomass and its depletion do not depend on the "
            "accessible biomass. Every affected result is marked."
        )
        yield Statement(
            "impossible", f"Some results at effort {listed} are impossible.", text, True
        )
    if overdrawn := [caution for caution, _ in found if caution.kind == "overdrawn"]:
        yield Statement("overdrawn", f"{overdrawn[0].title}.", str(overdrawn[0]), True)


def _marked(masks: list[tuple[Diagnosis, Mask]]) -> list[tuple[Diagnosis, int]]:
    """Each marked scenario, as its diagnosis and row, by rising effort."""
    marked = [(source, row) for source, mask in masks for row in np.flatnonzero(mask).tolist()]
    return sorted(marked, key=lambda scenario: scenario[0].effort[scenario[1]])


def _efforts(scenarios: list[tuple[Diagnosis, int]], analysis: Analysis) -> str:
    """A bare number is for all fleets, which is said if the run has other scenarios."""
    is_all_fleets = is_all_fleets_together(analysis.settings)
    labels = list(dict.fromkeys(effort_label(*scenario) for scenario in scenarios))
    if not any(" " in label for label in labels):
        return joined(labels, most=6) + ("" if is_all_fleets else " for all fleets")
    labels = [f"({label}{'' if ' ' in label else ' for all fleets'})" for label in labels]
    return joined(labels, most=3)
