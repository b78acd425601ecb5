"""Each group's sensitivity to combined stressors."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ewe_bridge.common.names import distinct
from ewe_bridge.plots.style import COLOURS, label, new_figure
from ewe_bridge.plots.wrong_source import check_source
from ewe_bridge.stressors.scores import StressorScores

NO_AMPLIFICATION = "None: these effects\nsimply add up"
_INCHES_PER_LINE, _INCHES_PER_LETTER = 0.19, 0.065
# At 200 dots an inch, Matplotlib can draw little more.
_MOST_INCHES = 150
# A second line makes every row higher, so only very long names are wrapped.
_LONGEST_LINE = 60


def plot_stressors(scores: StressorScores) -> Figure:
    """Bars of sensitivity and of amplification, with the worst-hit group at the top.

    Parameters
    ----------
    scores
        From `score_stressors`.

    Returns
    -------
    Figure
        A panel for each of the two scores.

    Raises
    ------
    EweBridgeError
        If `scores` is not of the kind above.

    Examples
    --------
    >>> import ewe_bridge
    >>> plot_stressors(ewe_bridge.score_stressors("sample_models/pond.eiixml")).get_suptitle()
    'Stressors: Anglers'
    """
    check_source(scores, StressorScores, "ewe_bridge.score_stressors")
    order, names = ranked_names(scores)
    rows = np.arange(len(order))
    figure = new_figure(max(8, 6.5 + labels_width(names)), 1.8 + rows_height(names))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    for ax, values, title in (
        (left, scores.sensitivity[order], "Sensitivity\n(below 0: the group declines)"),
        (right, scores.amplification[order], "Amplification\n(below 0: worse than additive)"),
    ):
        ax.barh(rows, values, color=np.where(values < 0, COLOURS[3], COLOURS[0]))
        ax.axvline(0, color="black", linewidth=0.6)
        ax.set_xlabel(title, fontsize=9)
        ax.locator_params(axis="x", nbins=4)
        ax.tick_params(labelsize=8, left=False)
        ax.grid(axis="y", color="0.92")
        ax.set_axisbelow(True)
        ax.spines[["top", "right", "left"]].set_visible(False)
    if not scores.amplification.any():
        right.set(xlim=(-0.05, 1), xticks=[0])
        right.text(0.55, 0.5, NO_AMPLIFICATION, ha="center", transform=right.transAxes)
    left.set_yticks(rows, names)
    left.set_ylim(len(order) - 0.4, -0.6)
    figure.suptitle(
        label(f"Stressors: {', '.join(scores.stressor_names) or 'none'}", 95), fontsize=10
    )
    return figure


def ranked_names(scores: StressorScores) -> tuple[NDArray[np.intp], list[str]]:
    """The groups from the worst hit to the least, and their labels in that order."""
    order, names = np.argsort(scores.sensitivity, kind="stable"), distinct(scores.group_names)
    return order, [label(names[group], _LONGEST_LINE) for group in order]


def rows_height(labels: list[str]) -> float:
    """In inches, of a row for each label."""
    lines = max(text.count("\n") + 1 for text in labels)
    return min(_INCHES_PER_LINE * lines * len(labels), _MOST_INCHES)


def labels_width(labels: list[str]) -> float:
    """In inches, about that of the longest line."""
    lengths = [len(line) for text in labels for line in text.split("\n")]
    return _INCHES_PER_LETTER * max(lengths, default=0)
