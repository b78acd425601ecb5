"""The flow through all the classes under foraging-arena control.

With x the flow of a class over its reference, x = z H(x)^p, where z is the flow that enters from
the class below. There are two ways to solve this:

- Class by class. That needs no guess, but takes a thousand small array operations.
- By Newton's method on all classes at once. A step takes thirty operations, and from a good guess
  one step is enough. Where it fails, the first way takes over.

In wide classes (p > 1) under strong control, the equation can have several roots. The flow is the
highest one. As z falls, that root ends at a point called the *fold*, and the flow jumps down.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecotroph.arrays import Array, Mask
from ecotroph.foraging import modifier

# A flow whose logarithm falls to this has died out.
_LEAST_LOG_FLOW = -600.0
# The slope is 0 in a class that is dying out. Its product over the classes must stay a number.
_LEAST_SLOPE = 1e-5
# Of ln x, in one step.
_LARGEST_RISE = 2.0
# Newton's method doubles its digits at each step, so a last step this small leaves only rounding.
_LAST_STEP = 1e-9
# A last step this small is enough for a guess.
_CLOSE_STEP = 1e-2
_MOST_STEPS = 30
_MOST_STEPS_IN_ONE_CLASS = 200


def flow_of(log_flow: Array) -> Array:
    """x from ln x. It is exactly 0 in a class that has died out."""
    flow: Array = np.exp(log_flow)
    flow[log_flow <= _LEAST_LOG_FLOW] = 0.0
    return flow


@dataclass(frozen=True, eq=False)
class Arena:
    """The control's parameters, each as one column by class. The power is 0 in class 1.

    The methods take `log_passing` as (class, scenario): the logarithm of z over the x of the class
    below, and for class 1 that of its relative input. It may hold only the lowest classes.
    """

    omega: Array
    compensation_ratio: Array
    powers: Array
    #: The control is so strong that Newton's method on all classes cannot be trusted.
    is_extreme: bool

    def flow(self, log_passing: Array, log_guess: Array | None = None) -> Array:
        """The relative flow, exact to rounding."""
        has_closed_form = (self.powers[1:] == 1).all()
        if self.is_extreme or (log_guess is None and has_closed_form):
            return self.flow_class_by_class(log_passing)
        start = np.zeros_like(log_passing) if log_guess is None else log_guess
        log_flow, is_unsettled = self._newton(start, log_passing, _LAST_STEP)
        flow = flow_of(log_flow)
        is_unsettled |= np.isnan(flow[-1]) & ~np.isnan(log_passing[-1])
        if is_unsettled.any():
            flow[:, is_unsettled] = self.flow_class_by_class(log_passing[:, is_unsettled])
        return flow

    def flow_class_by_class(self, log_passing: Array) -> Array:
        """Slower than Newton's method, but it needs no guess and always ends."""
        flow: Array = np.exp(log_passing)
        by_class = np.hstack([self.omega, self.compensation_ratio, self.powers]).tolist()
        for index in range(1, len(flow)):
            flow[index] = flow_of_one_class(flow[index - 1] * flow[index], *by_class[index])
        return flow

    def improved_guess(self, log_flow: Array, log_passing: Array, *, closely: bool) -> Array:
        """A better guess of ln x: after one Newton step, or `closely` after as many as it needs.

        A flow that can jump between roots is always solved closely. It may allow several
        equilibria, and the guess must not decide which of them is reached.
        """
        if closely or self._fold is not None:
            return self._newton(log_flow, log_passing, _CLOSE_STEP)[0]
        return self._newton_step(log_flow, log_passing)

    def _newton(self, start: Array, log_passing: Array, last_step: float) -> tuple[Array, Mask]:
        """ln x, and the scenarios that did not settle."""
        log_flow, is_moving = start.copy(), np.ones(start.shape[1], dtype=bool)
        for _ in range(_MOST_STEPS):
            before = log_flow.compress(is_moving, axis=1)
            after = self._newton_step(before, log_passing.compress(is_moving, axis=1))
            log_flow[:, is_moving] = after
            is_moving[is_moving] = np.abs(after - before).max(axis=0) > last_step
            if not is_moving.any():
                break
        return log_flow, is_moving

    def _newton_step(self, log_flow: Array, log_passing: Array) -> Array:
        """One step for ln x.

        Each class depends on the one below only, so the linear system for the step is solved by a
        running product of the slopes and a running sum of the residuals.
        """
        count = len(log_flow)
        omega, g, powers = self.omega[:count], self.compensation_ratio[:count], self.powers[:count]
        unlimited = np.cumsum(log_passing, axis=0)
        if self._fold is not None:
            log_flow = np.where(self._is_on_wrong_root(log_flow, log_passing), unlimited, log_flow)
        x = np.exp(log_flow)
        numerator, denominator = omega + (g - omega) * x, 1 + (g - 1) * x  # of H
        residual = log_passing + powers * np.log(numerator / denominator) - log_flow
        residual[1:] += log_flow[:-1]
        elasticity = 1 / denominator - omega / numerator  # d ln H / d ln x
        slope = np.maximum(1 - powers * elasticity, _LEAST_SLOPE)
        slope_product = np.cumprod(slope, axis=0)
        step = np.cumsum(residual * slope_product / slope, axis=0) / slope_product
        # A class that had died out comes back from the flow that it would have with no control.
        highest = np.maximum(log_flow + _LARGEST_RISE, unlimited)
        improved: Array = np.maximum(np.minimum(log_flow + step, highest), _LEAST_LOG_FLOW)
        return improved

    def _is_on_wrong_root(self, log_flow: Array, log_passing: Array) -> Mask:
        """Marks a class whose guess is below the fold though its root is above, and all higher."""
        assert self._fold is not None
        fold_flow, fold_entering = (values[1 : len(log_flow)] for values in self._fold)
        is_wrong = np.zeros(log_flow.shape, dtype=bool)
        entering = log_flow[:-1] + log_passing[1:]
        is_wrong[1:] = (log_flow[1:] < fold_flow) & (entering > fold_entering)
        return np.logical_or.accumulate(is_wrong, axis=0) if is_wrong.any() else is_wrong

    @cached_property
    def _fold(self) -> tuple[Array, Array] | None:
        """ln x and ln z at the fold, by class. NaN in a class with no fold, and None if all are.

        At the fold the slope in `_newton_step` is 0, which is a quadratic equation in x.
        """
        omega, g, powers = self.omega, self.compensation_ratio, self.powers
        a, b = g - 1, g - omega
        half = (powers * g * (1 - omega) - b - a * omega) / (2 * a * b)
        x = np.where(powers > 1, half + np.sqrt(half**2 - omega / (a * b)), np.nan)
        if not (x > 0).any():
            return None
        return np.log(x), np.log(x) - powers * np.log(modifier(x, omega, g))


