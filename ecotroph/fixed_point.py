"""Positive fixed points of many systems at once, each a column of the arrays.

Each method takes the systems that the one before could not solve:

1. `iterate`: plain iteration, which settles most. Where it is slow, its limit is extrapolated.
2. `_follow`: under strong control, iteration oscillates. The drivers are then moved from their
   reference values in strides, and Newton's method follows the fixed point.
3. `_relax`: that fixed point may vanish on the way. Damped iteration then looks for another one.

Every choice is made for one system alone, so a result does not depend on the other columns.
"""

from collections.abc import Callable

import numpy as np

from ecotroph.arrays import Array, Mask

#: From a state and what drives it to the next state.
Update = Callable[[Array, Array], Array]

#: On the relative change of every unknown. It leaves room for the flow to amplify it to 1e-10.
TOLERANCE = 5e-12
_MOST_PASSES = 60
_PASSES_PER_CHECK = 6
# Iteration is extrapolated if a pass leaves between these shares of the change. If it is faster
# there is no need, and if it is slower a small change would not prove a small error.
_FAST_RATE, _SLOW_RATE = 0.33, 0.85
# Of the relative change of an unknown. A limit that is farther away is not trusted.
_LARGEST_EXTRAPOLATION = 0.3
_MOST_NEWTON_STEPS = 12
_LARGEST_LOG_STEP = 2.0
_SMALLEST_STRIDE = 1e-4
_MOST_STRIDES = 80
_DAMPED_PASSES = 500
_DAMPING = 0.3
# The relative step of the finite differences.
_DIFFERENCE = 1e-7
# This limits the memory for the Jacobians of one block of systems.
_JACOBIAN_CELLS = 100_000


