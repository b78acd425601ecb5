"""Each group's effects, census and scores, after Figures S3 to S5 of Beauchesne et al. (2021)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from ewe_bridge.common.names import distinct
from ewe_bridge.plots.stressor_parts import CLASS_COLOURS, class_keys, draw_position
from ewe_bridge.plots.stressors import NO_AMPLIFICATION, labels_width, ranked_names, rows_height
from ewe_bridge.plots.style import COLOURS, GREY, label, new_figure
from ewe_bridge.plots.wrong_source import check_source
from ewe_bridge.stressors.scores import StressorScores

# In inches.
_STRESSOR_WIDTH, _CENSUS_WIDTH, _SCORE_WIDTH = 0.27, 2.6, 1.5
_LONGEST_STRESSOR_LINE = 40
_FREQUENCY_COLOURS = LinearSegmentedColormap.from_list("frequency", ["#F7FBFF", COLOURS[0]])


def plot_stressor_groups(scores: StressorScores) -> Figure:
    """A row for each group: the effects on it, its positions in the motifs, and its two scores.

    Parameters
    ----------
    scores
        From `score_stressors`.

    Returns
    -------
    Figure
        The worst-hit group is at the top. A bar is a sum over the group's triples. Its colour is
        the group's class in `scores.to_frame(by="class")`, which follows the mean.

    Raises
    ------
    EweBridgeError
        If `scores` is not of the kind above.

    Examples
    --------
    >>> import ewe_bridge
    >>> figure = plot_stressor_groups(ewe_bridge.score_stressors("sample_models/pond.eiixml"))

    References
    ----------
    Beauchesne et al. (2021). Ecology Letters. doi:10.1111/ele.13841, Figures S3 to S5.
    """
    check_source(scores, StressorScores, "ewe_bridge.score_stressors")
    order, names = ranked_names(scores)
    stressors = [label(name, _LONGEST_STRESSOR_LINE) for name in distinct(scores.stressor_names)]
    lines = max((name.count("\n") + 1 for name in stressors), default=1)
    effects_width = max(len(stressors) * max(_STRESSOR_WIDTH, 0.15 * lines), 1.0)
    widths = (effects_width, _CENSUS_WIDTH, _SCORE_WIDTH, _SCORE_WIDTH)
    figure = new_figure(
        sum(widths) + labels_width(names) + 0.6,
        rows_height(names) + max(labels_width(stressors), 0.7) + 1.3,
    )
    panels = figure.subplots(1, len(widths), sharey=True, width_ratios=widths)
    effects, census, sensitivity, amplification = panels

    letters = scores.to_frame(by="effect").iloc[order, 2:]
    _draw_effects(effects, letters, stressors)
    _draw_census(census, scores.to_frame(by="position"), order)
    classes = scores.to_frame(by="class").iloc[order]
    _draw_bars(sensitivity, "Sensitivity", scores.sensitivity[order], classes["entry_point"])
    _draw_bars(
        amplification, "Amplification", scores.amplification[order], classes["amplification_class"]
    )
    if not scores.amplification.any():
        amplification.set(xlim=(-0.05, 1), xticks=[0])
        amplification.text(0.55, (len(order) - 1) / 2, NO_AMPLIFICATION, ha="center", fontsize=8)
    for ax in (effects, sensitivity, amplification):
        for row in range(0, len(order), 2):
            ax.axhspan(row - 0.5, row + 0.5, color="0.95", linewidth=0, zorder=0)
    for ax in panels:
        ax.tick_params(labelsize=8, left=False)
        ax.spines[["top", "right", "left"]].set_visible(False)
    effects.set_yticks(range(len(order)), names)
    effects.set_ylim(len(order) - 0.5, -0.5)
    figure.legend(
        handles=class_keys(),
        title="Class of the group, by its mean score in a triple",
        loc="outside lower center",
        ncols=5,
        frameon=False,
        fontsize=8,
        title_fontsize=8,
    )
    return figure


def _draw_effects(ax: Axes, letters: pd.DataFrame, stressors: list[str]) -> None:
    cells = letters.to_numpy(dtype=str)
    for row, column in np.argwhere(cells != ""):
        ax.text(column, row, cells[row, column], ha="center", va="center", fontsize=8)
    ax.set_xticks(range(len(stressors)), stressors, rotation=90)
    ax.set_xlim(-0.5, max(len(stressors), 1) - 0.5)
    ax.tick_params(bottom=False, labelbottom=False, labeltop=True)
    ax.set_xlabel("Effect on:\nm mortality\nb behaviour\np physiology", fontsize=8)


def _draw_census(ax: Axes, table: pd.DataFrame, order: np.ndarray) -> None:
    positions = table["position"].unique()
    frequency = table["frequency"].fillna(0).to_numpy().reshape(len(order), -1)[order]
    cells = ax.pcolormesh(
        np.arange(len(positions) + 1) - 0.5,
        np.arange(len(order) + 1) - 0.5,
        frequency,
        cmap=_FREQUENCY_COLOURS,
        vmin=0,
        vmax=1,
        edgecolors="white",
        linewidth=0.8,
    )
    ax.set_xticks(range(len(positions)), positions, rotation=90)
    ax.tick_params(bottom=False)
    drawings = _inset(ax, edge=1, rise_inches=0.05, height_inches=0.4)
    for column, position in enumerate(positions):
        draw_position(drawings, position, column, half_width=0.22)
    drawings.set(xlim=ax.get_xlim(), ylim=(-1.25, 1.25))
    drawings.set_title("Position in a motif (black)", fontsize=9)
    drawings.set_axis_off()
    scale = _inset(ax, edge=0, rise_inches=-0.48, height_inches=0.07, width=0.7)
    bar = ax.figure.colorbar(cells, cax=scale, orientation="horizontal", ticks=(0, 0.5, 1))
    bar.set_label("Share of the group's triples", fontsize=8)
    scale.tick_params(labelsize=8)


def _inset(
    ax: Axes, *, edge: int, rise_inches: float, height_inches: float, width: float = 1
) -> Axes:
    """A strip at the panel's bottom (0) or top (1), of the same height for any number of groups."""
    panel: Any = ax.transAxes
    inches = ax.figure.dpi_scale_trans + ScaledTranslation(0, edge, panel)
    bounds = ((1 - width) / 2, rise_inches, width, height_inches)
    return ax.inset_axes(bounds, transform=blended_transform_factory(ax.transAxes, inches))


def _draw_bars(ax: Axes, name: str, values: np.ndarray, classes: pd.Series) -> None:
    ax.barh(range(len(values)), values, color=[CLASS_COLOURS.get(key, GREY) for key in classes])
    ax.axvline(0, color="black", linewidth=0.6)
    ax.set_title(name, fontsize=9)
    ax.set_xlabel("Sum over the\ngroup's triples", fontsize=8)
    ax.locator_params(axis="x", nbins=3)
    ax.use_sticky_edges = False
