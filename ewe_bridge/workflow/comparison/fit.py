"""The strengths of control that bring EcoTroph closest to Ecosim, and how well they are known."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import ecotroph
from ewe_bridge.common.parameters import number
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.workflow.comparison.misfit import Target

#: A value for each strength that is fitted.
Point = tuple[float, ...]

#: Each strength, and its name in a sentence.
STRENGTHS = {"top_down": "top-down", "omega": "omega"}
#: Ours. A misfit that exceeds the least by no more than this share is a near-equal fit.
NEAR_EQUAL = 0.05
_GRID = np.linspace(0, 1, 6).round(1)
#: The precision of the ranges.
_STEP = 0.05
# A strength this close to 0 or 1 is printed as that bound.
_BOUND_DISTANCE = 0.005


@dataclass(frozen=True)
class ControlFit:
    """The strengths at which EcoTroph best matches Ecosim.

    Attributes
    ----------
    top_down, omega
        As `ecotroph.diagnose` takes them. The strength of foraging-arena control is 1 - omega.
    misfit, unfitted_misfit
        What remains, and what there was before the fit.
    ranges
        For each strength that was fitted: its lowest and highest value, to about 0.05, among the
        fits whose misfit is within 5% of the least. It is not a confidence interval.
    """

    top_down: float
    omega: float
    misfit: float
    unfitted_misfit: float
    ranges: dict[str, tuple[float, float]] = field(hash=False)

    @property
    def on_bound(self) -> list[str]:
        """The fitted strengths that ended at 0 or 1, where the search could go no further."""
        values = {name: getattr(self, name) for name in self.ranges}
        return [name for name, value in values.items() if min(value, 1 - value) < _BOUND_DISTANCE]

    def __str__(self) -> str:
        strengths = " and ".join(self._describe(name) for name in STRENGTHS)
        return f"{strengths}: misfit {self.misfit:#.2g} (unfitted {self.unfitted_misfit:#.2g})"

    def _describe(self, name: str) -> str:
        remark = "held"
        if name in self.ranges:
            remark = "near-equal fits from {:.2f} to {:.2f}".format(*self.ranges[name])
        if name in self.on_bound:
            remark = f"on a bound; {remark}"
        return f"{STRENGTHS[name]} {getattr(self, name):.2f} ({remark})"


def fit_strengths(
    target: Target, unfitted: ecotroph.Diagnosis, controls: Mapping[str, Any], free: list[str]
) -> ControlFit:
    """Search the `free` strengths: on a grid, onwards from its best point, then around that."""
    held = {
        name: number(f"{name}, which is not fitted,", controls[name])
        for name in STRENGTHS
        if name not in free
    }

    def misfit(point: Point) -> float:
        chosen = {**controls, **dict(zip(free, point, strict=True))}
        diagnosis = ecotroph.diagnose(unfitted.spectra, unfitted.effort_by_fleet, **chosen)
        return float(target.misfit(diagnosis))

    search = _Search(misfit, len(free))
    with silenced_warnings():  # Only the final diagnosis should warn.
        search.find_best()
        for axis, direction in itertools.product(range(len(free)), (-1, 1)):
            search.widen_range(axis, direction)
    near_equal = np.array(search.near_equal())
    return ControlFit(
        **held | dict(zip(free, search.best, strict=True)),
        misfit=search.misfit(search.best),
        unfitted_misfit=float(target.misfit(unfitted)),
        ranges={
            name: (float(values.min()), float(values.max()))
            for name, values in zip(free, near_equal.T, strict=True)
        },
    )


class _Search:
    """The points from 0 to 1 that have been tried. Each costs a diagnosis, so all are kept."""

    def __init__(self, misfit: Callable[[Point], float], dimensions: int) -> None:
        self._compute, self._dimensions = misfit, dimensions
        self._tried: dict[Point, float] = {}

    def misfit(self, values: Iterable[float]) -> float:
        point = tuple(round(float(value), 9) for value in values)
        if point not in self._tried:
            self._tried[point] = self._compute(point)
        return self._tried[point]

    @property
    def best(self) -> Point:
        return min(self._tried, key=self._tried.__getitem__)

    def is_near_equal(self, values: Iterable[float]) -> bool:
        return self.misfit(values) <= self._tried[self.best] * (1 + NEAR_EQUAL)

    def near_equal(self) -> list[Point]:
        return [point for point in self._tried if self.is_near_equal(point)]

    def find_best(self) -> None:
        from scipy.optimize import minimize

        start = np.array(min(itertools.product(_GRID, repeat=self._dimensions), key=self.misfit))
        # The first steps point inwards: a step that a bound cuts to nothing stalls the search.
        simplex = [start, *(start + np.diag(np.where(start < 0.5, 0.1, -0.1)))]
        options = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-6}
        bounds = [(0, 1)] * self._dimensions
        minimize(self.misfit, start, method="Nelder-Mead", bounds=bounds, options=options)

    def widen_range(self, axis: int, direction: int) -> None:
        """Walk along an axis from the farthest near-equal point, as long as the fit stays so."""
        point = max(
            self.near_equal(), key=lambda point: (direction * point[axis], -self.misfit(point))
        )
        while True:
            value = direction * _STEP * (math.floor(direction * point[axis] / _STEP + 1e-6) + 1)
            if not 0 <= value <= 1:
                return
            point = self._best_across(point, axis, abs(value))
            if not self.is_near_equal(point):
                return

    def _best_across(self, start: Point, axis: int, value: float) -> Point:
        """Set one strength, and move the other for as long as that is needed and helps."""
        point = np.array(start)
        point[axis] = value
        sideways = np.where(np.arange(self._dimensions) == axis, 0, _STEP)
        for step in (sideways, -sideways):
            while not self.is_near_equal(point):
                moved = np.clip(point + step, 0, 1)
                if self.misfit(moved) >= self.misfit(point):
                    break
                point = moved
        return tuple(point.tolist())
