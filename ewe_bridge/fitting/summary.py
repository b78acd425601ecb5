"""Choosing among the trials of a fit, its tables, and the cautions that go with them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ewe_bridge.ecosim.results import Simulation
from ewe_bridge.fitting.anomaly import knot_months
from ewe_bridge.fitting.hold_out import held_out
from ewe_bridge.fitting.hypotheses import Trial, aicc
from ewe_bridge.fitting.intervals import estimates
from ewe_bridge.fitting.parameters import Mapper
from ewe_bridge.fitting.problem import Problem
from ewe_bridge.fitting.search import is_chaotic
from formats.phrases import listed

# Hypotheses whose AICc are this close have about equal support.
_CLOSE_AICC = 2.0
_ESTIMATE_COLUMNS = ["parameter", "kind", "estimate", "low", "high", "bound", "determined"]


def aicc_of(problem: Problem, trial: Trial) -> float:
    point_count = len(problem.objective.observations.observed)
    return aicc(trial.sum_of_squares, point_count, trial.hypothesis.parameter_count)


def by_support(problem: Problem, trials: list[Trial]) -> list[Trial]:
    """The least AICc first. Of equal ones, the simpler."""

    def order(trial: Trial) -> tuple[float, int, str]:
        value, hypothesis = aicc_of(problem, trial), trial.hypothesis
        return (np.inf if np.isnan(value) else value, hypothesis.parameter_count, hypothesis.name)

    return sorted(trials, key=order)


def hypothesis_table(
    problems: Mapping[bool, Problem], trials: list[Trial], best: Trial
) -> pd.DataFrame:
    """The first trial, which is the start, stays first."""
    rows = []
    for trial in [trials[0], *by_support(problems[True], trials[1:])]:
        hypothesis, problem = trial.hypothesis, problems[trial.hypothesis.has_fishing]
        row = {
            "hypothesis": hypothesis.name,
            "parameters": hypothesis.parameter_count,
            "ss": trial.sum_of_squares,
            "aicc": aicc_of(problem, trial),
            "seconds": trial.seconds,
            "best": trial is best,
            "points": len(problem.objective.observations.observed),
            "runs": trial.runs,
            "converged": trial.has_converged,
        }
        if problem.held_out_years:
            total = held_out(problem.whole_objective, trial, 12 * problem.fitted_years).total()
            row |= {name: values[0] for name, values in total.columns().items()}
        rows.append(row)
    table = pd.DataFrame(rows)
    table.insert(6, "delta_aicc", table["aicc"] - table["aicc"].min())
    return table


def estimate_table(problem: Problem, trial: Trial, mapper: Mapper) -> pd.DataFrame:
    hypothesis, first_year = trial.hypothesis, problem.dataset.first_year or 1
    names = [(block.name, "vulnerability") for block in hypothesis.blocks]
    for month in knot_months(hypothesis.spline_points, 12 * problem.fitted_years).astype(int) - 1:
        names.append((f"anomaly in {first_year + month // 12}-{month % 12 + 1:02}", "anomaly"))
    rows = [
        (*name, found.value, found.low, found.high, found.bound, found.is_determined)
        for name, found in zip(names, estimates(problem.objective, trial, mapper), strict=True)
    ]
    return pd.DataFrame(rows, columns=_ESTIMATE_COLUMNS)


def series_table(problem: Problem, trial: Trial, fitted_years: Simulation) -> pd.DataFrame:
    """`fitted_years` is the trial's run, without the held-out years."""
    table = fitted_years.to_frame("fit")
    if not problem.held_out_years:
        return table
    return table.assign(
        **held_out(problem.whole_objective, trial, 12 * problem.fitted_years).columns()
    )


def chaos_caution(problem: Problem, best: Trial) -> list[str]:
    where = [
        place
        for place, trial in (("at the start", problem.start), ("at the fit", best))
        if is_chaotic(problem.objective, trial)
    ]
    if not where:
        return []
    return [
        f"the run is chaotic {' and '.join(where)}: a change in the seventh digit of the "
        "vulnerabilities moves its predictions. The search then follows noise, so do not trust the "
        "ranking, the estimates or their intervals. Check for strong forcing or fast feeding-time "
        "adjustment in fast-growing groups"
    ]


def estimate_cautions(table: pd.DataFrame) -> list[str]:
    cautions = []
    if len(bounded := table[table["bound"] != ""]):
        names = listed([f"{row.parameter} ({row.bound})" for row in bounded.itertuples()])
        cautions.append(
            f"{len(bounded)} estimate(s) lie on a bound: {names}. The data show only that these "
            "values are low or high, so do not report them as measured values"
        )
    if loose := [row.parameter for row in table.itertuples() if not row.determined]:
        cautions.append(
            f"the data do not determine {len(loose)} of the {len(table)} parameters: "
            f"{listed(list(map(str, loose)))}. --table estimates gives the intervals"
        )
    return cautions


def hypothesis_cautions(table: pd.DataFrame, *, is_stepwise: bool) -> list[str]:
    start, best, cautions = table.iloc[0], table[table["best"]].iloc[0], []
    if best["parameters"] and not best["ss"] < start["ss"]:
        cautions.append("the search found no better point than its start")
    elif best["aicc"] > start["aicc"]:
        cautions.append("the start has a lower AICc, so the data do not support the parameters")
    if np.isnan(best["aicc"]):
        cautions.append(f"with only {best['points']} points, AICc cannot be computed")
    if not best["converged"]:
        cautions.append("the search was still improving when it reached its limit of steps")
    rivals = table["hypothesis"][(table["delta_aicc"] < _CLOSE_AICC) & ~table["best"]]
    if is_stepwise and len(rivals):
        cautions.append(
            f"{len(rivals)} other hypotheses have about as much support as the best, with an AICc "
            f"within {_CLOSE_AICC:g}: {listed(list(rivals), separator='; ')}"
        )
    if "skill" in table and not best["skill"] > 0:
        cautions.append(
            "in the held-out years the fit does no better than assuming that every series stays "
            "at its last value"
        )
    if "skill" in table and best["held_out_ss"] > start["held_out_ss"]:
        cautions.append("in the held-out years the fit does worse than its starting point")
    return cautions
