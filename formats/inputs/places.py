"""Where the cells lie, and what was given for each: as a number, by year, in a table or on maps."""

import dataclasses
import numbers
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from formats.errors import EweBridgeError
from formats.inputs.catches import Records
from formats.inputs.cell_table import in_order, places_in_table
from formats.inputs.fields import MapField
from formats.inputs.grid_places import GridChoices, places_on_grid
from formats.inputs.layers import NAMED, Layer, Places
from formats.inputs.netcdf_fields import read_field
from formats.inputs.sources import TableSource
from formats.inputs.year_table import is_year_table, read_year_table
from formats.inputs.years import YEARLY, Years
from formats.read_options import ReadOptions


def read_fields(given: dict[str, Any], options: ReadOptions) -> dict[str, MapField]:
    """Those of the given quantities that are maps, or series by year."""
    fields = {}
    for name, value in given.items():
        if _is_constant(name, value):
            continue
        if name in YEARLY and is_year_table(value):
            fields[name] = read_year_table(value, name, options)
        elif isinstance(value, str | Path) or hasattr(value, "coords"):
            fields[name] = read_field(value, name)
        else:
            raise EweBridgeError(
                f"{name} cannot be a {type(value).__name__}. Give one value, a NetCDF file or an "
                "xarray.DataArray, or put a value for each cell in the table of cells."
            )
    return fields


def find_places(
    records: Records,
    given: dict[str, Any],
    fields: dict[str, MapField],
    table: TableSource | None,
    *,
    years: Years,
    grid_choices: GridChoices,
    options: ReadOptions,
) -> Places:
    maps = {name: field for name, field in fields.items() if field.grid}
    if maps:
        places = places_on_grid(records, maps, years, grid_choices)
    elif table is not None:
        places = places_in_table(records, table, years, options)
    else:
        labels = in_order(records.cells)
        places = Places(labels, labels.index.get_indexer(records.cells.index))
    for name in given.keys() - maps.keys():
        if name in places.layers:
            first = fields[name].source if name in fields else given[name]
            raise EweBridgeError(
                f"{name} is given twice: as {first} and in {places.layers[name].source}. "
                "Remove one of the two."
            )
        if name in fields:
            layer = fields[name].layer(years, np.ravel)
        else:
            layer = Layer("", np.array([given[name]], dtype=object if name in NAMED else float))
        places.layers[name] = _in_every_cell(layer, places.labels)
    return places


def _is_constant(name: str, value: Any) -> bool:
    if name == "biome":
        return isinstance(value, str) and not re.search(r"[./\\]", value)
    return name != "region" and isinstance(value, numbers.Real)


def _in_every_cell(layer: Layer, labels: pd.DataFrame) -> Layer:
    shape = (*layer.values.shape[:-1], len(labels))
    return dataclasses.replace(layer, values=np.broadcast_to(layer.values, shape))
