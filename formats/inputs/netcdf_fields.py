"""Finding a quantity, its grid and its years in a NetCDF file or an `xarray.DataArray`."""

import functools
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.inputs.fields import MapField, StepReader
from formats.inputs.map_grid import MapGrid, regular_axis
from formats.inputs.netcdf import opened_netcdf
from formats.inputs.time_axis import steps_by_year, time_coordinate, with_central_times
from formats.inputs.years import YEARLY

# Where a file has several maps, the one with such a name is taken.
_VARIABLE_NAMES = {
    "primary_production": ("primary_production", "production", "npp", "pp", "intpp"),
    "temperature": ("temperature", "sst", "tos", "temp"),
    "area_km2": ("area_km2", "area", "cell_area", "areacello"),
    "biome": ("biome", "biomes"),
    "region": ("region", "regions", "lme"),
}
_AXIS_NAMES = {
    "latitude": ("latitude", "lat", "degrees_north", "degree_north"),
    "longitude": ("longitude", "lon", "long", "degrees_east", "degree_east"),
}


def read_field(source: Any, quantity: str) -> MapField:
    """Read the axes of `FILE`, `FILE:VARIABLE` or an `xarray.DataArray`."""
    if not isinstance(source, str | Path):
        return _field(lambda: nullcontext(source), f"The {quantity} array", quantity)
    path, variable = split_source(source)
    if not path.is_file():
        kind = "a name" if quantity in ("biome", "region") else "a number"
        hint = "Write decimals with a point." if "," in str(source) else "Check its spelling."
        raise FormatError(
            f"The {quantity.replace('_', ' ')} '{source}' is neither {kind} nor a file that "
            f"exists. {hint}"
        )
    with opened_netcdf(path) as dataset:
        variable = _choose_variable(dataset, variable, quantity, path)
    opened = functools.partial(_opened_variable, path, variable)
    return _field(opened, f"{path}:{variable}", quantity)


def split_source(source: str | Path) -> tuple[Path, str | None]:
    """The file and the variable of `FILE:VARIABLE`. A Windows drive's colon is left alone."""
    file, _, variable = str(source).rpartition(":")
    if file and Path(file).is_file():
        return Path(file), variable
    return Path(source), None


def _choose_variable(dataset: Any, wanted: str | None, quantity: str, path: Path) -> str:
    bounds = {array.attrs.get("bounds") for array in dataset.variables.values()}
    variables = {name: array for name, array in dataset.items() if name not in bounds}
    maps = [name for name, array in variables.items() if array.ndim >= 2]
    maps = maps or [name for name, array in variables.items() if array.ndim == 1]
    if wanted is not None:
        found = [name for name in maps if name == wanted]
    else:
        known = {name for names in _VARIABLE_NAMES.values() for name in names}
        found = [name for name in maps if name.lower() in _VARIABLE_NAMES[quantity]]
        if len(maps) == 1 and maps[0].lower() not in known:
            found = maps
    if len(found) != 1:
        problem = f"has no map '{wanted}'" if wanted else f"does not show which map is {quantity}"
        raise FormatError(
            f"{path} {problem}. It has: {', '.join(maps) or 'none'}. Name one as {path}:VARIABLE."
        )
    return str(found[0])


@contextmanager
def _opened_variable(path: Path, variable: str) -> Iterator[Any]:
    with opened_netcdf(path) as dataset:
        yield with_central_times(dataset)[variable]


