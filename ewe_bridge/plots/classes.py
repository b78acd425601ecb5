"""Axes whose horizontal axis is the trophic class."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MultipleLocator, NullLocator, StrMethodFormatter

from ecotroph import Spectra
from ecotroph.arrays import Array, Mask
from ecotroph.classes import between
from ecotroph.occupancy import TAIL

_TOP_WITHOUT_GROUPS = 5.5
_MOST_DECADES = 6
# Class 1 takes a third of the axis, so it is left out if it has only a trace of the catch.
_LEAST_CATCH_SHARE = 0.001


def shown_classes(spectra: Spectra, *, of_fishing: bool = False) -> Mask:
    """From level 2 to the end of the groups. Class 1 is shown only for its fishing."""
    levels, weights = spectra.trophic_level, spectra.weights
    top = _TOP_WITHOUT_GROUPS
    if weights is not None:
        top = levels[(weights >= TAIL * weights.max(axis=1, keepdims=True)).any(axis=0)].max()
    shown = between(levels, 2, max(top, 3))
    shown[0] = of_fishing and spectra.catch[0] > _LEAST_CATCH_SHARE * spectra.catch.sum()
    return shown


def draw_by_class(ax: Axes, levels: Array, values: Array, **style: Any) -> Line2D:
    """A line from level 2. Class 1 is ten times wider than the rest, and gets a dot of its own."""
    apart = levels < 2
    (line,) = ax.plot(levels[~apart], values[~apart], **style)
    if apart.any():
        ax.plot(levels[apart], values[apart], "o", markersize=4, color=line.get_color())
    return line


def set_class_axis(ax: Axes, levels: Array) -> None:
    ax.set_xlim(0.85 if levels[0] < 2 else 2, max(levels[-1], 2.5))
    ax.xaxis.set_major_locator(MultipleLocator(0.5 if np.ptp(levels) < 3.6 else 1))
    ax.set_xlabel("Trophic level")


def log_limits(values: Array) -> tuple[float, float]:
    """Room for the positive values, down to a millionth of the largest."""
    positive = values[values > 0]
    return max(positive.min() / 2, positive.max() / 10**_MOST_DECADES), positive.max() * 1.5


def set_amount_axis(ax: Axes, values: Array, *, log: bool) -> None:
    """A vertical axis from zero, or a logarithmic one if there is anything to put on it."""
    if not log or not (values > 0).any():
        ax.set_ylim(bottom=0)
        return
    low, high = log_limits(values)
    ax.set_ylim(low, high)
    ax.set_yscale("log")
    ax.yaxis.set_major_locator(LogLocator(subs=(1,) if np.log10(high / low) > 2.5 else (1, 2, 5)))
    ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
