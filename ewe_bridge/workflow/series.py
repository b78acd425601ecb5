"""Which scenarios an annotated model tells of, in its remarks and its Ecosim time series."""

import re

import ecotroph
from ewe_bridge.common.errors import as_model_errors
from ewe_bridge.common.parameters import numbers
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.effort_labels import effort_label
from ewe_bridge.workflow.fishing import (
    changing_rows,
    diagnose_efforts,
    multipliers_at,
    telling_rows,
)
from ewe_bridge.workflow.settings import is_all_fleets_together
from formats.findings import warn
from formats.parts import Array

DATASET_PREFIX = "EcoTroph effort "
#: Of those that the user did not list one by one. Each adds two series for every group.
MOST_DATASETS = 10
# A dataset's name is that of its CSV file too.
_FIT_FOR_A_FILE = re.compile(r"[\w .,+-]{1,50}")


def series_diagnosis(analysis: Analysis) -> tuple[ecotroph.Diagnosis, bool]:
    """The scenarios for the remarks, and whether they are to be time series too."""
    settings, label = analysis.settings, analysis.model.label
    with as_model_errors(label):
        if settings.series_effort is None:
            multipliers = analysis.diagnosis.effort_by_fleet
        else:
            wanted = numbers("series_effort", settings.series_effort, 0).ravel().tolist()
            efforts = list(dict.fromkeys(wanted))
            if not efforts or is_all_fleets_together(settings):
                return analysis.at_effort(efforts or [1]), bool(efforts)
            multipliers = multipliers_at(analysis, efforts)
        if settings.series_effort is None or settings.grid or settings.against_rest:
            multipliers = multipliers[_bounded(analysis, multipliers)]
        diagnosis = diagnose_efforts(analysis.spectra, settings, multipliers)
    if settings.groups is not None:
        warn(
            f"{label}: no Ecosim time series are written. Effort in Ecosim acts on every group "
            "that a fleet catches, so it cannot change the catch of chosen groups alone. The "
            "remarks still show your scenarios."
        )
    return diagnosis, settings.groups is None


def dataset_names(diagnosis: ecotroph.Diagnosis) -> list[str]:
    """After their efforts; or by number, if those would not make distinct names of files."""
    labels = [effort_label(diagnosis, row, digits=12) for row in range(len(diagnosis.status))]
    as_files = {label.casefold().replace(" ", "_") for label in labels}
    if len(as_files) < len(labels) or not all(map(_FIT_FOR_A_FILE.fullmatch, labels)):
        labels = [f"set {number}" for number in range(1, len(labels) + 1)]
    return [DATASET_PREFIX + label for label in labels]


def _bounded(analysis: Analysis, multipliers: Array) -> list[int]:
    rows = telling_rows(multipliers, MOST_DATASETS)
    if len(rows) < (count := len(changing_rows(multipliers))):
        warn(
            f"{analysis.model.label}: the remarks and time series are for {len(rows)} of the "
            f"{count:,} scenarios that change an effort. Closures come first, then changes of one "
            "set of fleets. To get another scenario, run it alone, for example with --effort "
            "FLEET=2.",
            gravity="minor",
        )
    return rows.tolist() or [0]