def _field(
    opened_array: Callable[[], AbstractContextManager[Any]], source: str, quantity: str
) -> MapField:
    with opened_array() as array:
        time = _time_axis(array, quantity)
        is_series = time is not None and array.size == time.size
        grid, orders = (None, {}) if is_series else _grid(array, source)
        dimensions = [*(() if time is None else time.dims), *orders]
        for name, size in array.sizes.items():
            if name not in dimensions and size != 1:
                raise FormatError(
                    f"{source} has {size} steps along '{name}'. Take their mean, or choose one. "
                    "Only production and temperature may vary, along an axis of years or dates."
                )
        steps = None if time is None else steps_by_year(time, source)

    def read(array: Any, positions: NDArray[np.intp]) -> NDArray[Any]:
        chosen = array if time is None else array.isel({time.dims[0]: positions})
        values: NDArray[Any] = chosen.compute().transpose(..., *dimensions).to_numpy()
        if grid is None:
            return values.reshape(-1, 1, 1)
        return _on_axes(values.reshape(len(positions), *values.shape[-2:]), *orders.values())

    @contextmanager
    def opened() -> Iterator[StepReader]:
        with opened_array() as array:
            yield functools.partial(read, array)

    attributes = dict(array.attrs)
    return MapField(
        source=source,
        quantity=quantity,
        grid=grid,
        attributes=attributes,
        steps=steps,
        opened=opened,
    )


def _on_axes(maps: NDArray[Any], rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[Any]:
    """Maps in the order of their grid, with NaN in the cells that the file omits."""
    ordered = maps[:, rows[:, None], columns]
    if (omitted := (rows[:, None] < 0) | (columns < 0)).any():
        ordered = ordered.astype(float if ordered.dtype.kind in "iuf" else object)
        ordered[:, omitted] = np.nan
    return ordered


def _time_axis(array: Any, quantity: str) -> Any:
    """The coordinate of time, if the quantity may vary along it and it has several steps."""
    times = (time_coordinate(array, name) for name, size in array.sizes.items() if size > 1)
    return next((time for time in times if time is not None and quantity in YEARLY), None)


def _grid(array: Any, source: str) -> tuple[MapGrid, dict[str, NDArray[np.intp]]]:
    """The grid, and by dimension the file's position of each row and column, or -1 for none."""
    latitude, longitude = (_axis(array, name, source) for name in _AXIS_NAMES)
    # Unwrapping keeps a region across the date line in one piece.
    east = np.unwrap(_degrees(longitude), period=360)
    east += 360 * (east.min() < -180)
    north = _degrees(latitude)
    _check(MapGrid(np.sort(north), np.sort(east)), source)
    (north, rows), (east, columns) = _ordered(north), _ordered(east)
    return MapGrid(north, east), {latitude.dims[0]: rows, longitude.dims[0]: columns}


def _ordered(degrees: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    order = np.argsort(degrees)
    axis, positions = regular_axis(degrees[order])
    in_file = np.full(len(axis), -1)
    in_file[positions] = order
    return axis, in_file


def _axis(array: Any, axis: str, source: str) -> Any:
    for name, coordinate in array.coords.items():
        hints = (name, coordinate.attrs.get("standard_name"), coordinate.attrs.get("units"))
        named = any(str(hint).lower() in _AXIS_NAMES[axis] for hint in hints)
        if named and coordinate.size and len(set(coordinate.dims) & set(array.dims)) == 1:
            return coordinate
    raise FormatError(
        f"{source} has no one-dimensional {axis} coordinate. Put it on a plain latitude and "
        "longitude grid, with coordinates of those names."
    )


def _degrees(coordinate: Any) -> NDArray[np.float64]:
    # Through text, so that a single-precision 0.1 stays 0.1.
    return np.asarray(coordinate).astype(str).astype(float)


def _check(grid: MapGrid, source: str) -> None:
    ascending = (np.diff(grid.latitude) > 0).all() and (np.diff(grid.longitude) > 0).all()
    on_earth = np.abs(grid.latitude).max() <= 90 and np.ptp(grid.longitude) < 360
    if not (ascending and on_earth and max(grid.shape) > 1):
        raise FormatError(
            f"{source} has {grid}. A grid needs two or more cells, in degrees, and none twice "
            "(as longitudes 0 and 360 would be). For one cell, give a number."
        )
