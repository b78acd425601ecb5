"""A copy of the model that carries EcoTroph's results, where EwE shows them."""

import re
from dataclasses import asdict
from itertools import compress
from typing import Any

import numpy as np

import ecotroph
from ecotroph.arrays import ratio
from ecotroph.cautions import Caution
from ecotroph.diagnosis_cautions import PROJECTION
from ewe_bridge.common.errors import as_model_errors
from ewe_bridge.common.parameters import number
from ewe_bridge.ecopath.accessibility import DEFAULT_ACCESSIBILITY
from ewe_bridge.workflow import stored_scenarios
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.effort_labels import effort_label
from ewe_bridge.workflow.fishing import Fishing
from ewe_bridge.workflow.model_cautions import model_cautions
from ewe_bridge.workflow.series import DATASET_PREFIX, dataset_names, series_diagnosis
from ewe_bridge.workflow.settings import is_all_fleets_together, plain
from ewe_bridge.workflow.stored_settings import settings_to_store
from formats.findings import warn
from formats.model import Model
from formats.parts import Array, TimeSeries, TimeSeriesDataset

_OPENING, _CLOSING = "[EcoTroph]", "[/EcoTroph]"
# From the last opening mark before a closing one, so that a stray mark costs the user no text.
_BLOCK = re.compile(r"\[EcoTroph\](?:(?!\[EcoTroph\]).)*?\[/EcoTroph\]", re.DOTALL)
_ORIGIN = "Written by ewe-bridge, and replaced at each run."
_NEW_LINE = "\r\n"
_MOST_MULTIPLIERS_STORED = 10_000
# EwE's codes for the type of a series.
_EFFORT, _BIOMASS, _CATCH = 3, 1, 6
_LONGEST_SERIES_NAME = 50
_BY_GROUP = ("biomass", "catch")
_TOTALS = ("biomass", "predator_biomass", "catch")


def annotate(analysis: Analysis) -> Model:
    """A copy of the analysed model, with EcoTroph's results in place of any earlier ones.

    It gains a marked block in each group's remark and in its description, the accessibilities and
    settings, and an Ecosim time-series dataset for each of the setting `series_effort`. The blocks
    and the datasets' descriptions carry the cautions of their numbers.

    If fleets are chosen, the blocks and datasets are by default about the scenarios themselves, of
    which at most ten are taken. Chosen groups get no datasets, as Ecosim's effort is by fleet.

    Parameters
    ----------
    analysis
        What `analyse` returned.

    Returns
    -------
    Model
        Save it with `write`. Its series are in the model's own units.

    Raises
    ------
    ModelError
        If a setting of the series is out of range.

    Examples
    --------
    >>> import ewe_bridge
    >>> model = annotate(ewe_bridge.analyse("sample_models/pond.eiixml"))
    >>> [dataset.name for dataset in model.time_series]
    ['EcoTroph effort 0.5', 'EcoTroph effort 2']
    """
    model = analysis.model.copy()
    diagnosis, wants_series = series_diagnosis(analysis)
    accessibility = analysis.spectra.transposed_groups()[0].accessibility.tolist()
    for position, lines in enumerate(_group_lines(analysis, diagnosis)):
        group = model.groups[position]
        group.accessibility = accessibility[position]
        group.accessibility_is_default = bool(np.isnan(analysis.given_accessibility[position]))
        group.remark = _with_block(group.remark, lines)
    metadata = model.metadata
    metadata.description = _with_block(metadata.description, _model_lines(analysis, diagnosis))
    model.settings = settings_to_store(analysis.settings, _scenarios_to_store(analysis))
    # The Runner chooses a dataset by its place in the list, which follows its ID.
    earlier = {dataset.name: dataset.database_id for dataset in filter(is_ours, model.time_series)}
    model.time_series = [dataset for dataset in model.time_series if not is_ours(dataset)]
    if wants_series and analysis.balanced and analysis.spectra.catch.any():
        for dataset in _datasets(analysis, diagnosis):
            dataset.database_id = earlier.get(dataset.name)
            model.time_series.append(dataset)
    return model


def is_ours(dataset: TimeSeriesDataset) -> bool:
    return dataset.name.startswith(DATASET_PREFIX) and _OPENING in dataset.description


def _scenarios_to_store(analysis: Analysis) -> dict[str, Any] | None:
    if is_all_fleets_together(analysis.settings):
        return None
    fishing = Fishing.of(analysis)
    if fishing.effort.size > _MOST_MULTIPLIERS_STORED:
        warn(
            f"{analysis.model.label}: {fishing.effort.size:,} efforts are too many to keep in the "
            "annotated copy. For a run on the copy, give them again."
        )
        return {}
    efforts = {
        "effort": plain(fishing.effort),
        "series_effort": plain(analysis.settings.series_effort),
    }
    return stored_scenarios.to_store(analysis.model, asdict(fishing) | efforts)


def _with_block(text: str, lines: list[str]) -> str:
    block = _NEW_LINE.join([f"{_OPENING} {_ORIGIN}", *map(_without_marks, lines), _CLOSING])
    before, *after = _BLOCK.split(text)
    separator = 2 * _NEW_LINE if before and not after else ""
    return before + separator + block + "".join(after)