def flow_of_one_class(
    unlimited: Array, omega: float, compensation_ratio: float, power: float = 1.0
) -> Array:
    """The relative flow x that solves x = z H(x)^power, where z is what it would be without H."""
    if omega == 1:
        return unlimited
    if power != 1:
        return _solve_for_power(unlimited, omega, compensation_ratio, power)
    z, g = unlimited, compensation_ratio
    c = 1 - z * (g - omega)
    # Each sign of c has its own form of the quadratic's root that is free of cancellation.
    total = np.abs(c) + np.sqrt(c * c + (4 * (g - 1) * omega) * z)
    flow = total / (2 * (g - 1))
    root: Array = np.divide(2 * omega * z, total, out=flow, where=c > 0)
    return root


def _solve_for_power(z: Array, omega: float, g: float, power: float) -> Array:
    """Newton's method on ln x, from x = z, with plain substitution where the slope is unsafe."""
    flow = z
    for _ in range(_MOST_STEPS_IN_ONE_CLASS):
        factor = modifier(flow, omega, g)
        target = z * factor**power
        alive = target > 1e-250
        elasticity = (factor - omega) / (factor * (1 + (g - 1) * flow))
        slope = 1 - power * elasticity
        substitution = np.log(target / flow)
        step = np.where(slope > 0, substitution / slope, np.inf * substitution)
        # A short step cannot jump over the nearest root.
        reach = np.maximum(np.abs(substitution), 0.5)
        step = np.where(substitution == 0, 0.0, np.clip(step, -reach, reach))
        flow = np.where(alive, flow * np.exp(step), 0.0 * z)
        unsettled = alive & (np.abs(substitution) > 1e-14)
        if not unsettled.any():
            return flow
    return np.where(unsettled, np.nan, flow)
