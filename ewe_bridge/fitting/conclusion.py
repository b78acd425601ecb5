"""From the trials of a fit to its result: the chosen one, as a scenario in a copy of the model."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ewe_bridge._version import __version__
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.ecosim.datasets import with_equal_lengths
from ewe_bridge.ecosim.drivers import Driver
from ewe_bridge.ecosim.simulation import warn_of_drift
from ewe_bridge.fitting import summary
from ewe_bridge.fitting.hypotheses import Trial
from ewe_bridge.fitting.parameters import Mapper
from ewe_bridge.fitting.problem import Problem
from ewe_bridge.fitting.request import Request
from ewe_bridge.fitting.results import Fit
from ewe_bridge.fitting.search import is_chaotic
from formats.ewe_database.scenario_parts import Scenario
from formats.ewe_database.scenario_reading import read_scenario, scenario_names
from formats.ewe_database.writing.scenarios import free_name, with_scenario
from formats.findings import warn
from formats.model import Model
from formats.parts import TimeSeriesDataset

# Storing rounds to single precision, which moves a sum of squares by far less than this share.
_STORED_TOLERANCE = 1e-3


def conclude(
    problems: Mapping[bool, Problem],
    trials: list[Trial],
    stored: Scenario,
    request: Request,
    name: str | None,
    messages: list[str],
    mapper: Mapper,
) -> Fit:
    """The first trial is the start. `messages` is the list that collects the fit's warnings."""
    fished = problems[True]
    model = fished.balanced.model
    best = summary.by_support(fished, trials)[0] if request.is_stepwise else trials[-1]
    problem = problems[best.hypothesis.has_fishing]
    name = free_name((name or "").strip() or f"Fit to {fished.dataset.name}", scenario_names(model))
    scenario = problem.fitted_scenario(best, name)
    simulation = problem.simulate(scenario)
    warn_of_drift(simulation, scenario)
    with silenced_warnings():
        first_run = fished.simulate(fished.scenario)
        fitted_years = problem.simulate(replace(scenario, years=problem.fitted_years))
    tables = {
        "hypotheses": summary.hypothesis_table(problems, trials, best),
        "estimates": summary.estimate_table(problem, best, mapper),
        "series": summary.series_table(problem, best, fitted_years),
    }
    copy, dataset = _copy_with(problem, scenario, best, stored.name)
    for caution in (
        *summary.chaos_caution(problem, best),
        *summary.hypothesis_cautions(tables["hypotheses"], is_stepwise=request.is_stepwise),
        *summary.estimate_cautions(tables["estimates"]),
        *_stored_is_better(fished, stored, best),
        *_copy_differs(problem, best, copy, dataset),
    ):
        warn(f"{model.label}: {caution}.")
    return Fit(
        model=copy,
        scenario=name,
        time_series=dataset.name,
        hypothesis=best.hypothesis.name,
        sum_of_squares=best.sum_of_squares,
        aicc=summary.aicc_of(problem, best),
        simulation=simulation,
        start=first_run,
        held_out_years=request.held_out_years,
        warnings=messages,
        _tables=tables,
    )


def _copy_with(
    problem: Problem, scenario: Scenario, best: Trial, origin: str
) -> tuple[Model, TimeSeriesDataset]:
    """The model with the scenario, and the dataset in it that gives the fitted run."""
    model, dataset = problem.balanced.model, problem.dataset
    description = (
        f"Fitted by ewe-bridge {__version__} from scenario '{origin}' to '{dataset.name}', over "
        f"{problem.fitted_years} years: {best.hypothesis.name}. Sum of squares "
        f"{best.sum_of_squares:.6g}."
    )
    copy = with_scenario(model, scenario, description)
    if any(_is_same(dataset, own) for own in model.time_series):
        return copy, dataset
    # A forcing series is now a shape of the scenario. EwE cannot load a dataset that holds one.
    members = [
        replace(series, database_id=None)
        for series in dataset.series
        if series.type_code != Driver.FORCING
    ]
    wanted = dataset.name if problem.has_fishing else f"{dataset.name[:30]} without fishing"
    name = free_name(wanted, [own.name for own in model.time_series])
    copy.time_series.append(replace(dataset, name=name, series=members, database_id=None))
    return copy, copy.time_series[-1]


def _is_same(first: TimeSeriesDataset, second: TimeSeriesDataset) -> bool:
    def content(dataset: TimeSeriesDataset) -> list[object]:
        members = [
            (series.type_code, series.group, series.fleet, series.weight, series.values.tobytes())
            for series in with_equal_lengths(dataset).series
        ]
        return [dataset.name, dataset.first_year, dataset.is_monthly, members]

    return content(first) == content(second)


def _sum_of_squares(
    problem: Problem, model: Model, scenario: Scenario, dataset: TimeSeriesDataset
) -> float:
    """Of another scenario, over the years that the problem fits."""
    balanced = replace(problem.balanced, model=model)
    other = Problem(balanced, scenario, dataset, held_out_years=problem.held_out_years)
    return other.start.sum_of_squares


def _stored_is_better(problem: Problem, stored: Scenario, best: Trial) -> list[str]:
    with np.errstate(all="ignore"):  # Its vulnerabilities have not been through a review.
        as_stored = _sum_of_squares(problem, problem.balanced.model, stored, problem.dataset)
    if not as_stored < best.sum_of_squares:
        return []
    return [
        f"scenario '{stored.name}' as it is stored has a sum of squares of {as_stored:.5g}, which "
        f"is below the fit's {best.sum_of_squares:.5g}. The fit did not start from the stored "
        "values. Any parameter that you gave replaces the stored one. As in EwE, an anomaly starts "
        "flat, and vulnerabilities start at 2 unless you give --keep-vulnerabilities (in Python, "
        "keep_vulnerabilities=True)"
    ]


def _copy_differs(
    problem: Problem, best: Trial, copy: Model, dataset: TimeSeriesDataset
) -> list[str]:
    scenario = read_scenario(copy, len(scenario_names(copy)) - 1)
    found = _sum_of_squares(problem, copy, scenario, dataset)
    is_same = math.isclose(found, best.sum_of_squares, rel_tol=_STORED_TOLERANCE, abs_tol=1e-6)
    if is_same or is_chaotic(problem.objective, best):
        return []
    return [
        f"the new scenario gives a sum of squares of {found:.5g} with the stored dataset, and not "
        f"the fit's {best.sum_of_squares:.5g}. A scenario cannot hold a forcing series for eggs or "
        "stocking: import that series in EwE"
    ]
