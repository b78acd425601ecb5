"""From what the user asks for to the hypotheses that are searched."""

import numpy as np

from ewe_bridge.ecosim.drivers import Driver
from ewe_bridge.fitting import blocks
from ewe_bridge.fitting.hypotheses import Block, Hypothesis
from ewe_bridge.fitting.parameters import Mapper
from ewe_bridge.fitting.problem import Problem
from ewe_bridge.fitting.request import Request
from formats.errors import ModelError
from formats.findings import warn
from formats.phrases import counted

_WITH_SERIES = "predators with series"


def plan(problem: Problem, request: Request, mapper: Mapper) -> list[Hypothesis]:
    """The hypotheses of one problem, apart from its starting point.

    Unless the fit is stepwise there is one, or else two that tie in the ranking.
    """
    if request.is_stepwise:
        return _stepwise(problem, request, mapper)
    points = request.spline_points or 0
    choices = _choices(problem, request, mapper)
    count = len(choices[0])
    _check_size(problem, count, points)
    if not count and not points:
        raise ModelError(
            f"{problem.balanced.model.label}: there is nothing to search. Give --predators, "
            "--links or --anomaly (in Python, predators=, links= or anomaly=) a number above 0."
        )
    name = counted(count, request.kind) if request.chooses_blocks else _WITH_SERIES
    return [_hypothesis(problem, name, chosen, points) for chosen in choices]


def _choices(problem: Problem, request: Request, mapper: Mapper) -> list[list[Block]]:
    if request.is_named:
        return [_candidates(problem, request)]
    if request.count == 0 or (request.count is None and request.spline_points):
        return [[]]
    if request.count is None:
        return [blocks.blocks_with_series(problem.balanced, problem.objective.observations)]
    candidates = _candidates(problem, request)
    _check_size(problem, request.count, request.spline_points or 0)
    if request.count > len(candidates):
        label, size = problem.balanced.model.label, counted(len(candidates), request.kind)
        warn(f"{label}: the model has only {size}, so all are searched.")
    ranking = blocks.ranked(problem.objective, problem.start, candidates, mapper)
    return blocks.most_sensitive(ranking, request.count)


def _stepwise(problem: Problem, request: Request, mapper: Mapper) -> list[Hypothesis]:
    """EwE's list: the top blocks, the spline points, and each pair that is not too large."""
    observations = problem.objective.observations
    series_count = sum(
        count > 0 and series.type_code != Driver.CATCH
        for series, count in zip(observations.series, observations.point_counts, strict=True)
    )
    # AICc needs two more points than parameters.
    most_parameters = len(observations.observed) - 2
    _check_size(problem, 1, 0)
    candidates = list(
        blocks.ranked(problem.objective, problem.start, _candidates(problem, request), mapper)
    )
    usual = max(series_count - 1, 1)
    most_blocks = len(candidates) if request.is_named else request.count
    most_blocks = min(usual if most_blocks is None else most_blocks, len(candidates))
    most_points = usual if request.spline_points is None else request.spline_points
    most_points = min(most_points, problem.fitted_years - 1) if problem.producers else 0
    hypotheses = [
        _hypothesis(problem, counted(count, request.kind), candidates[:count], points)
        for points in (0, *range(2, most_points + 1))
        for count in range(most_blocks + 1)
        if 0 < count + points <= max(usual, most_blocks, most_points)
    ]
    with_series = blocks.blocks_with_series(problem.balanced, observations)
    if with_series and not request.chooses_blocks:
        hypotheses.append(_hypothesis(problem, _WITH_SERIES, with_series, 0))
    return [option for option in hypotheses if option.parameter_count <= most_parameters]


def _candidates(problem: Problem, request: Request) -> list[Block]:
    if request.is_named:
        return blocks.named_blocks(problem.balanced, request.predators, request.links)
    if request.kind == "link":
        return blocks.link_blocks(problem.balanced)
    return list(blocks.predator_blocks(problem.balanced).values())


def _hypothesis(problem: Problem, name: str, chosen: list[Block], points: int) -> Hypothesis:
    parts = [name] * bool(chosen) + [f"anomaly of {points} points"] * bool(points)
    name = " + ".join(parts) + ("" if problem.has_fishing else ", without fishing")
    return Hypothesis(name, tuple(chosen), points, problem.has_fishing)


def _check_size(problem: Problem, block_count: int, points: int) -> None:
    subject = f"{problem.balanced.model.label}: dataset '{problem.dataset.name}'"
    observations = problem.objective.observations
    count, parameter_count = len(observations.observed), block_count + max(points - 1, 0)
    index_count = int(np.count_nonzero(observations.is_scaled & (observations.point_counts > 0)))
    if parameter_count > count or count <= index_count:
        raise ModelError(
            f"{subject} has {count} points to fit, which is too few for "
            f"{counted(parameter_count, 'parameter')} and the scales of {index_count} index "
            "series. Search fewer parameters, or add observations."
        )
    if points > max(problem.fitted_years, 2):
        raise ModelError(
            f"{subject} has {problem.fitted_years} years to fit, which is too few for {points} "
            "spline points. Give at most one point for each year."
        )
