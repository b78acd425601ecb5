"""The motifs under every pathway, after Figures S1 and S2 of Beauchesne et al. (2021)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ewe_bridge.plots.stressor_parts import CLASS_COLOURS, MOTIF_NAMES, class_keys, draw_position
from ewe_bridge.plots.style import GREY, PALE_GREY, figure_of, label, new_figure, new_panels
from ewe_bridge.plots.wrong_source import check_source
from ewe_bridge.stressors.census import CONNECTED_MOTIFS
from ewe_bridge.stressors.pathways import UNPUBLISHED_POSITIONS
from ewe_bridge.stressors.scores import StressorScores

_BINS = 41


class _Panel(NamedTuple):
    title: str
    score: str
    #: The column that gives the colours, or "".
    classes: str
    is_single_rate: bool
    #: From a fraction to the unit of the axis.
    scale: float = 100


_PANELS = (
    _Panel("Sensitivity (%),\none rate stressed", "sensitivity", "entry_point", True),
    _Panel("Sensitivity (%),\nseveral rates", "sensitivity", "entry_point", False),
    _Panel("Amplification (%),\nseveral rates", "amplification", "amplification_class", False),
    _Panel("Variance (%²),\nseveral rates", "variance", "", False, 100**2),
)


def plot_stressor_positions(scores: StressorScores) -> Figure:
    """How sensitivity, amplification and variance are spread over the pathways of each position.

    The paper draws smoothed densities. These are histograms, so that each pathway has the colour
    of its own class. The figure depends on the parameter sets, and not on the web.

    Parameters
    ----------
    scores
        From `score_stressors`.

    Returns
    -------
    Figure
        A row for each position, without those that mirror another. Each histogram has its own
        height, and n is its number of pathways.

    Raises
    ------
    EweBridgeError
        If `scores` is not of the kind above.

    Examples
    --------
    >>> import ewe_bridge
    >>> figure = plot_stressor_positions(ewe_bridge.score_stressors("sample_models/pond.eiixml"))

    References
    ----------
    Beauchesne et al. (2021). Ecology Letters. doi:10.1111/ele.13841, Figure S1.
    """
    check_source(scores, StressorScores, "ewe_bridge.score_stressors")
    table = scores.to_frame(by="pathway")
    table = table[~table["position"].isin(UNPUBLISHED_POSITIONS)]
    positions = table["position"].unique()
    figure = new_figure(8, 9.5)
    columns = figure.add_gridspec(1, 1 + len(_PANELS), width_ratios=(1.15, *[1] * len(_PANELS)))
    _draw_positions(figure.add_subplot(columns[0]), list(positions))
    for column, panel in enumerate(_PANELS, 1):
        pathways = table[(table["parameter_count"] == 1) == panel.is_single_rate]
        _draw_histograms(figure.add_subplot(columns[column]), pathways, panel)
    figure.legend(
        handles=class_keys(), loc="outside lower center", ncols=5, frameon=False, fontsize=9
    )
    return figure


def plot_stressor_stability(scores: StressorScores) -> Figure:
    """The change in each motif's leading eigenvalue λ, by the number of stressed rates.

    While λ is below 0, a negative relative change moves it towards 0, which is less stable.

    Parameters
    ----------
    scores
        From `score_stressors`.

    Returns
    -------
    Figure
        Box plots over the pathways, in a panel for each of the four connected motifs.

    Raises
    ------
    EweBridgeError
        If `scores` is not of the kind above.

    Examples
    --------
    >>> import ewe_bridge
    >>> len(plot_stressor_stability(ewe_bridge.score_stressors("sample_models/pond.eiixml")).axes)
    4

    References
    ----------
    Beauchesne et al. (2021). Ecology Letters. doi:10.1111/ele.13841, Figure S2.
    """
    check_source(scores, StressorScores, "ewe_bridge.score_stressors")
    table = scores.to_frame(by="motif")
    panels = new_panels(2, 2, 7.5, 5.5)
    for ax, motif in zip(panels, CONNECTED_MOTIFS, strict=True):
        pathways = table[table["motif"] == motif]
        ax.axhline(0, color=GREY, linewidth=0.6)
        ax.boxplot(
            [100 * rows["relative_change"] for _, rows in pathways.groupby("parameter_count")],
            patch_artist=True,
            boxprops={"facecolor": PALE_GREY},
            medianprops={"color": "black"},
            flierprops={"markersize": 3},
        )
        initial = f"{pathways['initial_eigenvalue'].iloc[0]:.3g}".replace("-", "−")
        ax.set_title(f"{MOTIF_NAMES[motif]} (mean λ = {initial})", fontsize=10)
    figure = figure_of(panels[0])
    figure.supxlabel("Number of stressed rates in the pathway", fontsize=10)
    figure.supylabel("Relative change in the leading eigenvalue λ (%)", fontsize=10)
    return figure


def _draw_positions(ax: Axes, positions: list[str]) -> None:
    """Row k of each panel reaches from a height of -k to 1 - k."""
    for row, position in enumerate(positions):
        motif = position[:-1]
        if not row or motif != positions[row - 1][:-1]:
            ax.text(0, 0.4 - row, label(MOTIF_NAMES[motif], 14), fontsize=9, va="center")
        drawing = ax.inset_axes((0.66, 0.12 - row, 0.12, 0.56), transform=ax.transData)
        draw_position(drawing, position)
        drawing.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
        drawing.set_axis_off()
        ax.text(0.85, 0.4 - row, position, fontsize=8, va="center")
    ax.set(xlim=(0, 1), ylim=(1 - len(positions), 1))
    ax.set_title("Motif and\nposition", fontsize=9)
    ax.set_axis_off()


def _draw_histograms(ax: Axes, pathways: pd.DataFrame, panel: _Panel) -> None:
    values = panel.scale * pathways[panel.score]
    reach = values.abs().max()
    edges = np.linspace(-reach if panel.classes else 0, reach, _BINS + 1)
    by_position = values.groupby(pathways["position"], sort=False)
    for row, (_, of_position) in enumerate(by_position):
        unit_height = 0.72 / np.histogram(of_position, edges)[0].max()
        classes = pathways[panel.classes] if panel.classes else pd.Series("none", pathways.index)
        base = np.full(_BINS, float(-row))
        for name, of_class in of_position.groupby(classes):
            top = base + unit_height * np.histogram(of_class, edges)[0]
            ax.stairs(top, edges, baseline=base, fill=True, color=CLASS_COLOURS[str(name)], lw=0)
            base = top
        ax.axhline(-row, color="black", linewidth=0.5)
        if panel.score == "sensitivity":
            ax.text(edges[0], 0.76 - row, f"n = {len(of_position)}", fontsize=7, color="0.3")
    if panel.classes:
        ax.axvline(0, color=PALE_GREY, linewidth=0.6, zorder=0)
    ax.set(xlim=edges[[0, -1]], ylim=(1 - by_position.ngroups, 1), yticks=[])
    ax.set_title(panel.title, fontsize=9)
    ax.locator_params(axis="x", nbins=4)
    ax.tick_params(labelsize=8, top=True, labeltop=True)
    ax.spines[["left", "right"]].set_visible(False)
