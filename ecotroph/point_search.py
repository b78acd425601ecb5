"""Finding MSY and the 0.1 point on curves of catch against effort: on a grid, then closely."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ecotroph.arrays import Array, ratio

_DIFFERENCE = 1e-3
# Newton's method doubles its digits at each step, so a last step this small leaves about 1e-6.
_LAST_STEP = 3e-4
_NARROWEST_BRACKET = 1e-7
_MOST_ROUNDS = 40

Texts = NDArray[np.object_]


def locate_points(
    catch_at: Callable[[NDArray[np.intp], Array], Array],
    grid: Array,
    per_effort: Array,
    failure: str,
) -> tuple[Array, Array, Texts]:
    """Effort, catch and status as (kind of point, curve), with MSY first.

    `per_effort` is the catch per effort as (curve, effort), at the efforts of `grid`. `failure` is
    the status of the first of those efforts that has no result, or "ok". `catch_at` gives the catch
    of some curves, each at its own column of efforts.
    """
    catch = grid * per_effort
    # Slope i is the one between efforts i - 1 and i. Slope 0 is the exact one at no effort.
    slopes = np.hstack([per_effort[:, :1], np.diff(catch) / np.diff(grid)])
    middles = np.append(0.0, (grid[1:] + grid[:-1]) / 2)
    wanted = np.stack([np.zeros(len(catch)), 0.1 * per_effort[:, 0]])

    peaks = (slopes[:, :-1] > 0) & (slopes[:, 1:] <= 0) & ~(catch[:, :-1] < catch[:, -1:])
    highest_peak = np.where(peaks, catch[:, :-1], -1).argmax(axis=1)
    steep = np.logical_and.accumulate(slopes > wanted[1, :, None], axis=1)
    flattens = steep[:, :-1] & (slopes[:, 1:] <= wanted[1, :, None])
    found = np.stack([peaks.any(axis=1), flattens.any(axis=1)])
    rising = np.stack([np.nan_to_num(catch).max(axis=1) <= catch[:, -1], steep[:, -1]])
    status = np.where(rising | (failure == "ok"), "beyond_max_effort", failure).astype(object)

    curve = np.nonzero(found)[1]
    index = np.stack([highest_peak, flattens.argmax(axis=1)])[found]
    before, after = slopes[curve, index], slopes[curve, index + 1]
    guess = middles[index] + np.diff(middles)[index] * (before - wanted[found]) / (before - after)
    bracket = grid[np.maximum(index - 1, 0)], grid[index + 1]
    effort, point_catch = np.full((2, *found.shape), np.nan)
    effort[found], point_catch[found] = _refine(catch_at, curve, wanted[found], guess, *bracket)
    status[found] = np.where(np.isnan(point_catch[found]), "not_converged", "ok")
    return effort, point_catch, status


def _refine(
    catch_at: Callable[[NDArray[np.intp], Array], Array],
    curve: NDArray[np.intp],
    wanted_slope: Array,
    effort: Array,
    low: Array,
    high: Array,
) -> tuple[Array, Array]:
    """Newton's method on each curve's slope, bisecting when a step would leave the bracket.

    The catch is NaN where no point was found.
    """
    first_low, first_high = low.copy(), high.copy()
    catch = np.full(len(curve), np.nan)
    unsettled = np.arange(len(curve))
    for _ in range(_MOST_ROUNDS):
        if not len(unsettled):
            break
        here = effort[unsettled]
        nudge = _DIFFERENCE * here
        below, middle, above = catch_at(curve[unsettled], here + np.outer([-1, 0, 1], nudge))
        slope = (above - below) / (2 * nudge)
        excess = slope - wanted_slope[unsettled]
        low[unsettled] = np.where(excess > 0, here, low[unsettled])
        high[unsettled] = np.where(excess > 0, high[unsettled], here)
        newton = here - ratio(excess * nudge**2, above - 2 * middle + below)
        inside = (newton >= low[unsettled]) & (newton <= high[unsettled])
        effort[unsettled] = np.where(inside, newton, (low[unsettled] + high[unsettled]) / 2)
        step = effort[unsettled] - here
        done = np.abs(step) < np.where(inside, _LAST_STEP, _NARROWEST_BRACKET) * here
        # Bisection that runs into an end of the bracket has not seen the slope cross its goal.
        done &= inside | ((low > first_low) & (high < first_high))[unsettled]
        catch[unsettled[done]] = (middle + step * (slope + wanted_slope[unsettled]) / 2)[done]
        unsettled = unsettled[~done & np.isfinite(slope)]
    return effort, catch
