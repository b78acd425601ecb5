"""Biomass estimated from catches: its course through time, and a map of its decline."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ewe_bridge.catch_biomass.arrays import ResultArrays
from ewe_bridge.catch_biomass.quantities import EXCESS_FLAGS, STANDARD_EFFICIENCY
from ewe_bridge.catch_biomass.result import CatchBiomass, arrays_of
from ewe_bridge.plots.cell_maps import (
    CROSS,
    DECLINE_COLOURS,
    choose_map,
    draw_cells,
    explain_marks,
    mark_cells,
)
from ewe_bridge.plots.style import COLOURS, GREY, label, new_figure
from ewe_bridge.plots.wrong_source import check_source

_PANELS = {"biomass": "All consumers", "predator_biomass": "Predators"}
_LINE_STYLES = {1: "-", 2: "--", 3: ":"}


def plot_biomass_ratio(result: CatchBiomass) -> Figure:
    """Biomass over unexploited biomass through time, with a line style for each scenario.

    Colours are transfer efficiencies if there are several, and else regions. More regions than
    there are colours are all drawn in grey. A cross marks each value that includes a cell in which
    catch exceeds production, or that builds on an earlier decade in which it did.

    Parameters
    ----------
    result
        From `from_catch`.

    Returns
    -------
    Figure
        A panel for all consumers, and one for predators.

    Raises
    ------
    EweBridgeError
        If `result` is not of the kind above.

    Examples
    --------
    >>> import ewe_bridge
    >>> bay = "sample_models/catch/bay_catch.csv"
    >>> result = ewe_bridge.from_catch(bay, primary_production=2000, temperature=14)
    >>> len(plot_biomass_ratio(result).axes)
    2
    """
    check_source(result, CatchBiomass, "ewe_bridge.from_catch")
    table = result.to_frame(by="region")
    if "transfer_efficiency" in table:
        table = table[table["region"] == "all"]
        names = table["transfer_efficiency"].map("Transfer efficiency {:g}".format)
    else:
        names = table["region"].replace("all", "All cells")
    colours = dict(zip(names.unique(), COLOURS, strict=False))
    if names.nunique() > len(COLOURS):
        colours = {"All cells": COLOURS[0]} if "transfer_efficiency" not in table else colours

    figure = new_figure(9, 4)
    axes = figure.subplots(1, 2, sharey=True)
    for ax, quantity in zip(axes, _PANELS, strict=True):
        _draw_lines(ax, table.assign(name=names), f"{quantity}_ratio", colours)
        ax.set_title(_PANELS[quantity], loc="left")
    axes[0].set(ylabel="Biomass over unexploited biomass", ylim=(0, 1.02))
    keys = [
        axes[0].plot([], color=colour, label=label(name))[0] for name, colour in colours.items()
    ]
    if names.nunique() == 1:
        keys = []
    if "scenario" in table:
        for scenario, style in _LINE_STYLES.items():
            keys += axes[0].plot([], style, color="black", label=f"Scenario {scenario}")
    keys += _mark_exceeded_periods(axes, table)
    if keys:
        figure.legend(handles=keys, loc="outside right upper", frameon=False)
    return figure


def plot_decline_map(result: CatchBiomass, *, year: int | None = None, scenario: int = 1) -> Figure:
    """How far each cell's biomass lies below its unexploited biomass. Missing cells are grey.

    A cross marks each cell in which catch exceeds production.

    Parameters
    ----------
    result
        From `from_catch`, with cells that have a latitude and a longitude.
    year
        A year, or the first year of a decade. By default the last.
    scenario
        For a result by decade. Of several transfer efficiencies, the nearest to 0.1 is drawn.

    Returns
    -------
    Figure
        A map for all consumers, and one for predators.

    Raises
    ------
    EweBridgeError
        If the cells have no positions, or the result has no such year or scenario.

    Examples
    --------
    >>> import ewe_bridge
    >>> catch, maps = "sample_models/catch/shelf_catch.csv", "sample_models/catch/shelf.nc"
    >>> result = ewe_bridge.from_catch(catch, primary_production=maps, temperature=maps)
    >>> plot_decline_map(result, year=1985).get_suptitle()
    'Decline from unexploited biomass: 1985'
    """
    check_source(result, CatchBiomass, "ewe_bridge.from_catch")
    arrays = arrays_of(result)
    choice = choose_map(arrays, year, scenario)
    efficiency, title = _nearest_to_standard(arrays)
    figure = new_figure(10, 4)
    axes = figure.subplots(1, 2, sharex=True, sharey=True)
    declines = np.array([choice.decline(name)[efficiency] for name in _PANELS])
    largest = np.nanmax(declines)
    scale = Normalize(0, largest if largest > 1e-9 else 1)
    for ax, decline, heading in zip(axes, declines, _PANELS.values(), strict=True):
        drawn = draw_cells(ax, arrays.cells, decline, DECLINE_COLOURS, scale)
        ax.set_xlabel("Longitude (°E)")
        ax.set_title(heading, loc="left")
    figure.colorbar(drawn, ax=axes, location="bottom", shrink=0.5, format=PercentFormatter(1))
    axes[0].set_ylabel("Latitude (°N)")
    exceeded = choice.exceeded()[efficiency]
    for ax in axes:
        mark_cells(ax, arrays.cells, exceeded)
    explain_marks(figure, choice, exceeded)
    figure.suptitle(f"Decline from unexploited biomass: {choice.title}{title}")
    return figure


def _draw_lines(ax: Axes, table: pd.DataFrame, column: str, colours: dict[str, str]) -> None:
    period = "decade" if "decade" in table else "year"
    marker = "o" if table[period].nunique() <= 10 else ""
    table = table.assign(scenario=table.get("scenario", 1))
    for (name, scenario), line in table.groupby(["name", "scenario"], sort=False):
        ax.plot(
            line[period],
            line[column],
            linestyle=_LINE_STYLES[int(str(scenario))],
            color=colours.get(str(name), GREY),
            zorder=3 if name == "All cells" else 2,
            marker=marker,
            markersize=3,
        )
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    if table[period].nunique() == 1:
        ax.set_xticks(table[period].unique())
    ax.ticklabel_format(useOffset=False)
    ax.set_xlabel(period.capitalize())
    ax.spines[["top", "right"]].set_visible(False)


def _mark_exceeded_periods(axes: Iterable[Axes], table: pd.DataFrame) -> list[Line2D]:
    counts = table.filter([f"cells_{flag}" for flag in EXCESS_FLAGS])
    marked = table[counts.any(axis=1)]
    if marked.empty:
        return []
    periods = marked["decade" if "decade" in table else "year"]
    for ax, quantity in zip(axes, _PANELS, strict=True):
        ax.plot(periods, marked[f"{quantity}_ratio"], zorder=4, clip_on=False, **CROSS)
    whole = marked[marked["region"] == "all"]
    most, count = whole["cells_catch_exceeds_production"].max(), whole["cells"].max()
    text = "Catch exceeds production"
    if count > 1:
        text += f"\nin up to {most:,} of {count:,} cells"
    if counts.iloc[:, 1:].any(axis=None):
        text += ",\nor did in an earlier decade"
    return [Line2D([], [], label=text, **CROSS)]


def _nearest_to_standard(arrays: ResultArrays) -> tuple[int, str]:
    """The position of the transfer efficiency to draw, and words for it if there are several."""
    if "transfer_efficiency" not in arrays.axes[0]:
        return 0, ""
    values = arrays.axes[0]["transfer_efficiency"].to_numpy()
    nearest = int(np.abs(values - STANDARD_EFFICIENCY).argmin())
    return nearest, f", transfer efficiency {values[nearest]:g}"