def _group_lines(analysis: Analysis, diagnosis: ecotroph.Diagnosis) -> list[list[str]]:
    spectra = analysis.spectra
    groups = spectra.transposed_groups()[0]
    caught = spectra.catch_by_group.sum(axis=1)
    changes = {
        "biomass": ratio(diagnosis.biomass_by_group, groups.biomass),
        "catch": ratio(diagnosis.catch_by_group, caught),
    }
    labels = _labels(diagnosis)
    caution_lines = _caution_lines(_cautions(analysis, diagnosis, _BY_GROUP), labels)
    blocks = []
    for group, level in enumerate(groups.trophic_level):
        accessibility = groups.accessibility[group]
        origin = _accessibility_origin(analysis, group, accessibility)
        lines = [f"Trophic level {level:.2f}. Accessibility {accessibility:.3g}{origin}."]
        if not analysis.model.groups[group].is_detritus:
            own_changes = {name: values[:, group] for name, values in changes.items()}
            lines.append("At equilibrium, if the group changes as its trophic classes do:")
            lines += [*_effort_lines(diagnosis, labels, own_changes), PROJECTION, *caution_lines]
        blocks.append(lines)
    return blocks


def _accessibility_origin(analysis: Analysis, group: int, accessibility: float) -> str:
    rule = analysis.settings.accessibility_rule
    if not np.isnan(analysis.given_accessibility[group]) or not isinstance(rule, str):
        return ""
    if rule != "default":
        return f" ({rule} rule)"
    return " (raised from the default)" if accessibility > DEFAULT_ACCESSIBILITY else " (default)"


def _model_lines(analysis: Analysis, diagnosis: ecotroph.Diagnosis) -> list[str]:
    reference = diagnosis.reference_totals
    changes = {
        name.replace("_", " "): ratio(diagnosis.totals[name], reference[name]) for name in _TOTALS
    }
    return [
        f"At equilibrium, with predators from trophic level {diagnosis.predator_trophic_level:g}:",
        *_effort_lines(diagnosis, _labels(diagnosis), changes),
        *_caution_lines(_cautions(analysis, diagnosis, _TOTALS), _labels(diagnosis)),
    ]


def _cautions(
    analysis: Analysis, diagnosis: ecotroph.Diagnosis, columns: tuple[str, ...]
) -> list[Caution]:
    """By scenario: those that are about any of the columns."""
    of_model = model_cautions(analysis.model, analysis.balanced, len(diagnosis.effort))
    cautions = [*of_model, *diagnosis.cautions()]
    return [caution for caution in cautions if any(map(caution.concerns, columns))]


def _labels(diagnosis: ecotroph.Diagnosis) -> list[str]:
    return [f"x{effort_label(diagnosis, row)}" for row in range(len(diagnosis.status))]


def _caution_lines(cautions: list[Caution], labels: list[str]) -> list[str]:
    separator = "; " if any(" " in label for label in labels) else ", "
    return [
        f"Caution at effort {separator.join(compress(labels, caution.rows))}: {caution.text}"
        for caution in cautions
    ]


def _without_marks(text: str) -> str:
    """The name of a group or fleet must not open or close the block."""
    return text.replace(_OPENING, "EcoTroph").replace(_CLOSING, "EcoTroph")


def _dataset_description(cautions: list[Caution], scenario: int, label: str) -> str:
    doubts = [f"Caution: {caution.text}" for caution in cautions if caution.rows[scenario]]
    return " ".join([_OPENING, f"The equilibrium at effort {label}.", PROJECTION, *doubts, _ORIGIN])


def _effort_lines(
    diagnosis: ecotroph.Diagnosis, labels: list[str], changes: dict[str, Array]
) -> list[str]:
    lines = []
    for scenario, (label, status) in enumerate(zip(labels, diagnosis.status, strict=True)):
        parts = [
            f"{name} x{values[scenario]:.3g}"
            for name, values in changes.items()
            if not np.isnan(values[scenario])
        ]
        outcome = (", ".join(parts) or "no change") if status == "ok" else status.replace("_", " ")
        lines.append(f"Effort {label}: {outcome}.")
    return lines


def _datasets(analysis: Analysis, diagnosis: ecotroph.Diagnosis) -> list[TimeSeriesDataset]:
    model = analysis.model
    with as_model_errors(model.label):
        years = int(number("series_years", analysis.settings.series_years, 1, 1000))
    living = np.flatnonzero(~model.is_detritus).tolist()
    biomass, catch = diagnosis.biomass_by_group, diagnosis.catch_by_group

    def flat(name: str, kind: str, code: int, value: float, **target: int) -> TimeSeries:
        title = f"{name[: _LONGEST_SERIES_NAME - len(kind) - 1].strip()} {kind}"
        return TimeSeries(title, code, np.full(years, value), **target)

    cautions = _cautions(analysis, diagnosis, _BY_GROUP)
    datasets = []
    for scenario, dataset_name in enumerate(dataset_names(diagnosis)):
        label, efforts = effort_label(diagnosis, scenario), diagnosis.effort_by_fleet[scenario]
        if diagnosis.status[scenario] != "ok":
            cause = diagnosis.message[scenario]
            warn(f"{model.label}: there are no time series for effort {label}. {cause}")
            continue
        series = [
            flat(name, "effort", _EFFORT, efforts[fleet], fleet=fleet)
            for fleet, name in enumerate(model.fleet_names)
        ]
        # EwE takes a zero for a gap, so a group that is not caught gets no catch series.
        series += [
            flat(model.groups[group].name, kind, code, values[scenario, group], group=group)
            for kind, code, values in (("biomass", _BIOMASS, biomass), ("catch", _CATCH, catch))
            for group in living
            if values[scenario, group] > 0
        ]
        datasets.append(
            TimeSeriesDataset(
                name=dataset_name,
                first_year=model.metadata.first_year or 1,
                series=series,
                description=_dataset_description(cautions, scenario, label),
            )
        )
    return datasets
