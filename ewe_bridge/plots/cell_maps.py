"""What the maps of biomass from catches share: choosing a year, and drawing the cells."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ecotroph.arrays import Array, Mask
from ewe_bridge.catch_biomass.arrays import ResultArrays
from ewe_bridge.catch_biomass.cells import Cells
from ewe_bridge.catch_biomass.quantities import EXCESS_FLAGS, ratio
from ewe_bridge.plots.style import GREY
from formats.errors import EweBridgeError

DECLINE_COLOURS = colormaps["YlOrRd"].with_extremes(bad="#D9D9D9")
#: Marks a value in which catch exceeds production.
CROSS: dict[str, Any] = {"linestyle": "", "marker": "x", "color": "black"}
# About the width of a map, for crosses that are no larger than its cells.
_MAP_POINTS = 300


@dataclass(frozen=True, eq=False)
class MapChoice:
    """The positions of a scenario and a period in a result, and words for them."""

    arrays: ResultArrays
    scenario: int
    period: int
    title: str

    def decline(self, quantity: str) -> Array:
        """The share of unexploited biomass that is lost, as [efficiency, cell]."""
        biomass = self.arrays.totals[quantity]
        unexploited = np.broadcast_to(self.arrays.totals[f"unexploited_{quantity}"], biomass.shape)
        chosen = np.s_[:, self.scenario, self.period]
        return np.asarray(1 - ratio(biomass[chosen], unexploited[chosen]))

    def exceeded(self) -> Mask:
        """Where catch exceeds production, or the scenario builds on that, as [efficiency, cell]."""
        totals = self.arrays.totals
        flags = np.broadcast_arrays(*(totals[flag] for flag in EXCESS_FLAGS if flag in totals))
        chosen = [flag[:, self.scenario, self.period] for flag in flags]
        return np.asarray(np.any(chosen, axis=0) & ~self.arrays.cells.is_missing)


def choose_map(arrays: ResultArrays, year: int | None, scenario: int) -> MapChoice:
    if "latitude" not in arrays.cells.labels:
        raise EweBridgeError("A map needs cells that are given by latitude and longitude.")
    _, scenarios, periods = arrays.axes
    years = periods.iloc[:, 0].tolist()
    year = years[-1] if year is None else year
    if year not in years or scenario not in range(1, len(scenarios) + 1):
        raise EweBridgeError(
            f"There is no {periods.columns[0]} {year} with scenario {scenario} to map. The result "
            f"runs from {years[0]} to {years[-1]}. Scenarios 2 and 3 need --decades (in Python, "
            "decades=True)."
        )
    title = f"{year}s, scenario {scenario}" if "decade" in periods else str(year)
    return MapChoice(arrays, scenario - 1, years.index(year), title)


def draw_cells(
    ax: Axes,
    cells: Cells,
    values: Array,
    colours: Colormap,
    scale: Normalize,
    around: NDArray[np.intp] | None = None,
) -> Collection:
    """Colour each cell by its value. With `around`, only the box around those cells is drawn."""
    style: dict[str, Any] = {"cmap": colours, "norm": scale}
    if cells.grid is None or cells.grid_position is None:
        shown = slice(None) if around is None else around
        east, north = (cells.labels[axis].to_numpy()[shown] for axis in ("longitude", "latitude"))
        return ax.scatter(
            east, north, c=values[shown], edgecolors=GREY, plotnonfinite=True, **style
        )
    (north, east), image = cells.grid.edges(), cells.on_grid(values)
    if around is not None:
        rows, columns = np.unravel_index(cells.grid_position[around], cells.grid.shape)
        north, image = north[rows.min() : rows.max() + 2], image[rows.min() : rows.max() + 1]
        east, columns = _columns_around(east, columns)
        image = image[:, columns]
    ax.set_aspect(1 / max(np.cos(np.radians(north.mean())), 0.2))
    return ax.pcolormesh(east, north, image, rasterized=True, **style)


def mark_cells(ax: Axes, cells: Cells, marked: Mask) -> None:
    """Put a cross on some cells of a map that is already drawn."""
    if not marked.any():
        return
    places = cells.labels[marked]
    east, west_edge = places["longitude"], min(ax.get_xlim())
    size = np.clip(0.6 * _MAP_POINTS / max(cells.grid.shape if cells.grid else [1]), 1, 7)
    width = max(size / 6, 0.3)
    ax.plot(
        # A map that crosses the seam of the world has longitudes of its own.
        (east - west_edge) % 360 + west_edge if cells.grid else east,
        places["latitude"],
        rasterized=True,
        markersize=size,
        markeredgewidth=width,
        # A white edge shows the cross on the darkest cells too.
        path_effects=[withStroke(linewidth=2.5 * width, foreground="white")],
        **CROSS,
    )


def explain_marks(figure: Figure, choice: MapChoice, marked: Mask) -> None:
    """Add a legend for the crosses of `mark_cells`, if there are any."""
    if marked.any():
        when = ", or did in an earlier decade" if choice.scenario else ""
        text = (
            f"Catch exceeds production in {marked.sum():,} cell(s){when}:\n"
            "the biomass of some classes is set to zero"
        )
        key = Line2D([], [], label=text, **CROSS)
        figure.legend(handles=[key], loc="outside lower center", frameon=False)


def _columns_around(edges: Array, columns: NDArray[np.intp]) -> tuple[Array, NDArray[np.intp]]:
    """The edges and columns of the narrowest box, which may cross the seam of a world map."""
    count, used = len(edges) - 1, np.unique(columns)
    first, last = used[0], used[-1]
    gaps = np.diff(used)
    if abs(np.ptp(edges) - 360) < 0.01 and gaps.max(initial=0) > first + count - last:
        first, last = used[gaps.argmax() + 1] - count, used[gaps.argmax()]
    turns, positions = np.divmod(np.arange(first, last + 1), count)
    box = np.append(edges[positions] + 360 * turns, edges[last + 1])
    return box + 360 * (first < 0 and box[0] < -180), positions
