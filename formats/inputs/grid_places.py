"""The grid that the catches lie on, and the values of the maps in its cells."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from formats.errors import EweBridgeError
from formats.findings import warn
from formats.inputs import units
from formats.inputs.catches import POSITION, Records
from formats.inputs.fields import MapField
from formats.inputs.layers import NAMED, Layer, Places, describe
from formats.inputs.map_grid import MapGrid
from formats.inputs.years import Years

#: A world grid of 0.05 degrees has 26 million.
MOST_CELLS = 30_000_000
_CELL_SIZE = "--cell-degrees (in Python, cell_degrees=)"
# Fewer positions could skip rows and columns by chance.
_LEAST_POSITIONS_FOR_SPACING = 4


@dataclass(frozen=True, kw_only=True)
class GridChoices:
    #: The width and height of the catches' cells. None if they are those of one of the maps.
    cell_degrees: float | None
    #: As the user gave it. It tells whether production is per area, or a total for each cell.
    production_unit: str | None


def places_on_grid(
    records: Records, maps: dict[str, MapField], years: Years, choices: GridChoices
) -> Places:
    """Every cell that has all its numbers, and every cell that has a record."""
    grid, source = _choose_grid(records, maps, choices.cell_degrees)
    rows, columns = _locate(records, grid)
    if (off_centre := records.cells[(rows < 0) | (columns < 0)]).size:
        raise EweBridgeError(
            f"The catches do not line up with the grid. {records.source} has {len(off_centre):,} "
            f"position(s), such as {describe(off_centre, 0)}, that are not the centre of a cell of "
            f"{source} ({grid}). Give the centre of each catch's cell, inside the maps. If those "
            f"cells are not the cells of a map, give their size with {_CELL_SIZE}."
        )
    if choices.cell_degrees is None:
        _warn_of_wider_spacing(records.source, source, rows, columns)
    layers = {name: _on_grid(field, grid, years, choices) for name, field in maps.items()}
    kept = np.ones(math.prod(grid.shape), dtype=bool)
    for name in layers.keys() - NAMED:
        kept &= ~np.isnan(np.atleast_2d(layers[name].values)).any(axis=0)
    caught = np.ravel_multi_index((rows, columns), grid.shape)
    kept[caught] = True
    position = np.flatnonzero(kept)
    for name in layers:
        layers[name] = dataclasses.replace(layers[name], values=layers[name].values[..., position])
    row, column = np.unravel_index(position, grid.shape)
    labels = pd.DataFrame({"latitude": grid.latitude[row], "longitude": grid.longitude[column]})
    return Places(labels, np.searchsorted(position, caught), layers, grid, position)


def _choose_grid(
    records: Records, maps: dict[str, MapField], cell_degrees: float | None
) -> tuple[MapGrid, str]:
    """The coarsest grid that has every catch at a centre, or else the first; and its source."""
    grids = [(field.grid, field.source) for field in maps.values() if field.grid]
    if cell_degrees is not None:
        grid, source = grids[0]
        return _regular_grid(records, grid, cell_degrees), f"a grid laid over {source}"
    fitting = [pair for pair in grids if min(map(np.min, _locate(records, pair[0]))) >= 0]
    chosen, *others = fitting or grids[:1]
    for other in others:
        # Of grids that differ only in the rounding of their coordinates, the first is kept.
        if other[0].square_degrees > 1.1 * chosen[0].square_degrees:
            chosen = other
    return chosen


def _regular_grid(records: Records, cover: MapGrid, cell_degrees: float) -> MapGrid:
    """Square cells over a map, with the first catch at the centre of one of them."""
    north, east = cover.edges()
    if not 0 < cell_degrees <= 90 or np.ptp(north) * np.ptp(east) > MOST_CELLS * cell_degrees**2:
        raise EweBridgeError(
            f"The cell size is {cell_degrees:g} degrees. It must be above 0 and at most 90, and "
            f"make at most {MOST_CELLS:,} cells. Check {_CELL_SIZE}."
        )

    def centres(edges: NDArray[Any], known_centre: float) -> NDArray[Any]:
        first, last = (edges[[0, -1]] - known_centre) / cell_degrees
        steps = np.arange(math.ceil(first - 0.49), math.floor(last + 0.49) + 1)
        return np.asarray(np.round(known_centre + steps * cell_degrees, 8))

    first = records.cells.iloc[0]
    latitude = centres(north, first["latitude"])
    longitude = centres(east, (first["longitude"] - east[0]) % 360 + east[0])
    # On a world map, the cell across its seam would be there at both ends.
    grid = MapGrid(latitude[np.abs(latitude) <= 90], longitude[: round(360 / cell_degrees)])
    if max(grid.shape) < 2:
        raise EweBridgeError(
            f"The maps lie within one cell of {cell_degrees:g} degrees. For one cell, give numbers "
            f"in place of maps, or else check {_CELL_SIZE}."
        )
    return grid


def _locate(records: Records, grid: MapGrid) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    return grid.locate(*(records.cells[name].to_numpy() for name in POSITION))


def _warn_of_wider_spacing(
    catch_source: str, map_source: str, rows: NDArray[np.intp], columns: NDArray[np.intp]
) -> None:
    """The centres of half-degree cells are also centres on a map of a sixth of a degree."""
    row_step, column_step = (np.gcd.reduce(axis - axis[0]) for axis in (rows, columns))
    if row_step == column_step > 1 and len(rows) >= _LEAST_POSITIONS_FOR_SPACING:
        warn(
            f"{catch_source}: the catches lie {row_step} cells apart on {map_source}, and each "
            "catch is put in one cell of that map. If the cells of the catches are larger than "
            f"those of the map, give their size with {_CELL_SIZE}."
        )


def _on_grid(field: MapField, grid: MapGrid, years: Years, choices: GridChoices) -> Layer:
    """With the whole grid, flattened, as its cells."""
    assert field.grid is not None
    rows, columns = field.grid.locate(grid.latitude, grid.longitude)
    if field.grid.shape == grid.shape and min(rows.min(), columns.min()) >= 0:
        return field.layer(years, lambda values: values[np.ix_(rows, columns)].ravel())
    regrid, rule = _regridding(field, grid, choices)
    warn(f"{field.source} ({field.grid}) is regridded to {grid}. Each cell gets {rule}.")
    return field.layer(years, lambda values: regrid(values).ravel(), is_regridded=True)


def _regridding(
    field: MapField, grid: MapGrid, choices: GridChoices
) -> tuple[Callable[[NDArray[Any]], NDArray[Any]], str]:
    """The function that suits the quantity, and words for what it gives."""
    from formats.inputs.regridding import Regridder  # SciPy is slow to load.

    assert field.grid is not None
    regridder = Regridder(field.grid, grid)
    if field.quantity in NAMED:
        return regridder.commonest, "the code that covers most of it"
    is_total = field.quantity == "area_km2"
    if field.quantity == "primary_production":
        rate = units.parse_rate(choices.production_unit or field.unit or units.DEFAULT_UNIT)
        is_total = rate is not None and not rate.per_area
    if is_total:
        return regridder.total, "its share of the totals, by area"
    return regridder.mean, "the mean of the values in it, weighted by area"
