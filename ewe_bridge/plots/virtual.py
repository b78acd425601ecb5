"""The virtual ecosystem against fishing mortality, after Colléter et al. (2015, Fig. S4)."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecotroph import VirtualEcosystem
from ewe_bridge.plots.style import COLOURS, GREY, new_figure
from ewe_bridge.plots.wrong_source import check_source

# Each panel's label, and its columns for all classes and for the predators.
_PANELS = {
    "Biomass relative to unfished": ("biomass_ratio", "predator_biomass_ratio"),
    "Mean trophic level": ("biomass_trophic_level", "predator_biomass_trophic_level"),
    "Catch\n(unit of primary production)": ("catch", "predator_catch"),
}
_CONTROLS = {"top_down": "Top-down control", "foraging_arena": "Foraging-arena control"}
_PATTERNS = {
    "none": ("No control", COLOURS[5]),
    "constant": ("Constant", COLOURS[7]),
    "focus": ("Focus on level 3", COLOURS[3]),
    "exponential": ("Exponential", COLOURS[2]),
    "step": ("Step at level 3.5", COLOURS[0]),
}


def plot_virtual(result: VirtualEcosystem | pd.DataFrame) -> Figure:
    """Biomass, its mean trophic level and catch, of all consumers and of the predators.

    A table with the columns control and pattern, as `virtual --patterns` prints, gets a column of
    panels for each control.

    Parameters
    ----------
    result
        What `ecotroph.virtual_ecosystem` returns, or its table.

    Returns
    -------
    Figure
        Three rows of panels against fishing mortality, per year.

    Raises
    ------
    EweBridgeError
        If `result` is not of the kind above.

    Examples
    --------
    >>> import ecotroph
    >>> len(plot_virtual(ecotroph.virtual_ecosystem([0, 0.5, 1])).axes)
    3

    References
    ----------
    Colléter, Walters, Gatti and Gascuel (2015). Marine Ecology Progress Series 534:17-37, Fig. S4.
    """
    check_source(result, VirtualEcosystem | pd.DataFrame, "ecotroph.virtual_ecosystem")
    table = result if isinstance(result, pd.DataFrame) else result.to_frame()
    key = [
        Line2D([], [], color=GREY, label="Trophic levels 2 to 5.5"),
        Line2D([], [], color=GREY, linestyle="--", label="Predators"),
    ]
    if "pattern" in table:
        figure = new_figure(8, 8.5)
        grid = figure.subplots(len(_PANELS), len(_CONTROLS), sharex=True, sharey="row")
        for axes, (control, title) in zip(grid.T, _CONTROLS.items(), strict=True):
            axes[0].set_title(title, fontsize=11)
            runs = table[table["control"].isin(["none", control])]
            for pattern, (_, colour) in _PATTERNS.items():
                _draw(axes, runs[runs["pattern"] == pattern], colour)
        key = [
            Line2D([], [], color=colour, label=name) for name, colour in _PATTERNS.values()
        ] + key
    else:
        figure = new_figure(6, 7.5)
        grid = figure.subplots(len(_PANELS), 1, sharex=True, squeeze=False)
        _draw(grid[:, 0], table, COLOURS[0])
        for line in key:
            line.set_color(COLOURS[0])
    for ax, name in zip(grid[:, 0], _PANELS, strict=True):
        ax.set_ylabel(name)
    for ax in grid[[0, -1], 0]:
        ax.set_ylim(bottom=0)
    for ax in grid[-1]:
        ax.set_xlabel("Fishing mortality at full selection (per year)")
    figure.legend(handles=key, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw(axes: Iterable[Axes], run: pd.DataFrame, colour: str) -> None:
    run = run.sort_values("fishing_mortality")
    marker = "o" if len(run) == 1 else ""
    for ax, columns in zip(axes, _PANELS.values(), strict=True):
        for column, line in zip(columns, ("-", "--"), strict=True):
            ax.plot(run["fishing_mortality"], run[column], line, color=colour, marker=marker)
        ax.spines[["top", "right"]].set_visible(False)