def solve(
    update: Update, start: Array, drivers: Array, reference_state: Array, reference_drivers: Array
) -> tuple[Array, Mask]:
    """The states, and which of them converged. The others are the last that could be reached."""
    state, converged = iterate(update, start, drivers)
    left = np.flatnonzero(~converged)
    size = max(1, _JACOBIAN_CELLS // len(state) ** 2)
    for first in range(0, len(left), size):
        block = left[first : first + size]
        state[:, block], converged[block] = _follow(
            update, drivers[:, block], reference_state, reference_drivers
        )
        if len(block := block[~converged[block]]):
            found, success = _relax(update, state[:, block], drivers[:, block])
            state[:, block[success]], converged[block] = found[:, success], success
    return state, converged


def iterate(
    update: Update, start: Array, drivers: Array, unknowns: int | None = None
) -> tuple[Array, Mask]:
    """The states after plain iteration, and which of them converged.

    Rows after the first `unknowns` are only carried along, for `update` to keep its work in.
    """
    rows = slice(unknowns)
    result, converged = np.empty_like(start), np.zeros(start.shape[1], dtype=bool)
    unsettled = np.arange(start.shape[1])
    state = start
    for _ in range(_MOST_PASSES // _PASSES_PER_CHECK):
        path = [state[rows]]
        for _ in range(_PASSES_PER_CHECK):
            state = update(state, drivers)
            path.append(state[rows])
        change = largest_change(path[-2], path[-1])
        result[:, unsettled], converged[unsettled] = state, change <= TOLERANCE
        moving = change > TOLERANCE
        if not moving.any():
            break
        rate = (change / largest_change(path[0], path[1])) ** (1 / (_PASSES_PER_CHECK - 1))
        if (is_slow := moving & (rate > _FAST_RATE) & (rate < _SLOW_RATE)).any():
            state[rows, is_slow] = _extrapolated(np.array([step.T[is_slow] for step in path])).T
        # Low efforts take twice the passes of the others, which need not wait for them.
        if not moving.all():
            unsettled = unsettled[moving]
            state, drivers = state.compress(moving, axis=1), drivers.compress(moving, axis=1)
    return result, converged & (result[rows].min(axis=0) > 0)


def largest_change(before: Array, after: Array) -> Array:
    """The relative change of each system."""
    change: Array = np.abs(before / after - 1).max(axis=0)
    return change


def _extrapolated(path: Array) -> Array:
    """The limit of iterates that are (pass, system, unknown), by reduced rank extrapolation.

    It is their weighted mean, with the weights that make the same mean of the changes smallest.
    """
    last = path[-1]
    changes = ((path[1:] - path[:-1]) / last).transpose(1, 0, 2)
    products = changes @ changes.transpose(0, 2, 1)
    # The changes may be nearly parallel, which would make the matrix singular.
    products += np.eye(len(path) - 1) * (1e-13 * products + 1e-100)
    weights = np.linalg.solve(products, np.ones((*products.shape[:2], 1)))
    weights /= weights.sum(axis=1, keepdims=True)
    # Each iterate is the last one less the changes after it.
    shift = (np.cumsum(weights, axis=1)[:, :-1].transpose(0, 2, 1) @ changes[:, 1:])[:, 0]
    is_near = np.abs(shift).max(axis=1, keepdims=True) < _LARGEST_EXTRAPOLATION
    limit: Array = np.where(is_near, last * (1 - shift), last)
    return limit


def _follow(
    update: Update, drivers: Array, reference_state: Array, reference_drivers: Array
) -> tuple[Array, Mask]:
    """Move the drivers from the reference to their values, in strides that shrink on failure."""
    count = drivers.shape[1]
    state = np.repeat(reference_state, count, axis=1)
    reached, stride = np.zeros(count), np.ones(count)
    for _ in range(_MOST_STRIDES):
        unsettled = np.flatnonzero((reached < 1) & (stride >= _SMALLEST_STRIDE))
        if not len(unsettled):
            break
        goal = np.minimum(reached[unsettled] + stride[unsettled], 1.0)
        on_the_way = goal * drivers[:, unsettled] + (1 - goal) * reference_drivers
        found, success = _newton(update, state[:, unsettled], on_the_way)
        stride[unsettled] = (goal - reached[unsettled]) * np.where(success, 2.0, 0.25)
        state[:, unsettled[success]] = found[:, success]
        reached[unsettled[success]] = goal[success]
    return state, reached == 1


def _relax(update: Update, state: Array, drivers: Array) -> tuple[Array, Mask]:
    for _ in range(_DAMPED_PASSES):
        state = state * np.clip(update(state, drivers) / state, 0.1, 10) ** _DAMPING
    return _newton(update, state, drivers)


def _newton(update: Update, start: Array, drivers: Array) -> tuple[Array, Mask]:
    """Steps are taken in the logarithm of the state, which keeps it positive."""
    state = start.copy()
    success = np.zeros(state.shape[1], dtype=bool)
    unsettled = np.arange(state.shape[1])
    for _ in range(_MOST_NEWTON_STEPS):
        step = _newton_step(update, state[:, unsettled], drivers[:, unsettled])
        size = np.abs(step).max(axis=0)
        state[:, unsettled] *= np.exp(step * np.minimum(1.0, _LARGEST_LOG_STEP / size))
        success[unsettled] = size <= TOLERANCE
        unsettled = unsettled[size > TOLERANCE]
        if not len(unsettled):
            break
    return state, success


def _newton_step(update: Update, state: Array, drivers: Array) -> Array:
    """With a Jacobian from finite differences, so that it holds for any mix of controls."""
    unknowns, count = state.shape
    nudges = 1 + _DIFFERENCE * np.eye(unknowns, unknowns + 1, k=1)
    trials = (state[:, :, None] * nudges[:, None, :]).reshape(unknowns, -1)
    updated = update(trials, np.repeat(drivers, unknowns + 1, axis=1))
    residuals = (updated / trials - 1).reshape(unknowns, count, -1).transpose(1, 0, 2)
    residual = residuals[:, :, :1]
    jacobian = (residuals[:, :, 1:] - residual) / _DIFFERENCE
    usable = np.isfinite(jacobian.sum(axis=(1, 2)))
    step = np.full((count, unknowns, 1), np.nan)
    try:
        step[usable] = np.linalg.solve(jacobian[usable], -residual[usable])
    except np.linalg.LinAlgError:
        usable[usable] = np.linalg.slogdet(jacobian[usable]).sign != 0
        step[usable] = np.linalg.solve(jacobian[usable], -residual[usable])
    return step[:, :, 0].T
