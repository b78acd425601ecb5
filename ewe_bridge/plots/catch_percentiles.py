"""Maps of the rank of each cell's decline, as in Figure S1 of Tremblay-Boyer et al. (2011)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ecotroph.arrays import Array
from ewe_bridge.catch_biomass.cells import Cells
from ewe_bridge.catch_biomass.result import CatchBiomass, arrays_of
from ewe_bridge.plots.cell_maps import (
    DECLINE_COLOURS,
    choose_map,
    draw_cells,
    explain_marks,
    mark_cells,
)
from ewe_bridge.plots.style import label, new_figure
from ewe_bridge.plots.wrong_source import check_source
from formats.errors import EweBridgeError
from formats.tabular.labels import name_key

_MOST_ROWS = 8
_MOST_COLUMNS = 12
_PERCENTILES = (0, 5, 10, 25, 50, 75, 100)
# Declines that differ only by rounding have the same rank.
_DECIMALS = 12


def plot_percentile_map(
    result: CatchBiomass,
    *,
    year: int | None = None,
    scenario: int = 1,
    regions: str | int | Sequence[str | int] | None = None,
    predators: bool = False,
) -> Figure:
    """Which cells of each region have lost the largest share of their biomass.

    A cell's percentile is the share of its region's cells whose decline is as large as its own,
    or larger. So a cell at 5 is among the 5% that are most affected, and an unfished cell is at
    100. If the maps of a row look alike, the ranking does not depend on the transfer efficiency.

    Parameters
    ----------
    result
        From `from_catch`, with cells that have a latitude and a longitude.
    year
        A year, or the first year of a decade. By default the last.
    scenario
        For a result by decade.
    regions
        Up to eight, by name or code. "all" ranks all cells together. By default, every region.
    predators
        Rank the decline of predators, and not of all consumers.

    Returns
    -------
    Figure
        A row of maps for each region, and a column for each transfer efficiency. Cells that are
        missing or in another region are grey. A cross marks each cell in which catch exceeds
        production.

    Raises
    ------
    EweBridgeError
        If the cells have no positions, the result has no such year, scenario or region, or
        there are too many maps to draw.

    References
    ----------
    Tremblay-Boyer et al. (2011), Figure S1. Marine Ecology Progress Series 442:169-185.
    doi:10.3354/meps09375

    Examples
    --------
    >>> import ewe_bridge
    >>> catch, maps = "sample_models/catch/shelf_catch.csv", "sample_models/catch/shelf.nc"
    >>> result = ewe_bridge.from_catch(
    ...     catch, primary_production=maps, temperature=maps, transfer_efficiency=[0.05, 0.1]
    ... )
    >>> plot_percentile_map(result, year=1985).axes[1].get_title()
    'Transfer efficiency 0.1'
    """
    check_source(result, CatchBiomass, "ewe_bridge.from_catch")
    arrays = arrays_of(result)
    choice = choose_map(arrays, year, scenario)
    members = _chosen_regions(arrays.cells, regions)
    declines = choice.decline("predator_biomass" if predators else "biomass")
    if len(members) > _MOST_ROWS or len(declines) > _MOST_COLUMNS:
        raise EweBridgeError(
            f"There are {len(members)} regions and {len(declines)} transfer efficiencies, but at "
            f"most {_MOST_ROWS} and {_MOST_COLUMNS} can be drawn. Choose regions with --map-region "
            "(in Python, regions=), or give fewer efficiencies."
        )
    figure = new_figure(max(1 + 2.3 * len(declines), 6), 1.4 + 2.4 * len(members))
    axes = figure.subplots(len(members), len(declines), sharex="row", sharey="row", squeeze=False)
    colours = DECLINE_COLOURS.reversed()
    # A percentile of exactly 5 belongs with those below it.
    scale = BoundaryNorm(np.array(_PERCENTILES) + 1e-9, colours.N)
    marked = np.zeros(len(arrays.cells), dtype=bool)
    for row, (name, positions) in zip(axes, members.items(), strict=True):
        for ax, decline, exceeded in zip(row, declines, choice.exceeded(), strict=True):
            values = _percentiles(decline, positions)
            drawn = draw_cells(ax, arrays.cells, values, colours, scale, around=positions)
            exceeded_in_region = exceeded & np.isfinite(values)
            mark_cells(ax, arrays.cells, exceeded_in_region)
            marked |= exceeded_in_region
            for axis in (ax.xaxis, ax.yaxis):
                axis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
            ax.tick_params(labelsize="small")
            ax.tick_params("x", labelrotation=45)  # A long, narrow region has little room.
        row[0].set_ylabel(f"{_heading(name)}\nLatitude (°N)")
    for ax, efficiency in zip(axes[0], arrays.axes[0].get("transfer_efficiency", ()), strict=False):
        ax.set_title(f"Transfer efficiency {efficiency:g}", fontsize="medium")
    for ax in axes[-1]:
        ax.set_xlabel("Longitude (°E)")
    bar = figure.colorbar(drawn, ax=axes, location="bottom", shrink=0.6, aspect=30, format="%.0f")
    bar.set_label("Percentile in the region (5: among the 5% with the largest decline)")
    explain_marks(figure, choice, marked)
    subject = "predators" if predators else "all consumers"
    figure.suptitle(f"Rank of the decline of {subject}: {choice.title}")
    return figure


def _heading(region: str) -> str:
    if region == "all":
        return "All cells"
    return f"Region {region}" if region.isdecimal() else label(region, 24)


def _percentiles(decline: Array, members: NDArray[np.intp]) -> Array:
    """For every cell, with NaN outside the members."""
    ranks = pd.Series(decline[members].round(_DECIMALS)).rank(method="max", ascending=False)
    percentiles = np.full(len(decline), np.nan)
    percentiles[members] = 100 * ranks / len(members)
    return percentiles


def _chosen_regions(
    cells: Cells, wanted: str | int | Sequence[str | int] | None
) -> dict[str, NDArray[np.intp]]:
    members = dict(cells.by_region())
    wanted = [wanted] if isinstance(wanted, str | int) else wanted
    if not wanted:
        return {name: part for name, part in members.items() if name != "all"} or members
    names = {name_key(name): name for name in members}
    if unknown := [name for name in map(str, wanted) if name_key(name) not in names]:
        raise EweBridgeError(
            f"There is no region '{unknown[0]}' to map. Choose from: {', '.join(members)}."
        )
    chosen = (names[name_key(str(name))] for name in wanted)
    return {name: members[name] for name in chosen}
